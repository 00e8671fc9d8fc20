"""Which layout a sheet of cells has."""

from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.table.counts import read_counted
from dsraco.problem.io.table.grid import Grid
from dsraco.problem.io.table.matrix import read_matrix_table
from dsraco.problem.io.table.pairs import with_pairs_split
from dsraco.problem.io.table.places import read_places
from dsraco.problem.io.table.sideways import upright


def read_table(grid: Grid, answers: Answers) -> Draft:
    """A user who names columns has said that it is not a matrix."""
    matrix = read_matrix_table(grid) if answers.columns is None else None
    counted = matrix or read_counted(grid, answers)
    return counted or read_places(with_pairs_split(upright(grid)), answers)
