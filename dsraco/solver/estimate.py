"""What a run will cost in time and memory, before it starts. Good to a factor of about two."""

from collections.abc import Sequence

from dsraco.problem.instance import Instance
from dsraco.solver.params import OPERATORS, Params

LONG_SECONDS = 60  # a run longer than this is announced before it starts


def iteration_seconds(instance: Instance, params: Params) -> float:
    return params.entry.search.iteration_nanoseconds(instance, params) * 1e-9


def estimated_seconds(instance: Instance, params: Params) -> float:
    """On one thread, and without the time of a user's own rules."""
    if params.iteration_limit is None:
        return params.time_limit or 0.0
    seconds = params.iteration_limit * iteration_seconds(instance, params)
    return min(seconds, params.time_limit or seconds)


def is_quick(instance: Instance, settings: Sequence[Params]) -> bool:
    """Whether the runs are short enough to start automatically."""
    return sum(estimated_seconds(instance, params) for params in settings) <= LONG_SECONDS


def estimated_bytes(instance: Instance, params: Params) -> int:
    """The solver's matrices, and a little for the rest."""
    algorithm, n = params.entry, instance.n
    size = (8 * algorithm.search.matrices(instance, params) + 2) * (n + 1) ** 2 + 4_000_000
    if params.uses("kept_population"):  # the population, and a checkpoint's copy of it
        size += 2 * 3 * n * params.colony_size(n)
    if algorithm.base:  # a user's rules may add a matrix η, and two copies of every solution
        variants = 1 + sum(map(params.uses, OPERATORS)) * params.neighbours
        solutions = params.colony_size(n) * variants if algorithm.search.BUILDS_COLONY else 0
        size += 8 * (n + 1) ** 2 + 6 * n * solutions
    return size


def duration_text(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"
