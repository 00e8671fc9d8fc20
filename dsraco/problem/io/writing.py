"""Instances and solutions as files. Numbers are written in full, so they read back exactly."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from numbers import Real

from dsraco.problem.instance import Instance
from dsraco.problem.io.vrplib.reader import GREAT_CIRCLE_COMMENT
from dsraco.problem.solution import Solution, leg_lengths
from dsraco.problem.validation import plain_number

# Beyond this many customers a written great-circle matrix would near the 50 MB that we read.
_LARGEST_WRITTEN_MATRIX = 2000
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def vrp_text(instance: Instance) -> str:
    """The instance in VRPLIB or TSPLIB format, with node 0 as id 1. Neither has node names."""
    is_small_globe = instance.metric == "GREAT_CIRCLE" and instance.n <= _LARGEST_WRITTEN_MATRIX
    as_matrix = instance.metric == "EXPLICIT" or is_small_globe
    layout = "LOWER_ROW" if instance.symmetric else "FULL_MATRIX"
    header = {
        # The vrplib package takes these two words for keywords wherever they stand.
        "NAME": instance.name.replace("EOF", "Eof").replace("_SECTION", "_Section"),
        "COMMENT": GREAT_CIRCLE_COMMENT if instance.metric == "GREAT_CIRCLE" else None,
        "TYPE": ("" if instance.symmetric else "A") + ("TSP" if instance.is_tsp else "CVRP"),
        "DIMENSION": instance.n + 1,
        "CAPACITY": None if instance.is_tsp else plain_number(instance.capacity),
        "VEHICLES": instance.vehicles,
        "DISTANCE": plain_number(instance.max_length or 0) or None,
        "SERVICE_TIME": plain_number(instance.service_time) or None,
        "EDGE_WEIGHT_TYPE": "EXPLICIT" if as_matrix else instance.metric,
        "EDGE_WEIGHT_FORMAT": layout if as_matrix else None,
    }
    lines = [f"{keyword} : {value}" for keyword, value in header.items() if value is not None]
    if as_matrix:
        rows = (row[:i] if instance.symmetric else row for i, row in enumerate(instance.distances))
        lines += ["EDGE_WEIGHT_SECTION", *(_spaced(row.tolist()) for row in rows if len(row))]
    if instance.coords is not None:
        lines.append("NODE_COORD_SECTION")
        lines += [_spaced([node, *point]) for node, point in enumerate(instance.coords, start=1)]
    if instance.is_tsp:
        return "\n".join([*lines, "EOF", ""])
    lines.append("DEMAND_SECTION")
    lines += [_spaced(row) for row in enumerate(instance.demands, start=1)]
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""])


def matrix_text(instance: Instance) -> str:
    """The number of nodes, and then a row of distances for each. It is a program's `{matrix}`."""
    distances = instance.distances
    if (distances == distances.round()).all():  # ten times as fast
        rows = [" ".join(map(str, row.astype("int64").tolist())) for row in distances]
    else:
        rows = [_spaced(row.tolist()) for row in distances]
    return "\n".join([str(len(distances)), *rows, ""])


def instance_suffix(instance: Instance) -> str:
    """The extension of the file that `vrp_text` writes."""
    return (".tsp" if instance.symmetric else ".atsp") if instance.is_tsp else ".vrp"


def solution_suffix(instance: Instance) -> str:
    return ".tour" if instance.is_tsp else ".sol"


def solution_text(instance: Instance, solution: Solution) -> str:
    if not instance.is_tsp:
        lines = [f"Route #{k}: {_spaced(route)}" for k, route in enumerate(solution.routes, 1)]
        return "\n".join([*lines, f"Cost {plain_number(solution.cost)}", ""])
    header = f"NAME : {instance.name}.tour\nCOMMENT : Length = {plain_number(solution.cost)}\n"
    header += f"TYPE : TOUR\nDIMENSION : {instance.n + 1}\nTOUR_SECTION"
    cities = [str(node + 1) for route in solution.routes for node in (0, *route)]
    return "\n".join([header, *cities, "-1", "EOF", ""])


def solution_csv(instance: Instance, solution: Solution) -> bytes:
    """One row for each stop, from the depot and back to it, with the user's own names."""
    header = ["route", "stop", "customer", "name", "demand", "delivered", "leg", "distance"]
    if instance.is_tsp:
        header = ["stop", "city", "name", "leg", "distance"]
    if instance.max_length:
        header.append("length with service")
    if instance.coords is not None:
        header += instance.axis_names
    rows = []
    for number, route in enumerate(solution.routes, start=1):
        walk, delivered, distance = [0, *route, 0], 0.0, 0.0
        legs = [0.0, *leg_lengths(instance, walk)]
        for stop, (node, leg) in enumerate(zip(walk, legs, strict=True)):
            demand = instance.demands[node]
            delivered, distance = delivered + demand, distance + leg
            length = distance + instance.service_time * min(stop, len(route))
            sums = [delivered, leg, distance, *([length] if instance.max_length else [])]
            sums = [float(f"{x:.14g}") for x in sums]  # 0.3, not 0.30...04
            point = [] if instance.coords is None else instance.coords[node].tolist()
            if instance.is_tsp:
                rows.append([stop, instance.number(node), instance.label(node), *sums[1:], *point])
            else:
                rows.append([number, stop, node, instance.label(node), demand, *sums, *point])
    return csv_bytes(header, rows)


def csv_bytes(header: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """CSV for spreadsheets: numbers stay numbers, and text never becomes a formula.

    The byte-order mark tells Excel that the file is UTF-8. None and NaN are empty cells.
    """
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return buffer.getvalue().encode("utf-8-sig", errors="replace")


def template_csv() -> bytes:
    """A small table to fill in, which reads as it is."""
    rows = "Warehouse,50,50,0,1,30 Bakery,20,70,12,0, School,35,90,8,0, Clinic,80,75,10,0,"
    rows += " Market,90,40,15,0, Library,60,10,5,0, Station,15,25,9,0,"
    header = ["name", "x", "y", "demand", "depot", "capacity"]
    return csv_bytes(header, [row.split(",") for row in rows.split()])


def safe_filename(name: str) -> str:
    """A file name without an extension that every system accepts."""
    stem = re.sub(r"[^\w.-]+", "_", name)[:60].strip("._-") or "instance"
    return f"_{stem}" if _WINDOWS_DEVICE.match(stem) else stem


def _spaced(numbers: Iterable[float]) -> str:
    return " ".join(str(plain_number(x)) for x in numbers)


def _csv_cell(value: object) -> object:
    if value is None or isinstance(value, bool | int):
        return value
    if isinstance(value, Real):
        return None if math.isnan(value) else plain_number(float(value))
    text = str(value)
    return f"'{text}" if _FORMULA.match(text) else text
