"""Reads a VRPLIB or TSPLIB instance. docs/formats.md says why the parser is our own."""

import math
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.distances import METRICS, Floats, distance_matrix
from dsraco.problem.instance import Instance, NodeError
from dsraco.problem.io import unsupported
from dsraco.problem.io.numerals import decimal_mark, read_number, read_whole, readings
from dsraco.problem.io.vrplib.blocks import KNOWN, Block, by_keyword, split_blocks
from dsraco.problem.io.vrplib.matrix import read_matrix
from dsraco.problem.validation import MAX_CUSTOMERS, check_size, positive_number, quoted

# VRPLIB has no great-circle type, so our exports hold a matrix and say this in their COMMENT.
GREAT_CIRCLE_COMMENT = "great-circle km between the longitudes and latitudes below"

_TSP_TYPES = ("TSP", "ATSP", "STSP")

Blocks = dict[str, Block]


class CapacityMissing(InputError):
    """The file does not state the vehicle capacity, and none was given."""


@dataclass(frozen=True)
class _Row:
    line: int
    values: list[float]


def parse_vrp(text: str, fallback_name: str, capacity: float | None = None) -> Instance:
    """The instance in `text`. The depot comes first, then the others in the order of their ids."""
    in_order = split_blocks(text)
    notes = [note for block in in_order if (note := _vet(block))]
    blocks = by_keyword(in_order)
    size = _dimension(blocks)
    metric = _metric(blocks)
    points = _points(blocks, metric, size)
    if is_tsp := _is_tsp(blocks, capacity):
        if not points and size is None:
            raise InputError("The file has no DIMENSION, which says how large its matrix is.")
        cities = points or range(1, (size or 0) + 1)
        capacity, demands = math.inf, dict.fromkeys(cities, _Row(0, [0.0]))
    else:
        demands = _node_rows(_required(blocks, "DEMAND_SECTION"), ("demand",), size)
    _check_same_nodes(points, demands)
    notes += _check_ending(text, in_order[-1], blocks, is_tsp)

    ids = sorted(demands)
    depot = 0 if is_tsp else _depot(blocks, ids, notes)
    notes += _tsp_notes(blocks, ids) if is_tsp else []
    order = [depot, *(i for i in range(len(ids)) if i != depot)]
    nodes = [ids[i] for i in order]
    coords = np.array([points[node].values for node in nodes]) if points else None
    matrix = _matrix(blocks, order) if metric == "EXPLICIT" else None
    if _is_great_circle(blocks, coords, matrix):
        metric, matrix = "GREAT_CIRCLE", None

    try:
        instance = Instance(
            name=_name(blocks) or fallback_name,
            capacity=_capacity(blocks) if capacity is None else capacity,
            demands=np.array([demands[node].values[0] for node in nodes]),
            coords=coords,
            metric=metric,
            matrix=matrix,
            vehicles=None if is_tsp else _vehicles(blocks),
            notes=tuple(notes),
        )
    except NodeError as error:
        node = nodes[error.node]
        rows = points if "coordinates" in str(error) else demands
        raise InputError(f"Line {rows[node].line} (node {node}): {error}") from None
    return _with_fleet_note(instance)


def _vet(block: Block) -> str | None:
    """Refuse a block that changes the problem. Return a note for one that is merely skipped."""
    if block.keyword == "TYPE":
        kind = _word(block)
        if feature := unsupported.feature_named(kind):
            raise unsupported.refusal(block.place, feature)
        if _kind(block) not in ("CVRP", "ACVRP", "DCVRP", "VRP", "", *_TSP_TYPES):
            raise InputError(
                f"{block.place}: the problem is {quoted(kind)}; DSRACO solves CVRP and TSP."
            )
    if block.keyword in KNOWN:
        return None

    is_limit = block.keyword in ("DISTANCE", "DURATION")
    feature = unsupported.ROUTE_LIMIT if is_limit else unsupported.feature_named(block.keyword)
    if feature and readings(block.value).get(".") == 0:  # a common way to say "none"
        return None
    if feature:
        raise unsupported.refusal(block.place, feature)
    if block.keyword.startswith("SERVICE_TIME"):
        return f"{block.place} was skipped: service times do not change the distance."
    if block.is_section:
        raise InputError(
            f"{block.place}: this section is unknown and might change the problem. "
            "Remove it to solve the problem without it."
        )
    return f"{block.place} was skipped: DSRACO does not know this keyword."


def _kind(block: Block) -> str:
    """A TYPE without the author's name that some files add in brackets."""
    return _word(block).partition("(")[0].strip()


