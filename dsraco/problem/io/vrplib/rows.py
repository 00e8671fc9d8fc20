"""The sections of a VRPLIB file that have one row for each node."""

from dataclasses import dataclass
from itertools import islice

from dsraco.errors import InputError
from dsraco.problem.io.numerals import (
    decimal_mark,
    read_whole,
    read_with_point,
    readings,
)
from dsraco.problem.io.text import count_error
from dsraco.problem.io.vrplib.blocks import Block
from dsraco.problem.validation import MAX_CUSTOMERS
from dsraco.words import quoted

NodeId = int | str


@dataclass(frozen=True)
class NodeRow:
    line: int
    values: list[float]
    label: str = ""


def node_rows(section: Block, columns: tuple[str, ...], size: int | None) -> dict[NodeId, NodeRow]:
    """A section's rows by node. A name may take the id's place, or stand beside the id."""
    lines = list(islice(section.rows(), MAX_CUSTOMERS + 2))
    if len(lines) > MAX_CUSTOMERS + 1:
        raise InputError(f"{section.place}: the limit is {MAX_CUSTOMERS:,} customers.")
    split = [(line, text, text.split(maxsplit=30)) for line, text in lines]
    mark = decimal_mark(word for _, _, words in split for word in words if "," in word)

    rows: dict[NodeId, NodeRow] = {}
    for line, text, words in split:
        place = f"Line {line}"
        if not (parts := _parts(words, len(columns))):
            raise InputError(
                f"{place}: a row of {section.keyword} is 'id {' '.join(columns)}', "
                f"but this is {quoted(text)}."
            )
        node = node_id(parts[0], place)
        if isinstance(node, int) and node < 0:
            raise InputError(f"{place}: the id {node} is negative.")
        if node in rows:
            raise InputError(f"{place}: duplicate id {node}; line {rows[node].line} has it too.")
        values = [read_with_point(word, place, mark) for word in parts[2]]
        rows[node] = NodeRow(line, values, node if isinstance(node, str) else parts[1])

    if size is not None and len(rows) != size:
        message = f"{section.place}: there are {len(rows)} rows, but DIMENSION is {size}."
        raise count_error(message, len(rows), size)
    if len(rows) < 2:
        raise InputError(f"{section.place}: at least two nodes are needed.")
    return rows


def node_id(text: str, place: str) -> NodeId:
    name = text.strip("\"'")
    return name if any(map(str.isalpha, name)) and not readings(name) else read_whole(text, place)


def _parts(words: list[str], count: int) -> tuple[str, str, list[str]] | None:
    """A row's id, the name beside it, and its `count` numbers."""
    if len(words) <= count:
        return None
    if len(words) == count + 1 or not readings(words[0]):
        return " ".join(words[:-count]), "", words[-count:]
    if not readings(words[1]):
        return words[0], " ".join(words[1:-count]).strip("\"'"), words[-count:]
    if not readings(words[count + 1]):
        return words[0], " ".join(words[count + 1 :]).strip("\"'"), words[1 : count + 1]
    return None
