"""The numbers in a VRPLIB file's sections: a row for each node, or a matrix."""

import re
from itertools import islice
from typing import NamedTuple

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.distances import Floats
from dsraco.problem.io.numerals import decimal_mark, read_numbers, read_with_point, values_of
from dsraco.problem.io.text import check_count, numbered_lines
from dsraco.problem.io.vrplib.blocks import Block, read_whole
from dsraco.problem.validation import MAX_CUSTOMERS
from dsraco.words import quoted

NodeId = int | str
_TRIANGLE = re.compile(r"(LOWER|UPPER)(_DIAG)?_(ROW|COL)")
_CHUNK = re.compile(r"(?s).{1,200000}\S*")  # so that millions of words never exist at once


class NodeRow(NamedTuple):
    line: int
    values: list[float]
    label: str = ""


def node_rows(section: Block, columns: tuple[str, ...], size: int | None) -> dict[NodeId, NodeRow]:
    """A section's rows by node. A name may take the id's place, or stand beside the id."""
    lines = list(islice(numbered_lines(section.data, section.line), MAX_CUSTOMERS + 2))
    if len(lines) > MAX_CUSTOMERS + 1:
        raise InputError(f"{section.place}: the limit is {MAX_CUSTOMERS:,} customers.")
    split = [(line, text, text.split(maxsplit=30)) for line, text in lines]
    mark = decimal_mark(word for _, _, words in split for word in words if "," in word)

    rows: dict[NodeId, NodeRow] = {}
    for line, text, words in split:
        place, form = f"Line {line}", f"a row of {section.keyword} is 'id {' '.join(columns)}'"
        if not (parts := _parts(words, len(columns))):
            raise InputError(f"{place}: {form}, but this is {quoted(text)}.")
        node = node_id(parts[0], place)
        if isinstance(node, int) and node < 0:
            raise InputError(f"{place}: the id {node} is negative.")
        if node in rows:
            raise InputError(f"{place}: duplicate id {node}; line {rows[node].line} has it too.")
        values = [read_with_point(word, place, mark) for word in parts[2]]
        rows[node] = NodeRow(line, values, node if isinstance(node, str) else parts[1])
    message = f"{section.place}: there are {len(rows)} rows, but DIMENSION is {size}."
    check_count(message, len(rows), size or len(rows))
    if len(rows) < 2:
        raise InputError(f"{section.place}: at least two nodes are needed.")
    return rows


def node_id(text: str, place: str) -> NodeId:
    name = text.strip("\"'")
    return name if any(map(str.isalpha, name)) and not values_of(name) else read_whole(text, place)


def _parts(words: list[str], count: int) -> tuple[str, str, list[str]] | None:
    """A row's id, the name beside it, and its `count` numbers."""
    if len(words) <= count:
        return None
    if len(words) == count + 1 or not values_of(words[0]):
        return " ".join(words[:-count]), "", words[-count:]
    if not values_of(words[1]):
        return words[0], " ".join(words[1:-count]).strip("\"'"), words[-count:]
    if not values_of(words[count + 1]):
        return words[0], " ".join(words[count + 1 :]).strip("\"'"), words[1 : count + 1]
    return None


def read_matrix(section: Block, layout: str, size: int) -> Floats:
    """The full matrix, from any of TSPLIB's nine layouts. Line breaks carry no meaning."""
    listed = np.ones((size, size), dtype=bool)
    if triangle := _TRIANGLE.fullmatch(layout):
        lower = np.tri(size, k=0 if triangle[2] else -1, dtype=bool)
        # A triangle by columns is the opposite triangle by rows.
        listed = lower if (triangle[1] == "LOWER") == (triangle[3] == "ROW") else lower.T
    elif layout != "FULL_MATRIX":
        raise InputError(f"The EDGE_WEIGHT_FORMAT {quoted(layout)} is none of TSPLIB's.")
    chunks, needed = _CHUNK.findall(section.data), int(listed.sum())
    found = sum(len(chunk.split()) for chunk in chunks)
    needs = f"{layout} for a DIMENSION of {size} needs {needed:,}"
    check_count(f"{section.place}: there are {found:,} distances, but {needs}.", found, needed)
    values, first_line, matrix = [], section.line, np.zeros((size, size))
    for chunk in chunks:
        words, lines = chunk.split(), numbered_lines(chunk, first_line)
        places = (f"Line {line}" for line, row in lines for _ in row.split())
        values.append(read_numbers(words, places, decimal_mark(words) if "," in chunk else "."))
        first_line += chunk.count("\n")
    matrix[listed] = np.concatenate(values)
    return matrix + matrix.T if triangle else matrix