def _is_tsp(blocks: Blocks, capacity: float | None) -> bool:
    """By its TYPE. A file without one is a TSP if nothing in it speaks of loads or a depot."""
    kind = _kind(blocks["TYPE"]) if "TYPE" in blocks else ""
    loads = [blocks[keyword] for keyword in ("CAPACITY", "DEMAND_SECTION") if keyword in blocks]
    if not kind:
        return not loads and "DEPOT_SECTION" not in blocks and capacity is None
    if kind in _TSP_TYPES and loads:
        raise InputError(
            f"{loads[0].place}: a TSP has no loads. Remove this, or write TYPE : CVRP to use it."
        )
    if kind in _TSP_TYPES and capacity is not None:
        raise InputError("This is a TSP, which has no demands. Leave the capacity out.")
    return kind in _TSP_TYPES


def _tsp_notes(blocks: Blocks, ids: list[int]) -> list[str]:
    unused = [blocks[keyword] for keyword in ("VEHICLES", "DEPOT_SECTION") if keyword in blocks]
    notes = [f"{block.place} was skipped: a TSP is one tour." for block in unused]
    if "TYPE" not in blocks:
        notes.append("The file has no TYPE and no demands, so it is a travelling salesman problem.")
    if ids != list(range(1, len(ids) + 1)):
        notes.append(f"The cities are numbered 1 to {len(ids)} here, in the order of their ids.")
    return notes


def _name(blocks: Blocks) -> str:
    """Some of TSPLIB's names end in the file's extension."""
    return blocks["NAME"].value.removesuffix(".tsp") if "NAME" in blocks else ""


def _required(blocks: Blocks, keyword: str) -> Block:
    if keyword not in blocks:
        raise InputError(f"The file has no {keyword}. Is it cut off, or not a VRPLIB file?")
    return blocks[keyword]


def _word(block: Block) -> str:
    """A keyword's value without quotes or a remark, in upper case."""
    return block.value.partition("#")[0].strip(" \t\"'").upper()


def _dimension(blocks: Blocks) -> int | None:
    if "DIMENSION" not in blocks:
        return None
    block = blocks["DIMENSION"]
    size = read_whole(_word(block), block.place)
    try:
        check_size(size - 1)
    except InputError as error:
        raise InputError(f"{block.place}: {error}") from None
    return size


def _capacity(blocks: Blocks) -> float:
    if "CAPACITY" not in blocks:
        raise CapacityMissing("The file has no CAPACITY. Add that line, or give the capacity.")
    block = blocks["CAPACITY"]
    value = _number(_word(block), block.place, None)
    return positive_number(value, f"{block.place}: the capacity")


def _vehicles(blocks: Blocks) -> int | None:
    if "VEHICLES" not in blocks:
        return None
    block = blocks["VEHICLES"]
    count = read_whole(_word(block), block.place)
    if count < 0:
        raise InputError(f"{block.place}: the number of vehicles is negative.")
    return count or None


def _metric(blocks: Blocks) -> str:
    if "EDGE_WEIGHT_TYPE" not in blocks:
        if "EDGE_WEIGHT_SECTION" in blocks:
            return "EXPLICIT"
        raise InputError(
            "The file has no EDGE_WEIGHT_TYPE. A VRPLIB file needs that line: "
            "EUC_2D means rounded straight lines, and EXACT_2D exact ones."
        )
    block = blocks["EDGE_WEIGHT_TYPE"]
    metric = _word(block)
    if metric != "EXPLICIT" and metric not in METRICS:
        raise InputError(
            f"{block.place}: {quoted(metric)} is not supported. "
            f"Use {', '.join(METRICS)} or EXPLICIT."
        )
    if metric != "EXPLICIT" and "EDGE_WEIGHT_SECTION" in blocks:
        raise InputError(
            f"{block.place}: {metric} contradicts the file's EDGE_WEIGHT_SECTION. "
            "Write EXPLICIT to use that section, or remove it."
        )
    return metric


def _points(blocks: Blocks, metric: str, size: int | None) -> dict[int, _Row]:
    if metric != "EXPLICIT":
        return _node_rows(_required(blocks, "NODE_COORD_SECTION"), ("x", "y"), size)
    section = blocks.get("NODE_COORD_SECTION") or blocks.get("DISPLAY_DATA_SECTION")
    return _node_rows(section, ("x", "y"), size) if section else {}


