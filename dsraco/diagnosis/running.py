"""Running an algorithm for a diagnosis, or reading its saved output."""

import time
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from itertools import count

import numpy as np

from dsraco.diagnosis.observed import Observations, ObservedRun
from dsraco.errors import InputError
from dsraco.problem.generator import generate, generate_tsp
from dsraco.problem.instance import Instance
from dsraco.solver.algorithms import Shows
from dsraco.solver.iteration import Iteration
from dsraco.solver.own.output import OutputError
from dsraco.solver.own.program import SEEDS
from dsraco.solver.own.saved import SavedOutput
from dsraco.solver.own.search import iterations_of
from dsraco.solver.own.tours import TidyIteration, tidy, tidy_all, tour_fault
from dsraco.solver.own.waiting import POLL_SECONDS, Hang
from dsraco.solver.parameters import OPERATORS
from dsraco.solver.params import Params
from dsraco.solver.run import Run, data_for, load_kernels
from dsraco.solver.runtime.clock import Clock

# No two explanations predict the same numbers with these. The ants are few, so that many legs stay
# unused, and never more than the cities. α and β are whole, since some programs read them so, and
# not 0, since 0⁰ = 1 breaks a correct program that sets the weights of visited cities to 0.
BASE = {"ants": 8, "iterations": 40, "alpha": 1, "beta": 3, "rho": 0.3}
WIDE = {"ants": 30, "iterations": 8, "alpha": 1, "beta": 3, "rho": 0.15}
OTHER_ALPHA, OTHER_BETA = 2, 5
CITIES, WIDE_CITIES = 24, 30
_SHORT_ITERATIONS = 3
_RUN_SECONDS, _FEWEST_ITERATIONS = 2.5, 5  # a slow run is cut short, but not below this many
_CLOCK_TICK = 1.1  # seconds; a seed from a clock that counts seconds has changed by then
_MOST_ITERATIONS, _MOST_NUMBERS = 100, 2_000_000  # that are kept of one run


def can_observe(params: Params) -> bool:
    """Our own algorithms can be run so too, if nothing changes a tour after its ant."""
    is_changed = any(map(params.uses, (*OPERATORS, "reduction"))) or params.uses_local_search
    return bool(params.entry.producer) or (params.shows(Shows.TOURS) and not is_changed)


def observe(
    params: Params, instance: Instance | None, seed: int, yield_turn: Callable[[], None] | None
) -> Observations:
    """On `instance`, or else on small TSPs; or on CVRPs, if it cannot solve those."""
    if not can_observe(params):
        raise InputError(
            f"{params.entry.label} cannot be diagnosed: it does more than build tours and deposit."
        )
    runner = _Runner(params, seed, Clock(on_yield=yield_turn))
    if instance:
        return runner.observe(instance, instance)
    seen = runner.observe(
        generate_tsp(CITIES, seed=2 * seed), generate_tsp(WIDE_CITIES, seed=2 * seed + 1)
    )
    if _may_need_a_depot(seen.base):
        small, wide = (generate(n - 1, route_size=8, seed=seed) for n in (CITIES, WIDE_CITIES))
        with_depot = runner.observe(small, wide)
        first = with_depot.base.iterations[:1]
        if first and not any(tour_fault(tour, small, first[0].first) for tour in first[0].tours):
            return with_depot
    return seen


def _may_need_a_depot(run: ObservedRun) -> bool:
    """A program for the CVRP fails on a TSP, or takes its first city for a depot."""
    if not run.iterations:
        return not run.has_hung
    return any((tour == 0).sum() > 1 for each in run.iterations for tour in each.tours)


