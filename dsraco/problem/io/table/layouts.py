"""Which layout a sheet of cells has. Each offers its readings, and `choose` decides."""

from collections.abc import Callable
from functools import partial

from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft, choose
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
    if not find_square(grid.rows):  # which may have empty columns of its own
        grid = without_side_notes(grid, keep_cells=answers.columns is not None)
    joined = with_names_joined(grid)

    def read_from(start: int, check: Callable[[Draft], Draft] = lambda draft: draft) -> Draft:
        words, rest = (each.changed(each.rows[start:]) for each in (grid, joined))
        readings = [places_reading(rest, answers)]
        if answers.columns is None:  # a user who names columns has said that they are places
            readings = matrix_readings(rest, answers) or legs_readings(words, answers) + readings
        readings = [r._replace(draft=partial(lambda r: check(r.draft()), r)) for r in readings]
        return choose(readings, answers, "The table can be read in several ways.")

    draft = read_counted(joined, answers, read_from) or read_from(0)
    apply_single_values(draft, values)
    return draft
