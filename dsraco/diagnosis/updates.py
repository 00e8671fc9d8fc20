"""The printed pheromone as a series of updates, each with the tours that led to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np

from dsraco.diagnosis.observed import ObservedRun, spaced_out
from dsraco.solver.own.rules import wrong_pheromone
from dsraco.solver.own.tours import both_ways, unused_triangle

_MOST_DECIMALS, _MOST_DIGITS = 12, 9  # more are as good as exact
_SINGLE_PRECISION, _DOUBLE_PRECISION = 1e-6, 1e-10  # a share, after a few operations
_SAMPLE = 4000  # values from which the number of printed digits is found


@dataclass(eq=False)
class PrintedTau:
    """τ after one iteration. All matrices are (nodes, nodes)."""

    iteration: int
    tau: np.ndarray
    error: np.ndarray  # by how much printing and rounding may have changed each value
    walks: list[np.ndarray]
    costs: np.ndarray
    best_walk: np.ndarray  # so far
    crossings: np.ndarray  # by this iteration's ants; either way, on a symmetric instance
    on_best: np.ndarray  # the legs of the best tour so far, and of this iteration's
    unused: np.ndarray  # the legs that no ant has driven in any iteration so far

    @cached_property
    def legs(self) -> np.ndarray:
        return ~np.eye(len(self.tau), dtype=bool)

    @cached_property
    def idle(self) -> np.ndarray:
        """The legs that no usual rule deposits on in this iteration."""
        return self.legs & (self.crossings == 0) & ~self.on_best

    @cached_property
    def at_lowest(self) -> np.ndarray:
        """A lower limit may hold these legs."""
        return self.legs & (self.tau <= self.tau[self.legs].min() + self.error)

    @cached_property
    def at_highest(self) -> np.ndarray:
        return self.legs & (self.tau >= self.tau[self.legs].max() - self.error)

    @property
    def is_uniform(self) -> bool:
        return not np.ptp(self.tau[self.legs])


@dataclass(eq=False)
class Update:
    before: PrintedTau
    after: PrintedTau

    def gain(self, kept: "KeptShare") -> tuple[np.ndarray, np.ndarray]:
        """What each leg has beyond the share that evaporation left, and the error of that."""
        before, after = self.before, self.after
        error = after.error + kept.value * before.error + kept.error * before.tau
        return after.tau - kept.value * before.tau, error


@dataclass(frozen=True)
class KeptShare:
    """The share of its pheromone that an idle leg keeps in one iteration."""

    value: float
    error: float


@dataclass(eq=False)
class PheromoneLog:
    trails: list[PrintedTau]
    why_none: str = ""
    nonsense: str = ""  # the first τ that is negative, infinite or NaN, in words
    is_triangle: bool = False
    is_early: bool = False  # whether τ is printed before the update

    @cached_property
    def updates(self) -> list[Update]:
        return [Update(a, b) for a, b in pairwise(self.trails) if b.iteration == a.iteration + 1]

    def first_update(self, kept: KeptShare) -> list[Update]:
        """That of iteration 1, if most unused legs are equal and so tell what τ₀ was.

        With a small τ₀, the ants try new legs in no later iteration.
        """
        after = self.trails[0]
        unused = after.tau[after.unused]
        if after.iteration > 1 or not len(unused) or np.mean(unused == np.median(unused)) <= 0.5:
            return []
        leg = np.flatnonzero(after.tau == np.median(unused))[0]
        tau, error = (np.full_like(x, x.flat[leg] / kept.value) for x in (after.tau, after.error))
        tau[~after.legs] = 0
        return [Update(replace(after, iteration=0, tau=tau, error=error, unused=after.legs), after)]


_logs: WeakKeyDictionary[ObservedRun, PheromoneLog] = WeakKeyDictionary()


def pheromone_of(run: ObservedRun) -> PheromoneLog:
    if run not in _logs:
        _logs[run] = _read(run)
    return _logs[run]


def legs_of(walks: Sequence[np.ndarray], nodes: int, either_way: bool) -> np.ndarray:
    """How often these walks drive each leg."""
    numbers = np.concatenate([walk[:-1] * nodes + walk[1:] for walk in walks])
    counts = np.bincount(numbers, minlength=nodes**2).reshape(nodes, nodes)
    return counts + counts.T if either_way else counts


def _read(run: ObservedRun) -> PheromoneLog:
    legs, either_way = ~np.eye(run.nodes, dtype=bool), run.is_symmetric is not False
    given = enumerate((each.tau for each in run.iterations), start=1)
    printed = {number: np.where(legs, tau, 0) for number, tau in given if tau is not None}
    if not printed:
        return PheromoneLog([], "Print a `tau` line in each iteration.")
    uneven = [tau for tau in printed.values() if not np.array_equal(tau, tau.T)]
    is_triangle = bool(
        either_way and uneven and all(unused_triangle(x) is not None for x in uneven)
    )
    printed = {k: both_ways(tau) if is_triangle else tau for k, tau in printed.items()}
    for number, tau in printed.items():
        if found := wrong_pheromone(tau, "τ"):
            return PheromoneLog(
                [], "It needs a τ that makes sense.", f"Iteration {number} has {found}"
            )
    if not any(tau.any() for tau in printed.values()):
        return PheromoneLog([], "Every τ is printed as 0. Print more digits, of a float.")
    is_early = _is_printed_early(run, printed)
    printed = {k - 1: tau for k, tau in printed.items() if k > 1} if is_early else printed
    decimal, digits, share = _precision(np.array(list(printed.values())))
    trails, unused, best_cost, best_walk = [], legs, np.inf, run.walks[0][0]
    for number, (walks, costs) in enumerate(zip(run.walks, run.costs, strict=True), start=1):
        crossings = legs_of(walks, run.nodes, either_way)
        unused, shortest = unused & (crossings == 0), walks[int(np.argmin(costs))]
        if costs.min() < best_cost:
            best_cost, best_walk = costs.min(), shortest
        if number in printed:
            tau = printed[number]
            on_best = legs_of([best_walk, shortest], run.nodes, either_way) > 0
            last_digit = 10.0 ** (np.floor(np.log10(np.maximum(tau, 1e-300))) + 1 - digits)
            error = np.maximum(decimal, last_digit) / 2 + share * tau
            parts = walks, costs, best_walk, crossings, on_best, unused
            trails.append(PrintedTau(number, tau, error, *parts))
    return PheromoneLog(trails, is_triangle=is_triangle, is_early=is_early)


def _is_printed_early(run: ObservedRun, printed: dict[int, np.ndarray]) -> bool:
    """The first τ is still even, and the second shows the first tours and not its own."""
    legs = ~np.eye(run.nodes, dtype=bool)
    if not (1 in printed and 2 in printed and not np.ptp(printed[1][legs])):
        return False
    values, counts = np.unique(printed[2][legs], return_counts=True)
    changed = legs & (printed[2] != values[counts.argmax()])
    first, second = (legs_of(walks, run.nodes, True) > 0 for walks in run.walks[:2])
    return bool(first[changed].all() and not second[changed].all())


def _precision(matrices: np.ndarray) -> tuple[float, int, float]:
    """The last printed decimal, the count of printed digits, and the error of the arithmetic."""
    values = np.unique(matrices[matrices > 1e-290])
    values = values[spaced_out(len(values), _SAMPLE)]

    def fewest_decimals(numbers: np.ndarray, most: int) -> int | None:
        are_whole = (np.allclose(numbers.round(k), numbers, 1e-13, 0) for k in range(most + 1))
        return next((k for k, is_whole in enumerate(are_whole) if is_whole), None)

    decimals = fewest_decimals(values, _MOST_DECIMALS)
    after_first = fewest_decimals(values / 10.0 ** np.floor(np.log10(values)), _MOST_DIGITS - 1)
    with np.errstate(over="ignore"):
        is_single = after_first is not None or np.array_equal(values.astype(np.float32), values)
    return (
        0.0 if decimals is None else 10.0**-decimals,
        17 if after_first is None else after_first + 1,
        _SINGLE_PRECISION if is_single else _DOUBLE_PRECISION,
    )