class _Runner:
    """Does the runs of one diagnosis. After one has failed, it starts no more."""

    def __init__(self, params: Params, seed: int, clock: Clock) -> None:
        self.params, self.clock, self.failure = params, clock, ""
        self.seed = (1000 * seed + 7) % SEEDS  # unlike any seed that a program may have fixed

    def observe(self, small: Instance, wide: Instance) -> Observations:
        self.failure = ""
        seen, ended = Observations(self._run(small)), time.monotonic()
        told = seen.base.told
        seen.other_alpha = self._further(small, alpha=OTHER_ALPHA) if "alpha" in told else None
        seen.other_beta = self._further(small, beta=OTHER_BETA) if "beta" in told else None
        seen.wide = self._further(wide, None, seed=self.seed + 1, **WIDE)
        if "seed" in told:
            seen.other_seed = self._further(small, _SHORT_ITERATIONS, seed=self.seed + 2)
        is_users = self.params.entry.producer and not self.failure
        while is_users and time.monotonic() < ended + _CLOCK_TICK:
            self.clock.yield_turn()
            time.sleep(POLL_SECONDS)
        seen.again = self._further(small, _SHORT_ITERATIONS)
        seen.failure = self.failure
        return seen

    def _further(
        self, instance: Instance, most: int | None = None, **values: float
    ) -> ObservedRun | None:
        run = None if self.failure else self._run(instance, most, **values)
        return run if run and run.iterations else None

    def _run(self, instance: Instance, most: int | None = None, **changes: float) -> ObservedRun:
        """With `most`, it is told the usual iterations, but ended after that many."""
        entry, values = self.params.entry, {"seed": self.seed, **BASE, **changes}
        values = {name: value for name, value in values.items() if self.params.applies(name)}
        told = {name: x for name, x in values.items() if name != "seed" or entry.takes_seed}
        run, params = (
            ObservedRun(instance, instance.n + 1, told),
            self.params.changed(**values, time_limit=None, changes={}),
        )
        iterations = iterations_of if entry.producer else _built_in
        try:
            with closing(iterations(replace(instance, name=""), params, self.clock)) as given:
                _collect(run, given, most or int(values["iterations"]), _RUN_SECONDS)
        except InputError as error:
            self.failure, run.has_hung = str(error), isinstance(error.__cause__, Hang)
        if cities := _other_size(run):
            run.iterations.clear()
            self.failure = (
                f"'{entry.label}' gave tours of {cities} cities for an instance of {run.nodes}. "
                "Does it read the instance that it is given, with the number of its cities?"
            )
        return run


def _other_size(run: ObservedRun) -> int | None:
    """The size of the instance that its tours are right for, if that is plainly another one."""
    tours = [np.sort(tour) for each in run.iterations[:3] for tour in each.tours]
    if not tours or abs(len(tours[0]) - run.nodes) <= 1:
        return None
    are_whole = all(np.array_equal(tour, tours[0]) and (np.diff(tour) == 1).all() for tour in tours)
    return len(tours[0]) if are_whole else None


def _collect(run: ObservedRun, given: Iterator[TidyIteration], most: int, seconds: float) -> None:
    numbers, began = 0, None
    for iteration in given:
        run.iterations.append(iteration)
        began = began or time.monotonic()  # the time that it takes to start does not count
        numbers += run.nodes * (run.nodes + len(iteration.tours))
        is_enough = numbers > _MOST_NUMBERS or time.monotonic() > began + seconds
        if len(run.iterations) >= (min(most, _FEWEST_ITERATIONS) if is_enough else most):
            return


def _built_in(
    instance: Instance, params: Params, clock: Clock
) -> Generator[TidyIteration, None, None]:
    """One of our colonies, as if it printed its tours and its pheromone."""
    load_kernels(params.entry.built_in.name)
    run, ants = Run(data_for(instance, params), params, clock), params.colony_size(instance.n)
    for iteration in count(1):
        walks = run.search.walks(iteration, instance.n, range(ants))
        run.advance()
        yield tidy(Iteration(walks, None, run.pheromone.tau), instance.n + 1, first=0)


def read_saved(
    output: SavedOutput, instance: Instance | None, told: Mapping[str, float]
) -> Observations:
    if instance:
        output.check_fits(instance)
    run = ObservedRun(instance, instance.n + 1 if instance else output.nodes, told)
    try:
        _collect(run, tidy_all(output.iterations(run.nodes), run.nodes), _MOST_ITERATIONS, np.inf)
    except OutputError as error:
        return Observations(run, True, failure=f"The program behind {output.label} {error}.")
    return Observations(run, is_saved=True)
