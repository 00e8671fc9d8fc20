"""Running the solver: `iterate` for each step, `solve` for the result."""

from collections import deque
from collections.abc import Generator
from functools import cache
from typing import Protocol

import numpy as np

from dsraco.errors import InputError, NoSolutionError
from dsraco.problem.instance import Instance
from dsraco.problem.solution import faults
from dsraco.solver import paper
from dsraco.solver.crew import Crew
from dsraco.solver.inspection import replay_ant
from dsraco.solver.network import network_of
from dsraco.solver.params import Params
from dsraco.solver.plus import search as plus
from dsraco.solver.plus.tuning import Tuning
from dsraco.solver.runtime.jit import NotCompiled, cached_only
from dsraco.solver.steps import Result, Step
from dsraco.solver.trails import Trails


class Observer(Protocol):
    """The app's way into a run. It is not part of the public interface."""

    def take_turn(self) -> None:
        """Called every few milliseconds; see `Crew`."""

    def see_trails(self, iteration: int, tau: np.ndarray) -> None:
        """Called with the live pheromone matrix after each iteration's update."""


def iterate(
    instance: Instance,
    params: Params | None = None,
    *,
    threads: int = 1,
    _observer: Observer | None = None,
) -> Generator[Step, None, None]:
    """A lazy generator of one Step an iteration. Bad arguments are refused at once.

    The clock covers set-up and search. It stands still during compilation, and while the
    caller holds a step.
    """
    params = Params() if params is None else params
    if not isinstance(instance, Instance) or not isinstance(params, Params):
        raise InputError("Pass an Instance, as read_instance returns it, and then a Params.")
    instance.check_fleet(params.vehicles)
    crew = Crew(threads, _observer.take_turn if _observer else None)
    return _steps(instance, params, crew, _observer)


def solve(instance: Instance, params: Params | None = None, *, threads: int = 1) -> Result:
    """Run to the end. Raises NoSolutionError if nothing within the fleet limit was found."""
    (last,) = deque(iterate(instance, params, threads=threads), maxlen=1)
    return result_of(instance, params or Params(), last)


def result_of(instance: Instance, params: Params, last: Step) -> Result:
    """The result of a run that ended with `last`, after the feasibility check (§3.4, vi)."""
    if not last.feasible:
        raise NoSolutionError(
            f"No solution with at most {params.vehicles} vehicles was found; the closest uses "
            f"{last.best.vehicles}. Allow another vehicle, search longer, or try dsraco-plus."
        )
    if found := faults(instance, last.best.routes, params.vehicles, last.best.cost):
        raise RuntimeError(f"The solver made a wrong solution: {found[0]}")
    return Result(last.best.cost, last.best.routes, last.iteration, last.seconds)


def _steps(
    instance: Instance, params: Params, crew: Crew, observer: Observer | None
) -> Generator[Step, None, None]:
    load_kernels(params.plus)
    with crew:
        network = network_of(instance, params.vehicles)
        trails = Trails(network, params)
        for step in (plus if params.plus else paper).search(network, trails, params, crew):
            with crew.off_the_clock():
                if observer:
                    observer.see_trails(step.iteration, trails.tau)
                yield step
            if step.progress >= 1:
                return


@cache
def load_kernels(for_plus: bool) -> None:
    """Compile one algorithm's kernels, or load them from disk, by solving a toy."""
    toy = Instance("toy", 2, np.array([0.0, 1, 1, 1]), np.array([[0.0, 0], [0, 3], [4, 3], [4, 0]]))
    network = network_of(toy, None)
    crew = Crew()
    if for_plus:
        params, tuning = Params(algorithm="dsraco-plus"), Tuning(partition_every=0)
        next(plus.search(network, Trails(network, params), params, crew, tuning))
    else:
        for params in (Params(), Params(algorithm="aco")):
            next(paper.search(network, Trails(network, params), params, crew))
        replay_ant(Trails(network, params), 1, 3, 0)


def is_compiled(for_plus: bool) -> bool:
    """Load the kernels if the cache holds them all, and say whether it did."""
    try:
        with cached_only():
            load_kernels(for_plus)
    except NotCompiled:
        return False
    return True
