"""Which layout a sheet of cells has."""

from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.table.counts import read_counted
from dsraco.problem.io.table.grid import Grid
from dsraco.problem.io.table.legs import read_legs
from dsraco.problem.io.table.matrix import read_matrix_table
from dsraco.problem.io.table.pairs import with_pairs_split
from dsraco.problem.io.table.places import read_places
from dsraco.problem.io.table.sideways import upright
from dsraco.problem.io.table.single_values import apply_single_values, take_single_values


def read_table(grid: Grid, answers: Answers) -> Draft:
    grid, values = take_single_values(grid)
    draft = read_counted(grid, answers, _read_plain) or _read_plain(grid, answers)
    apply_single_values(draft, values)
    return draft


def _read_plain(grid: Grid, answers: Answers) -> Draft:
    """A user who names columns has said that it is a table of places."""
    distances = (read_matrix_table(grid) or read_legs(grid)) if answers.columns is None else None
    return distances or read_places(with_pairs_split(upright(grid)), answers)
