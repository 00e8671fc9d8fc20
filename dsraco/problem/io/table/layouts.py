"""Which layout a sheet of cells has. Each offers its readings, and `choose` decides."""

from collections.abc import Callable

from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft, Offer, choose
from dsraco.problem.io.table.counts import read_counted
from dsraco.problem.io.table.delimited import with_names_joined
from dsraco.problem.io.table.grid import Grid
from dsraco.problem.io.table.legs import legs_readings
from dsraco.problem.io.table.matrix import matrix_readings
from dsraco.problem.io.table.places import places_reading
from dsraco.problem.io.table.remarks import without_remarks, without_side_notes
from dsraco.problem.io.table.single_values import apply_single_values, take_single_values
from dsraco.problem.io.table.square import find_square, with_names_in_a_row


def read_table(grid: Grid, answers: Answers) -> Draft:
    grid, values = take_single_values(grid)
    grid = without_remarks(with_names_in_a_row(grid))
    grid = grid if find_square(grid.rows) else without_side_notes(grid)  # a matrix may have gaps
    joined = with_names_joined(grid)

    def read_from(start: int, check: Callable[[Draft], Draft] = lambda draft: draft) -> Draft:
        def checked(reading: Offer) -> Offer:
            return reading._replace(draft=lambda: check(reading.draft()))

        words, rest = (each.changed(each.rows[start:]) for each in (grid, joined))
        is_open = answers.columns is None  # a user who names columns has said that they are places
        if not (readings := matrix_readings(rest, answers) if is_open else []):
            places = places_reading(rest, answers)
            legs = legs_readings(words, answers, places.evidence) if is_open else []
            readings = [*legs, places]
        return choose(list(map(checked, readings)), answers, "What does the table hold?")

    draft = read_counted(joined, answers, read_from) or read_from(0)
    apply_single_values(draft, values)
    return draft
