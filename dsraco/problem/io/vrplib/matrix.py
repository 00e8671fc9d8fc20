"""The EDGE_WEIGHT_SECTION of a VRPLIB file, in each of TSPLIB's nine layouts."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.distances import Floats
from dsraco.problem.io.numerals import decimal_mark, read_with_point
from dsraco.problem.io.text import count_error, numbered_lines
from dsraco.problem.io.vrplib.blocks import Block
from dsraco.problem.validation import LARGEST
from dsraco.words import quoted

# The columns that row i lists. A triangle by columns is the opposite triangle by rows.
LAYOUTS: dict[str, Callable[[int], slice]] = {
    "FULL_MATRIX": lambda i: slice(None),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i: slice(i)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i: slice(i + 1, None)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i: slice(i + 1)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i: slice(i, None)),
}

_CHUNK = re.compile(r".{1,200000}\S*", re.DOTALL)


def read_matrix(section: Block, layout: str, size: int) -> Floats:
    """The full (size, size) matrix. Line breaks carry no meaning, as in TSPLIB."""
    if layout not in LAYOUTS:
        raise InputError(
            f"The EDGE_WEIGHT_FORMAT {quoted(layout)} is none of {', '.join(LAYOUTS)}."
        )
    spans = [LAYOUTS[layout](i) for i in range(size)]
    counts = [len(range(size)[span]) for span in spans]

    found = sum(len(chunk.split()) for _, chunk in _chunks(section))
    if found != sum(counts):
        needs = f"{layout} for a DIMENSION of {size} needs {sum(counts):,}"
        message = f"{section.place}: there are {found:,} distances, but {needs}."
        raise count_error(message, found, sum(counts))

    values = np.concatenate([_numbers(chunk, line) for line, chunk in _chunks(section)])
    if layout == "FULL_MATRIX":
        return values.reshape(size, size)
    matrix = np.zeros((size, size))
    for i, row in enumerate(np.split(values, np.cumsum(counts)[:-1])):
        matrix[i, spans[i]] = matrix[spans[i], i] = row
    return matrix


def _chunks(section: Block) -> Iterator[tuple[int, str]]:
    """Pieces of the section with their first line: millions of words never exist at once."""
    line = section.line
    for match in _CHUNK.finditer(section.data):
        yield line, match[0]
        line += match[0].count("\n")


def _numbers(chunk: str, first_line: int) -> Floats:
    with suppress(ValueError):
        values = np.array(chunk.split(), dtype=np.float64)
        if "_" not in chunk and ((values >= 0) & (values <= LARGEST)).all():
            return values

    # The slow way, which reads decimal commas and knows the line of a fault.
    mark = decimal_mark(chunk.split())
    numbers = []
    for line, row in numbered_lines(chunk, first_line):
        for word in row.split():
            numbers.append(read_with_point(word, f"Line {line}", mark))
            if numbers[-1] < 0:
                raise InputError(f"Line {line}: the distance {quoted(word)} is negative.")
    return np.array(numbers)
