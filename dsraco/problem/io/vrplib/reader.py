"""Reads a VRPLIB or TSPLIB instance. docs/formats.md says why the parser is our own."""

from itertools import islice

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.distances import distance_matrix
from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft, Offer, Strength, choose
from dsraco.problem.io.roads import with_roads
from dsraco.problem.io.text import numbered_lines
from dsraco.problem.io.vrplib.blocks import Block, by_keyword, split_blocks
from dsraco.problem.io.vrplib.header import Blocks, dimension, is_tsp, metric_of, read_header
from dsraco.problem.io.vrplib.sections import NodeId, NodeRow, node_id, node_rows, read_matrix

# VRPLIB has no great-circle type, so our exports hold a matrix and say this in their COMMENT.
GREAT_CIRCLE_COMMENT = "great-circle km between the longitudes and latitudes below"


def read_vrplib(text: str, answers: Answers) -> Draft:
    """The nodes are in the order of their ids, or in the file's if they have names."""
    in_order = split_blocks(text)
    blocks, notes = by_keyword(in_order), list[str]()
    size, metric, tsp = dimension(blocks), metric_of(blocks, notes), is_tsp(blocks)
    points = _points(blocks, metric, size)
    if tsp and not points and size is None:
        raise InputError("The file has no DIMENSION, which says how large its matrix is.")
    rows = points or dict.fromkeys(range(1, (size or 0) + 1), NodeRow(0, []))
    if not tsp:
        rows = node_rows(_required(blocks, "DEMAND_SECTION"), ("demand",), size)
        for own, others, lacks in ((points, rows, "demand"), (rows, points, "coordinates")):
            for node in (node for node in own if points and node not in others):
                raise InputError(f"Line {own[node].line}: node {node!s:.40} has no {lacks}.")
    notes += _check_ending(text, in_order[-1], blocks, tsp)

    ids = list(points or rows)
    ids = sorted(ids) if all(isinstance(node, int) for node in ids) else ids
    labels = [(points or rows)[node].label for node in ids]
    draft = Draft(
        places=[f"Line {rows[node].line} (node {node!s:.40})" for node in ids],
        metric=metric,
        coords=np.array([points[node].values for node in ids]) if points else None,
        demands=None if tsp else np.array([rows[node].values[0] for node in ids]),
        labels=labels if any(labels) else None,
        depots=[] if tsp else _depots(blocks, ids),
        says_tsp=tsp and "TYPE" in blocks,
        notes=notes,
    )
    if tsp:
        notes += _tsp_notes(blocks, ids)
    elif not draft.depots and not rows[ids[0]].values[0]:
        draft.depots = [0]
        notes.append(f"The file has no DEPOT_SECTION, so node {ids[0]} is taken as the depot.")
    read_header(in_order, draft)
    if section := blocks.get("SERVICE_TIME_SECTION"):
        times, depot = node_rows(section, ("time",), size), ids[(draft.depots or [0])[0]]
        draft.service_times = {row.values[0] for node, row in times.items() if node != depot}
    if metric == "EXPLICIT":
        return _with_matrix(draft, blocks, answers)
    return _on_globe_or_plane(draft, answers) if metric == "GEO" else draft


def _required(blocks: Blocks, keyword: str) -> Block:
    if keyword not in blocks:
        raise InputError(f"The file has no {keyword}. Is it cut off, or not a VRPLIB file?")
    return blocks[keyword]


def _points(blocks: Blocks, metric: str, size: int | None) -> dict[NodeId, NodeRow]:
    if metric != "EXPLICIT":
        return node_rows(_required(blocks, "NODE_COORD_SECTION"), ("x", "y"), size)
    section = blocks.get("NODE_COORD_SECTION") or blocks.get("DISPLAY_DATA_SECTION")
    return node_rows(section, ("x", "y"), size) if section else {}


def _check_ending(text: str, last: Block, blocks: Blocks, tsp: bool) -> list[str]:
    """Look for signs of a cut that the row counts miss. A missing EOF alone is not one."""
    if "EOF" in blocks or last.keyword == "DEPOT_SECTION" or text[-1].isspace():
        return []
    if "DEPOT_SECTION" not in blocks and not tsp:
        raise InputError("The file stops in mid-line and seems cut off. If it is whole, add EOF.")
    return ["The file stops in mid-line with no EOF. Check that its last number is complete."]


def _tsp_notes(blocks: Blocks, ids: list[NodeId]) -> list[str]:
    unused = [blocks[keyword] for keyword in ("VEHICLES", "DEPOT_SECTION") if keyword in blocks]
    notes = [f"{block.place} was skipped: a TSP is one tour." for block in unused]
    if isinstance(ids[0], int) and ids != list(range(1, len(ids) + 1)):
        notes.append(f"The cities are numbered 1 to {len(ids)} here, in the order of their ids.")
    return notes


def _depots(blocks: Blocks, ids: list[NodeId]) -> list[int]:
    """The places among `ids` of the nodes in the DEPOT_SECTION."""
    if not (section := blocks.get("DEPOT_SECTION")):
        return []
    depots: list[NodeId] = []
    for line, text in islice(numbered_lines(section.data, section.line), 100):
        name = text.removesuffix("-1").strip()
        words = [name] if name.strip("\"'") in ids else text.split(maxsplit=100)[:100]
        depots += [node_id(word, f"Line {line}") for word in words]
    depots = list(dict.fromkeys(depots[: depots.index(-1)] if -1 in depots else depots))
    if not depots:
        raise InputError(f"{section.place}: no depot is named. Is the file cut off?")
    if lost := [depot for depot in depots if depot not in ids]:
        raise InputError(f"{section.place}: the depot is {lost[0]!s:.40}, but no node has that id.")
    return [ids.index(depot) for depot in depots]


def _with_matrix(draft: Draft, blocks: Blocks, answers: Answers) -> Draft:
    """One of our own great-circle exports gets its metric back, if its matrix is unchanged."""
    layout = blocks["EDGE_WEIGHT_FORMAT"].word if "EDGE_WEIGHT_FORMAT" in blocks else ""
    section = _required(blocks, "EDGE_WEIGHT_SECTION")
    draft.matrix = read_matrix(section, layout or "FULL_MATRIX", len(draft.places))
    is_ours = "COMMENT" in blocks and blocks["COMMENT"].value.lower() == GREAT_CIRCLE_COMMENT
    if is_ours and draft.coords is not None:
        great_circle = distance_matrix(draft.coords, "GREAT_CIRCLE")
        if np.allclose(draft.matrix, great_circle, rtol=1e-9, atol=1e-9):
            return draft.changed("", metric="GREAT_CIRCLE", matrix=None)
    return with_roads(draft, answers, "TSPLIB")


def _on_globe_or_plane(draft: Draft, answers: Answers) -> Draft:
    """The file says GEO, but its numbers may contradict that."""
    outside = (np.abs(np.asarray(draft.coords)) > (90, 360)).any(axis=1)
    flat = draft.changed("The points were read as in EUC_2D, and not as GEO.", metric="EUC_2D")
    plane = Offer("plane", "the points are x and y", Strength.LIKELY, lambda: flat)
    evidence = Strength.POSSIBLE if outside.any() else Strength.CERTAIN
    globe = Offer("globe", "the points are latitudes and longitudes", evidence, lambda: draft)
    fault = "the file says GEO, but a latitude is within ±90, and a longitude within ±360"
    return choose([plane, globe], answers, f"{draft.places[outside.argmax()]}: {fault}.")
