"""Which of a file's places is the depot: by the user's word, a mark, its name or its demand."""

import re
from dataclasses import dataclass, field, replace
from numbers import Real

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.distances import Floats
from dsraco.problem.io import unsupported
from dsraco.problem.io.answers import Depot, Question
from dsraco.problem.io.numerals import read_pair
from dsraco.words import format_number, one_line, quoted

DEPOT_NAME = re.compile(
    r"d[eé]p[oôó]t|dep[oó]sito|warehouse|lager|entrep[oô]t|almac[eé]n|magazzino|distribution"
    r"|(?<![^\W_])(hub|dc|hq|base|origin)(?![^\W\d_])|^d[ _-]?\d+$"
    r"|склад|депо|仓库|倉庫|配送中心|창고",
    re.IGNORECASE,
)


@dataclass
class Nodes:
    """A file's nodes, in its own order."""

    places: list[str]  # where each is in the file, such as "Row 3"
    coords: Floats | None
    demands: Floats | None  # NaN where one is blank; None for a TSP
    labels: list[str] | None = None
    marked: list[int] = field(default_factory=list)  # those that the file marks as depots

    def describe(self, node: int) -> str:
        label = self.labels[node] if self.labels else ""
        return self.places[node] + (f" ({quoted(label)})" if label else "")

    def with_place_at(self, point: tuple[float, ...]) -> tuple["Nodes", int]:
        """These nodes and the one with no demand that is at a point. If need be, it is added."""
        assert self.coords is not None
        there = (self.coords == point).all(axis=1)
        if self.demands is not None:
            there &= np.nan_to_num(self.demands) == 0
        if there.any():
            return self, int(there.argmax())
        more = Nodes(
            ["The depot", *self.places],
            np.vstack([point, self.coords]),
            None if self.demands is None else np.append(0.0, self.demands),
            self.labels and ["", *self.labels],
        )
        return more, 0


@dataclass
class FoundDepot:
    nodes: Nodes  # they may include a new one for the depot
    order: list[int]  # the depot first
    notes: list[str] = field(default_factory=list)
    constraints: list[tuple[str, str]] = field(default_factory=list)
    question: Question | None = None
    guess: str = ""  # an answer to offer


def find_depot(nodes: Nodes, answer: Depot | None, metric: str) -> FoundDepot:
    if answer is not None:
        return _chosen(nodes, answer, metric)
    if nodes.demands is None:
        return _first_of(nodes, nodes.marked[:1] or [0])
    idle = np.flatnonzero(np.nan_to_num(nodes.demands) == 0).tolist()
    named = [k for k, label in enumerate(nodes.labels or ()) if DEPOT_NAME.search(label[:200])]
    if nodes.marked and nodes.marked[0] not in idle:
        doubt = f"{nodes.describe(nodes.marked[0])} is the depot, but the depot has a demand."
        return _asking(nodes, metric, doubt, nodes.marked[0])
    if nodes.marked:
        return _first_of(nodes, nodes.marked)
    if both := sorted(set(named) & set(idle)):
        return _first_of(nodes, both, "by its name" if both[0] else "")
    if idle == [0]:
        return _first_of(nodes, idle)
    if len(idle) == 1 or idle[:1] == [0]:
        reason = "as the only place" if len(idle) == 1 else "as the first of several places"
        return _first_of(nodes, idle[:1], f"{reason} with no demand")
    if idle:
        return _asking(nodes, metric, "Several places have no demand.", idle[0])
    guess = named[0] if named else 0 if metric == "EXPLICIT" else None
    return _asking(nodes, metric, "Every place has a demand.", guess)


def _first_of(nodes: Nodes, depots: list[int], reason: str = "") -> FoundDepot:
    """The first of `depots` is the depot. Any others are a constraint, and are left out."""
    first, others = depots[0], set(depots)
    if nodes.demands is not None:
        nodes = replace(nodes, demands=nodes.demands.copy())
        np.put(np.asarray(nodes.demands), first, 0.0)
    found = FoundDepot(nodes, [first, *(k for k in range(len(nodes.places)) if k not in others)])
    if reason:
        found.notes.append(f"{nodes.describe(first)} is taken as the depot, {reason}.")
    if nodes.coords is not None and len(depots) > 1 and not np.ptp(nodes.coords[depots], 0).any():
        found.notes.append(f"{nodes.places[depots[1]]} repeats the depot, and is left out.")
    elif len(depots) > 1:
        where = " and ".join(dict.fromkeys(nodes.places[k] for k in depots[:2]))
        found.constraints.append((where, unsupported.SEVERAL_DEPOTS))
    return found


def _asking(nodes: Nodes, metric: str, doubt: str, guess: int | None) -> FoundDepot:
    option = "Give its name or its number in the list with --depot"
    if metric != "EXPLICIT":
        point = "LATITUDE,LONGITUDE" if metric in ("GREAT_CIRCLE", "GEO") else "X,Y"
        option += f", or a point with --depot {point}"
    found = FoundDepot(nodes, [], question=Question(f"{doubt} Where is the depot?", f"{option}."))
    if guess is not None:
        found.guess = (nodes.labels[guess] if nodes.labels else "") or str(guess + 1)
    elif nodes.coords is not None:
        middle = nodes.coords.mean(axis=0)[:: -1 if metric == "GREAT_CIRCLE" else 1]
        found.guess = ", ".join(map(format_number, middle.tolist()))
    return found


def _chosen(nodes: Nodes, answer: Depot, metric: str) -> FoundDepot:
    """A name comes before a number, since places may be named by numbers."""
    text = one_line(str(answer)) if not isinstance(answer, int) else ""
    labels = [one_line(label).casefold() for label in nodes.labels or ()]
    if text and labels.count(text.casefold()) > 1:
        raise InputError(f"Several places are named {quoted(text)}. Give the depot's number.")
    if text and text.casefold() in labels:
        node = labels.index(text.casefold())
    elif type(answer) is int or (text.isascii() and text.isdigit() and len(text) < 10):
        node = (answer if isinstance(answer, int) else int(text)) - 1
        if not 0 <= node < len(nodes.places):
            raise InputError(f"The depot's number must be from 1 to {len(nodes.places):,}.")
    else:
        nodes, node = _at_point(nodes, answer, metric)
    found = _first_of(nodes, [node])
    if nodes.demands is not None and nodes.demands[node] > 0:
        found.notes.append(
            f"{nodes.describe(node)} is the depot, so its demand of "
            f"{format_number(nodes.demands[node])} is left out."
        )
    return found


def _at_point(nodes: Nodes, answer: object, metric: str) -> tuple[Nodes, int]:
    """The place with no demand that is there already, or else a new one."""
    point = read_pair(answer) if isinstance(answer, str) else None
    if isinstance(answer, tuple | list | np.ndarray) and len(answer) == 2:
        point = (answer[0], answer[1]) if all(isinstance(x, Real) for x in answer) else None
    if point is None:
        raise InputError(f"The depot {quoted(answer)} is not a place's name, a number or a point.")
    if metric == "EXPLICIT" or nodes.coords is None:
        raise InputError(
            "The distances come from a matrix, so the depot must be one of its places."
        )
    return nodes.with_place_at(point[::-1] if metric == "GREAT_CIRCLE" else point)
