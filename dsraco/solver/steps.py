"""What a run reports: one Step an iteration, and a Result at the end."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Annotated, Any, NamedTuple, get_args, get_origin

import numpy as np

from dsraco.problem.drawing import svg_of
from dsraco.problem.instance import Instance
from dsraco.problem.solution import Solution
from dsraco.solver.parameters import OPERATORS
from dsraco.words import format_number

Routes = tuple[tuple[int, ...], ...]
Numbers = tuple[float, ...]
WALK = np.dtype("<u2")
IMPROVED_BY = [f"improved_by_{name}" for name in OPERATORS]


def walk_of(routes: Iterable[Iterable[int]]) -> list[int]:
    """Routes as one walk through the depot: 0 4 2 0 3 1 0."""
    return [0, *(node for route in routes for node in (*route, 0))]


def routes_of(walk: list[int]) -> Routes:
    routes, start = [], 1
    while start < len(walk):
        end = walk.index(0, start)
        routes.append(tuple(walk[start:end]))
        start = end + 1
    return tuple(routes)


@dataclass(frozen=True, slots=True)
class Elite:
    """One of an iteration's best solutions, and where it came from."""

    walk: bytes  # the paper's CVRP representation, 0 4 2 0 3 1 0, packed two bytes a node
    cost: float
    origin: str  # "ant", "kept", or the operator or search that made it
    ant: int  # the ant it came from, counted from 0

    @property
    def nodes(self) -> np.ndarray:
        return np.frombuffer(self.walk, WALK)

    @property
    def routes(self) -> Routes:
        return routes_of(self.nodes.tolist())

    def solution(self) -> Solution:
        return Solution(self.routes, self.cost)


class Measure(NamedTuple):
    """Marks a field of `Step` that charts and History CSV show."""

    digits: int = 7  # that a chart needs
    columns: Sequence[str] = ()  # for a tuple, the name of each value


@dataclass(frozen=True, slots=True)
class Step:
    """The state of a run after one iteration. Run files and frames follow from these fields.

    A new field goes last, because a pickle holds them by position.
    """

    iteration: int
    sr: int
    best: Solution  # the best so far
    feasible: bool  # False while `best` has more routes than the fleet limit
    iteration_best: Annotated[float, Measure()]
    mean: Annotated[float, Measure()]  # of the ants' own solutions; in DSRACO+, of their last bests
    seconds: float
    progress: float  # the share of the budget that is spent, 0 to 1
    diversity: Annotated[float, Measure()]  # the share of their legs in which two solutions differ
    improved: Annotated[Numbers, Measure(4, IMPROVED_BY)]  # the share of ants, for each operator
    elites: tuple[Elite, ...]  # best first
    checksum: int = 0  # of the pheromone after a user's update rule, to check a replay against
    branching: Annotated[float | None, Measure(3)] = None  # the λ-branching factor after the update
    trail_range: Annotated[Numbers, Measure(3, ("faintest", "strongest"))] = ()  # to neighbours
    trail_limits: Annotated[Numbers, Measure(3, ("lower", "upper"))] = ()  # if the rule has such
    restarts: Annotated[int, Measure()] = 0  # how often the trails have been reset so far


_MEASURES = {f.name: get_args(f.type)[1] for f in fields(Step) if get_origin(f.type) is Annotated}
# The columns of `row_of`, with their digits.
COLUMNS = {"iteration": 8, "seconds": 7, "sr": 7, "best": 17, "vehicles": 7} | {
    column: each.digits for name, each in _MEASURES.items() for column in each.columns or [name]
}


def row_of(step: Step) -> list[float]:
    """A step's numbers. One that the run does not have is NaN."""
    row = [step.iteration, step.seconds, step.sr, step.best.cost, len(step.best.routes)]
    for name, (_, columns) in _MEASURES.items():
        value = getattr(step, name)
        if columns:
            row += value if len(value) == len(columns) else [math.nan] * len(columns)
        else:
            row.append(math.nan if value is None else value)
    return row


class Curves:
    """A run's best cost and SR, at each step where one of them changes, and at its last."""

    def __init__(self, steps: Iterable[Step] = ()) -> None:
        self._points: list[tuple[float, ...]] = []
        for step in steps:
            self.add(step)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A Result that an earlier release pickled has `points` with no seconds, and its end."""
        if old := state.get("points"):
            old = [*old, (state["iterations"], *old[-1][1:])]
            state = {"_points": [(iteration, math.nan, best, sr) for iteration, best, sr in old]}
        vars(self).update(state)

    def add(self, step: Step) -> None:
        if len(self._points) > 1 and self._points[-1][2:] == self._points[-2][2:]:
            self._points.pop()  # it was there only as the last
        self._points.append((step.iteration, step.seconds, step.best.cost, step.sr))

    def column(self, name: str) -> list[float]:
        place = ("iteration", "seconds", "best", "sr").index(name)
        return [point[place] for point in self._points]


@dataclass(frozen=True)
class Result:
    """The outcome of a whole run. In a notebook it draws its routes."""

    cost: float
    routes: Routes
    iterations: int
    seconds: float

    def with_plot_data(self, instance: Instance, curves: Curves) -> "Result":
        """Keep what the pictures need. They are not fields, so that `asdict` stays plain data."""
        vars(self).update(_instance=instance, _curves=curves)
        return self

    def _repr_svg_(self) -> str | None:
        instance = vars(self).get("_instance")
        if instance is None:
            return None
        caption = f"{instance.name:.28}: distance {format_number(self.cost)}"
        return svg_of(caption, instance.positions, instance.is_tsp, self.routes)
