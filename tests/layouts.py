"""One problem, written in each layout that the reader knows."""

import io
import json
from dataclasses import dataclass
from random import Random

import numpy as np
import openpyxl

from dsraco.problem.io.answers import Answers, Unclear
from dsraco.problem.io.reading import parse_instance


@dataclass
class Town:
    """The depot comes first. The matrix has nothing to do with the points."""

    names: list
    points: list
    demands: list
    matrix: list
    capacity: int = 30

    @classmethod
    def random(cls, places, seed, decimals=False):
        rng = Random(seed)

        def coordinate():
            return rng.randint(200, 900) + rng.choice([0.25, 0.5]) * decimals or 0

        points = [[coordinate(), coordinate()] for _ in range(places)]
        points = points if decimals else [[int(x), int(y)] for x, y in points]
        demands = [0, *(rng.randint(1, 30) for _ in range(places - 1))]
        size = range(places if places < 2500 else 0)
        matrix = [[rng.randint(10, 99) * (i != j) for j in size] for i in size]
        return cls([f"Shop {chr(65 + k % 26)}{k}" for k in range(places)], points, demands, matrix)

    @property
    def rows(self):
        return [[n, *p, q] for n, p, q in zip(self.names, self.points, self.demands, strict=True)]


HEADER = ["name", "x", "y", "demand"]


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def workbook(rows, **other_sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for title, cells in {"Places": rows, **other_sheets}.items():
        sheet = book.create_sheet(title)
        for row in cells:
            sheet.append(list(row))
    book.save(buffer)
    return buffer.getvalue()


def vrplib(town, ids, weight_type="EDGE_WEIGHT_TYPE : EXACT_2D\n"):
    points = lines(([i, *point] for i, point in zip(ids, town.points, strict=True)), " ")
    demands = lines(zip(ids, town.demands, strict=True), " ")
    return (
        f"TYPE : CVRP\nCAPACITY : 30\n{weight_type}NODE_COORD_SECTION\n{points}"
        f"DEMAND_SECTION\n{demands}DEPOT_SECTION\n{ids[0]}\n-1\nEOF\n"
    )


def numbered(rows, first=1):
    return [[k, *row] for k, row in enumerate(rows, start=first)]


def objects(town):
    return [dict(zip(HEADER, row, strict=True)) for row in town.rows]


def with_diagonal(matrix, value):
    return [[value if i == j else d for j, d in enumerate(row)] for i, row in enumerate(matrix)]


def named_matrix(town, rows=None):
    rows = zip(town.names, rows or town.matrix, strict=True)
    return [["", *town.names], *([name, *row] for name, row in rows)]


def legs(town):
    names = town.names
    return [[a, b, town.matrix[i][j]] for i, a in enumerate(names) for j, b in enumerate(names)]


def xml(matrix):
    text = '<?xml version="1.0"?>\n<travellingSalesmanProblemInstance>\n<graph>\n'
    for i, row in enumerate(matrix):
        edges = (f'<edge cost="{d:.15e}">{j}</edge>\n' for j, d in enumerate(row) if j != i)
        text += f"<vertex>\n{''.join(edges)}</vertex>\n"
    return f"{text}</graph>\n</travellingSalesmanProblemInstance>\n"


# Each gives a file's content. These hold the points and the demands.
CVRP = {
    "table": lambda t: lines([HEADER, *t.rows]),
    "depot last": lambda t: lines([HEADER, *t.rows[1:], t.rows[0]], ";"),
    "depot by its name": lambda t: lines([HEADER, *t.rows[1:], ["Main depot", *t.points[0], ""]]),
    "other titles": lambda t: lines([["Shop", "pos_X", "pos_Y", "WeeklyDemand"], *t.rows], "\t"),
    "twin titles": lambda t: lines([["Ort", "cx", "cy", "Menge"], *t.rows]),
    "pairs": lambda t: lines(
        [["name", "location", "demand"], *([n, f'"({x}, {y})"', q] for n, x, y, q in t.rows)]
    ),
    "pairs without quotes": lambda t: lines(
        [["position", "demand"], *([f"({x},{y})", q] for _, x, y, q in t.rows)]
    ),
    "pairs without brackets": lambda t: lines(
        [["coords", "demand"], *([f"{x},{y}", q] for _, x, y, q in t.rows)], ";"
    ),
    "on its side": lambda t: lines(zip(HEADER, *t.rows, strict=True)),
    "workbook on its side": lambda t: workbook(zip(HEADER, *t.rows, strict=True)),
    "coursera": lambda t: lines([[len(t.rows), 1, 30], *([q, x, y] for _, x, y, q in t.rows)], " "),
    "or-library": lambda t: lines(
        [["", len(t.rows) - 1, 30, 999999, 0], t.points[0], *(r[1:] for r in t.rows[1:])], " "
    ),
    "json list": lambda t: json.dumps(objects(t)),
    "json with a depot": lambda t: json.dumps(
        {"vehicle_capacity": 30, "depot": t.points[0], "stops": objects(t)[1:]}
    ),
    "json nested": lambda t: json.dumps(
        {"data": [{"id": n, "at": {"x": x, "y": y}, "demand": q} for n, x, y, q in t.rows]}
    ),
    "json lists": lambda t: json.dumps({"locations": t.points, "demands": t.demands, "depot": 0}),
    "json columns": lambda t: json.dumps(dict(zip(HEADER, zip(*t.rows, strict=True), strict=True))),
    "json with an origin": lambda t: json.dumps(
        {"origin": dict(zip("xy", t.points[0], strict=True)), "stops": objects(t)[1:]}
    ),
    "json lines": lambda t: "\n".join(map(json.dumps, objects(t))),
    "markdown": lambda t: lines([["", *row, ""] for row in (HEADER, ["---"] * 4, *t.rows)], "|"),
    "units": lambda t: lines([HEADER, *([*row[:3], f"{row[3]} kg"] for row in t.rows)]),
    "names with spaces": lambda t: lines([HEADER, ["Depot", *t.rows[0][1:]], *t.rows[1:]], " "),
    "depot again at the end": lambda t: lines(
        [HEADER, (depot := ["Depot", *t.rows[0][1:]]), *t.rows[1:], depot]
    ),
    "a sheet for the depot": lambda t: workbook([HEADER, *t.rows[1:]], Depot=[HEADER, t.rows[0]]),
    "a sheet for demands": lambda t: workbook(
        [row[:3] for row in (HEADER, *t.rows)], More=[row[::3] for row in (HEADER, *t.rows[::-1])]
    ),
    "vrplib with names": lambda t: vrplib(t, t.names),
    "vrplib in a fence": lambda t: f"Here:\n```\n{vrplib(t, range(1, len(t.rows) + 1))}```\nBye",
}
# These need the columns as an answer.
UNTITLED = {
    "no header": lambda t: lines(numbered(row[1:] for row in t.rows), " "),
    "no header or ids": lambda t: lines(t.rows),
    "unknown titles": lambda t: lines([["who", "a", "b", "c"], *t.rows]),
    "json rows": lambda t: json.dumps(t.rows),
}
# These hold the points alone.
TSP = {
    "places": lambda t: lines([HEADER[:3], *(row[:3] for row in t.rows)]),
    "bare points": lambda t: lines(t.points, " "),
    "counted points": lambda t: lines([[len(t.points)], *t.points], " "),
    "json points": lambda t: json.dumps(t.points),
    "json by name": lambda t: json.dumps(dict(zip(t.names, t.points, strict=True))),
}
# These hold the matrix, and the demands if their name says so.
MATRIX = {
    "bare": lambda t: lines(t.matrix),
    "inf": lambda t: lines(with_diagonal(t.matrix, "inf"), " "),
    "blanks": lambda t: lines(with_diagonal(t.matrix, ""), "\t"),
    "large diagonal": lambda t: lines(with_diagonal(t.matrix, 9999), ";"),
    "counted": lambda t: lines([[len(t.matrix)], *t.matrix], " "),
    "names": lambda t: lines(named_matrix(t, with_diagonal(t.matrix, "-"))),
    "names above": lambda t: lines([t.names, *t.matrix]),
    "names in another order": lambda t: lines(row[:1] + row[:0:-1] for row in named_matrix(t)),
    "index": lambda t: lines([["", *range(len(t.matrix))], *numbered(t.matrix, 0)]),
    "workbook": lambda t: workbook([["Distances"], [], *named_matrix(t)]),
    "json": lambda t: json.dumps(t.matrix),
    "demand column": lambda t: lines(
        [*row, q] for row, q in zip(named_matrix(t), ["Demand", *t.demands], strict=True)
    ),
    "legs": lambda t: lines([["from", "to", "km"], *legs(t)]),
    "demands in Python": lambda t: (
        f'data = {{}}\ndata["distance_matrix"] = {t.matrix}  # km\ndata["demands"] = {t.demands}\n'
    ),
    "names in lines": lambda t: lines([[len(t.names)], *zip(t.names), *t.matrix], " "),
    "untitled legs": lambda t: lines(
        [a.replace(" ", "_"), b.replace(" ", "_"), d] for a, b, d in legs(t)
    ),
    "legs with ids and times": lambda t: lines(
        [["id", "time", "from", "to", "distance"], *numbered([7 + row[2], *row] for row in legs(t))]
    ),
    "json legs": lambda t: json.dumps(
        {"edges": [dict(zip(["source", "target", "weight"], row, strict=True)) for row in legs(t)]}
    ),
    "json by names": lambda t: json.dumps(
        {a: dict(zip(t.names, row, strict=True)) for a, row in zip(t.names, t.matrix, strict=True)}
    ),
    "xml": lambda t: xml(t.matrix),
    "demand row": lambda t: lines([*named_matrix(t), ["demand", *t.demands]]),
    "demand list": lambda t: json.dumps(
        {"distance_matrix": t.matrix, "demands": t.demands, "vehicle_capacities": [30] * 99}
    ),
}


def with_best_guesses(data, filename="file", **given):
    """The instance that a user gets who agrees to every guess, and what they were asked."""
    try:
        return parse_instance(data, filename, Answers(**given)), []
    except Unclear as unclear:
        preview, asked = unclear.preview, list(unclear.doubts)
    guesses = {"columns": preview.columns, "depot": preview.depot, "capacity": 30}
    guesses["read_as"] = ",".join(next(iter(choice)) for choice in preview.choices)
    answers = Answers(**{name: guesses[name] for name in asked} | given)
    return parse_instance(data, filename, answers), asked


def as_bytes(content):
    return content if isinstance(content, bytes) else content.encode()


def same(array, numbers):
    return np.array_equal(array, np.array(numbers, float))
