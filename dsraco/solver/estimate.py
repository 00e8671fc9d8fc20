"""What a run will cost in time and memory, before it starts."""

from collections.abc import Sequence

from dsraco.problem.instance import Instance
from dsraco.solver.algorithms import Shows
from dsraco.solver.params import Params
from dsraco.solver.runtime import calibration
from dsraco.solver.steps import Step

LONG_SECONDS = 60  # a run longer than this is announced before it starts
_SET_UP_SECONDS, _EDGE_SECONDS = 1e-3, 2e-8  # before the first iteration: once, and for each edge
_NODE_BYTES, _OTHER_BYTES = 4000, 4_000_000  # for each node if there is no matrix, and once


def iteration_seconds(instance: Instance, params: Params) -> float:
    """The search's own rough figure, which is the same on every machine."""
    return params.entry.search.iteration_nanoseconds(instance, params) * 1e-9


def estimated_seconds(instance: Instance, params: Params) -> float:
    """On one thread, going by the runs that this machine has done."""
    if params.iteration_limit is None:
        return params.time_limit or 0.0
    seconds = _rough_seconds(instance, params) * calibration.factor(_kinds_of(instance, params))
    return min(seconds, params.time_limit or seconds)


def note_speed(instance: Instance, params: Params, last: Step) -> None:
    """Learn from a run on one thread that has ended, unless a time limit cut it short."""
    if last.iteration == params.iteration_limit and not params.entry.is_saved:
        kinds = _kinds_of(instance, params)
        own_kinds = kinds[-1:] if params.entry.source else kinds  # a user's code may be very slow
        calibration.record(own_kinds, _rough_seconds(instance, params), last.seconds)


def _rough_seconds(instance: Instance, params: Params) -> float:
    set_up = _SET_UP_SECONDS + _EDGE_SECONDS * instance.n**2
    stages = params.stage_lengths(params.iteration_limit or 0)
    return set_up + sum(length * iteration_seconds(instance, each) for length, each in stages)


def _kinds_of(instance: Instance, params: Params) -> list[str]:
    """The kinds of run that this one is among, from the widest to the narrowest."""
    size = f"up to {2 ** instance.n.bit_length()} nodes"
    alike = f"{params.algorithm}, {params.value('local_search')}, {size}"
    return ["all", params.entry.search.__name__, alike]


def is_quick(instance: Instance, settings: Sequence[Params]) -> bool:
    """Whether the runs are short enough to start automatically."""
    return sum(estimated_seconds(instance, params) for params in settings) <= LONG_SECONDS


def estimated_bytes(instance: Instance, params: Params) -> int:
    """The solver's matrices, and a little for the rest."""
    algorithm, n = params.entry, instance.n
    if algorithm.does_without_matrix(instance):
        return _NODE_BYTES * n + _OTHER_BYTES
    matrices = max(algorithm.search.matrices(instance, each) for _, each in params.stages())
    size = (8 * matrices + 2) * (n + 1) ** 2 + _OTHER_BYTES
    if params.uses("kept_population"):  # the population, and a checkpoint's copy of it
        size += 2 * 3 * n * params.colony_size(n)
    if algorithm.source and not algorithm.producer:
        # A user's rules may add a matrix η, and two copies of every solution.
        solutions = algorithm.search.iteration_solutions(instance, params) // params.value("rounds")
        size += 8 * (n + 1) ** 2 + (6 * n * solutions if params.shows(Shows.TOURS) else 0)
    return size
