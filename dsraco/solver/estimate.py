"""What a run will cost in time and memory, before it starts. Good to a factor of about two."""

from collections.abc import Sequence

from dsraco.problem.instance import Instance
from dsraco.solver.params import OPERATORS, Params
from dsraco.solver.reduction import space_reduction

_SAMPLES = 40
LONG_SECONDS = 60  # a run longer than this is announced before it starts
COUNTED_CHAINS = 2  # DSRACO+ runs this many chains when it counts iterations


def ant_work(n: int, route_size: float, sr: int, params: Params) -> float:
    """Nanoseconds for one ant and its neighbours, on a laptop core."""
    trials = sum(map(params.uses, OPERATORS)) * params.neighbours * params.rounds
    split = 2 * route_size if params.split == "optimal" else 0
    choices = min(sr, n) * (1 - min(sr, n) / n / 2)
    return n * (12 + n / 6 + 1.6 * choices + split + trials * (3 + split))


def plus_steps(n: int) -> int:
    """The search steps in one counted iteration of one DSRACO+ chain."""
    return max(2000, 15 * n)


def estimated_seconds(instance: Instance, params: Params) -> float:
    """On one thread."""
    n, iterations = instance.n, params.iteration_limit
    if iterations is None:
        return params.time_limit or 0.0
    work: float
    if params.plus:
        work = COUNTED_CHAINS * plus_steps(n) * (1200 + min(n, 1200)) + n * n
    else:
        sizes = (space_reduction(n, (k + 0.5) / _SAMPLES, params) for k in range(_SAMPLES))
        ant = sum(ant_work(n, n / instance.min_vehicles, sr, params) for sr in sizes) / _SAMPLES
        work = params.colony_size(n) * ant + n * n * (2 if params.alpha == 1 else 15) + 50_000
    seconds = iterations * work * 1e-9
    return min(seconds, params.time_limit or seconds)


def is_quick(instance: Instance, settings: Sequence[Params]) -> bool:
    """Whether the runs may start without the user's say."""
    return sum(estimated_seconds(instance, params) for params in settings) <= LONG_SECONDS


def estimated_bytes(instance: Instance, params: Params) -> int:
    """The solver's matrices, and a little for the rest."""
    matrices = 2 + (not instance.symmetric) if params.plus else 4 + (not params.uses("elitism"))
    return (8 * matrices + 2) * (instance.n + 1) ** 2 + 4_000_000


def duration_text(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"