def _node_rows(section: Block, columns: tuple[str, ...], size: int | None) -> dict[int, _Row]:
    """A section's rows by node id."""
    lines = list(islice(section.rows(), MAX_CUSTOMERS + 2))
    if len(lines) > MAX_CUSTOMERS + 1:
        raise InputError(f"{section.place}: the limit is {MAX_CUSTOMERS:,} customers.")
    split = [(line, text, text.split(maxsplit=len(columns) + 1)) for line, text in lines]
    mark = decimal_mark(word for _, _, words in split for word in words if "," in word)

    rows: dict[int, _Row] = {}
    for line, text, words in split:
        place = f"Line {line}"
        if len(words) != 1 + len(columns):
            raise InputError(
                f"{place}: a row of {section.keyword} is 'id {' '.join(columns)}', "
                f"but this is {quoted(text)}."
            )
        node = read_whole(words[0], place)
        if node < 0:
            raise InputError(f"{place}: the id {node} is negative.")
        if node in rows:
            raise InputError(f"{place}: duplicate id {node}; line {rows[node].line} has it too.")
        rows[node] = _Row(line, [_number(word, place, mark) for word in words[1:]])

    if size is not None and len(rows) != size:
        raise InputError(
            f"{section.place}: there are {len(rows)} rows, but DIMENSION is {size}."
            + " Is the file cut off?" * (len(rows) < size)
        )
    if len(rows) < 2:
        raise InputError(f"{section.place}: at least two nodes are needed.")
    return rows


def _check_same_nodes(points: dict[int, _Row], demands: dict[int, _Row]) -> None:
    if points and (odd := points.keys() ^ demands.keys()):
        node = min(odd)
        row, lacks = (points[node], "demand") if node in points else (demands[node], "coordinates")
        raise InputError(f"Line {row.line}: node {node} has no {lacks}.")


def _number(word: str, place: str, comma_mark: str | None) -> float:
    """The format fixes the decimal point, so only a comma leaves room for doubt."""
    return read_number(word, place, comma_mark if "," in word else ".")


def _check_ending(text: str, last: Block, blocks: Blocks, is_tsp: bool) -> list[str]:
    """Look for signs of a cut that the row counts miss. A missing EOF alone is not one."""
    if "EOF" in blocks or last.keyword == "DEPOT_SECTION" or text[-1].isspace():
        return []
    if "DEPOT_SECTION" not in blocks and not is_tsp:
        raise InputError(
            "The file stops in mid-line with no DEPOT_SECTION or EOF, so it seems cut off. "
            "If it is whole, end it with the line EOF."
        )
    return ["The file stops in mid-line with no EOF. Check that its last number is complete."]


def _depot(blocks: Blocks, ids: list[int], notes: list[str]) -> int:
    """The depot's place among the sorted ids."""
    if "DEPOT_SECTION" not in blocks:
        notes.append(f"The file has no DEPOT_SECTION, so node {ids[0]} is taken as the depot.")
        return 0
    section = blocks["DEPOT_SECTION"]
    words = [(line, word) for line, text in islice(section.rows(), 3) for word in text.split()[:3]]
    depots = {read_whole(word, f"Line {line}") for line, word in words} - {-1}
    if len(depots) > 1:
        raise unsupported.refusal(section.place, unsupported.SEVERAL_DEPOTS)
    if not depots:
        raise InputError(f"{section.place}: no depot is named. Is the file cut off?")
    depot = depots.pop()
    if depot not in ids:
        raise InputError(f"{section.place}: the depot is node {depot}, but no node has that id.")
    return ids.index(depot)


def _matrix(blocks: Blocks, order: list[int]) -> Floats:
    layout = _word(blocks["EDGE_WEIGHT_FORMAT"]) if "EDGE_WEIGHT_FORMAT" in blocks else None
    section = _required(blocks, "EDGE_WEIGHT_SECTION")
    matrix = read_matrix(section, layout or "FULL_MATRIX", len(order))
    return matrix[np.ix_(order, order)] if order[0] else matrix


def _is_great_circle(blocks: Blocks, coords: Floats | None, matrix: Floats | None) -> bool:
    """Whether this is one of our great-circle exports, with its matrix unchanged."""
    if "COMMENT" not in blocks or blocks["COMMENT"].value.lower() != GREAT_CIRCLE_COMMENT:
        return False
    if coords is None or matrix is None:
        return False
    return np.allclose(matrix, distance_matrix(coords, "GREAT_CIRCLE"), rtol=1e-9, atol=1e-9)


def _with_fleet_note(instance: Instance) -> Instance:
    if instance.vehicles is None or instance.vehicles >= instance.min_vehicles:
        return instance
    note = (
        f"The file's fleet of {instance.vehicles} is too small for the total demand, which needs "
        f"at least {instance.min_vehicles} vehicles, so it cannot serve as the fleet limit."
    )
    return replace(instance, notes=(*instance.notes, note))
