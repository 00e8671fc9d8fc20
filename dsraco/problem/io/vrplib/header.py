"""The keywords of a VRPLIB file that have one value."""

from dsraco.errors import InputError
from dsraco.problem.distances import METRICS
from dsraco.problem.io import unsupported
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.numerals import read_with_point, values_of
from dsraco.problem.io.vrplib.blocks import KNOWN, Block, read_whole
from dsraco.problem.validation import check_size, positive_number
from dsraco.words import quoted

_TSP_TYPES = ("TSP", "ATSP", "STSP")
_CVRP_TYPES = ("CVRP", "ACVRP", "DCVRP", "VRP", "")

Blocks = dict[str, Block]


def read_header(in_order: list[Block], draft: Draft) -> None:
    """Fill in the draft's single values, and note what is skipped or unsupported."""
    for block in in_order:
        keyword, place = block.keyword, block.place
        is_limit = unsupported.names_route_limit(keyword)
        if keyword == "NAME":  # some of TSPLIB's end in the file's extension
            draft.name = block.value.removesuffix(".tsp")
        elif keyword == "CAPACITY":
            draft.capacity = positive_number(_value(block), f"{place}: the capacity")
        elif keyword == "VEHICLES":
            draft.vehicles = read_whole(_value(block), place) or None
        elif keyword == "SERVICE_TIME":
            draft.service_times = draft.service_times or {_value(block)}
        elif keyword in ("DISTANCE", "DURATION") or (is_limit and not block.is_section):
            draft.set_limit("max_length", [_value(block)], place)
        elif feature := _feature(block):
            draft.constraints.append((place, feature))
        elif keyword not in KNOWN:
            draft.notes.append(f"{place} was skipped: DSRACO does not know this keyword.")


def _value(block: Block) -> float:
    if (value := read_with_point(block.word, block.place)) < 0:
        raise InputError(f"{block.place}: the value is negative.")
    return value


def _feature(block: Block) -> str | None:
    if block.keyword == "TYPE":
        return unsupported.feature_named(block.word)
    if block.keyword in KNOWN or (not block.is_section and values_of(block.value).get(".") == 0):
        return None
    unknown = "a section that is unknown and might change it" if block.is_section else None
    return unsupported.feature_named(block.keyword) or unknown


def is_tsp(blocks: Blocks) -> bool:
    """By its TYPE. A file without one is a TSP if nothing in it speaks of loads or a depot."""
    kind = blocks["TYPE"].word.partition("(")[0].strip() if "TYPE" in blocks else ""
    loads = [blocks[keyword] for keyword in ("CAPACITY", "DEMAND_SECTION") if keyword in blocks]
    if not kind:
        return not loads and "DEPOT_SECTION" not in blocks
    if kind in _TSP_TYPES and loads:
        raise InputError(f"{loads[0].place}: a TSP has no loads. Remove this, or make TYPE a CVRP.")
    if unsupported.feature_named(kind):
        return kind.startswith("TSP") and not loads
    if kind not in _TSP_TYPES + _CVRP_TYPES:
        raise InputError(f"{blocks['TYPE'].place}: DSRACO solves CVRP and TSP, not {quoted(kind)}.")
    return kind in _TSP_TYPES


def dimension(blocks: Blocks) -> int | None:
    if not (block := blocks.get("DIMENSION")):
        return None
    size = read_whole(block.word, block.place)
    try:
        check_size(size - 1)
    except InputError as error:
        raise InputError(f"{block.place}: {error}") from None
    return size


def metric_of(blocks: Blocks, notes: list[str]) -> str:
    if "EDGE_WEIGHT_TYPE" not in blocks:
        if "EDGE_WEIGHT_SECTION" in blocks:
            return "EXPLICIT"
        meaning = "straight lines, rounded to whole numbers unless they are exact (--exact)"
        notes.append(f"The file has no EDGE_WEIGHT_TYPE, so EUC_2D is assumed: {meaning}.")
        return "EUC_2D"
    metric = (block := blocks["EDGE_WEIGHT_TYPE"]).word
    if metric != "EXPLICIT" and metric not in METRICS:
        known = f"{', '.join(METRICS)} or EXPLICIT"
        raise InputError(f"{block.place}: {quoted(metric)} is not supported. Use {known}.")
    if metric != "EXPLICIT" and "EDGE_WEIGHT_SECTION" in blocks:
        advice = "Write EXPLICIT to use that section, or remove it."
        raise InputError(f"{block.place}: {metric} contradicts the EDGE_WEIGHT_SECTION. {advice}")
    return metric
