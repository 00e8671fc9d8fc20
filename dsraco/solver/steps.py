"""What a run reports: one Step an iteration, and a Result at the end."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from dsraco.problem.drawing import svg_of
from dsraco.problem.instance import Instance
from dsraco.problem.solution import Solution

Routes = tuple[tuple[int, ...], ...]
WALK = np.dtype("<u2")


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


@dataclass(frozen=True, slots=True)
class Step:
    """The state of a run after one iteration."""

    iteration: int
    sr: int
    best: Solution  # the best so far
    feasible: bool  # False while `best` has more routes than the fleet limit
    iteration_best: float
    mean: float  # of the ants' own solutions; in DSRACO+, each one's best in its last turn
    seconds: float
    progress: float  # the share of the budget that is spent, 0 to 1
    diversity: float  # the share of their legs in which two solutions differ, 0 to 1
    improved: tuple[float, ...]  # for each operator, the share of ants that it improved
    elites: tuple[Elite, ...]  # best first
    checksum: int = 0  # of the pheromone after a user's update rule, to check a replay against
    branching: float | None = None  # the λ-branching factor after the update, if it was recorded
    trail_range: tuple[float, ...] = ()  # the lowest and the highest τ between neighbours
    trail_limits: tuple[float, ...] = ()  # and the limits that the rule keeps them in, if any
    restarts: int = 0  # how often the trails have been reset so far


@dataclass
class Curves:
    """A run's best cost and SR against the iteration, at each point where one of them changes."""

    points: list[tuple[int, float, int]] = field(default_factory=list)
    iterations: int = 0

    def add(self, step: Step) -> None:
        self.iterations = step.iteration
        if not self.points or self.points[-1][1:] != (step.best.cost, step.sr):
            self.points.append((step.iteration, step.best.cost, step.sr))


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
        return svg_of(instance, Solution(self.routes, self.cost)) if instance else None
