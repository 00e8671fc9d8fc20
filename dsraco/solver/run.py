"""The main loop. `Run.advance` does one iteration, for solving, rewinding and inspecting alike."""

import copy
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from dataclasses import replace
from functools import cache, cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from dsraco.errors import InputError, NoSolutionError
from dsraco.problem.instance import Instance
from dsraco.problem.solution import faults
from dsraco.solver.aco.choice_info import savings
from dsraco.solver.aco.rules.base import UpdateRule
from dsraco.solver.algorithms import Shows, find
from dsraco.solver.estimate import note_speed
from dsraco.solver.incumbent import Incumbent
from dsraco.solver.params import Params
from dsraco.solver.pheromone import NeighbourPheromone, Pheromone
from dsraco.solver.problem_data import ProblemData, plane_data, problem_data
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.runtime.jit import is_interpreting
from dsraco.solver.runtime.workers import Workers, check_threads
from dsraco.solver.search import IterationResult, Population, Search, SearchContext, SearchEnded
from dsraco.solver.steps import Curves, Result, Step

TOY = Instance("toy", 2, np.array([0.0, 1, 1, 1]), np.array([[0.0, 0], [0, 3], [4, 3], [4, 0]]))
_TOY_TSP = Instance.tsp("toy", np.arange(80.0).reshape(40, 2) ** 2 % 41)


class Checkpoint(NamedTuple):
    """All that a run carries from one iteration to the next."""

    iteration: int
    tau: np.ndarray
    population: Population
    rule: UpdateRule
    incumbent: Incumbent

    def bytes_held(self) -> int:
        return sum(array.nbytes for array in (self.tau, *self.population))


class Run:
    """One run of one algorithm, from its start or from a checkpoint.

    `in_force` has the values for the next iteration. They differ from `params` after a change.
    """

    def __init__(
        self,
        data: ProblemData,
        params: Params,
        clock: Clock | None = None,
        workers: Workers | None = None,
        checkpoint: Checkpoint | None = None,
        instance: Instance | None = None,
    ) -> None:
        """Only a user's whole algorithm needs the `instance`."""
        self._instance = instance
        self.data, self.params, self.algorithm = data, params, params.entry
        self.clock, self.workers = clock or Clock(), workers or Workers()
        self.n, self.replays = len(data.demand) - 1, params.shows(Shows.REPLAY)
        if checkpoint:
            self.iteration, tau, self.population, self.rule, self.incumbent = _copied(checkpoint)
        else:
            self.iteration, self.incumbent = 0, Incumbent()
            self.rule = self.algorithm.update(data, params)
            edges = data.neighbours if len(data.points) else data.distance
            shape = edges.shape if params.shows(Shows.PHEROMONE) else (0, 0)
            tau = np.full(shape, self.rule.initial_trail())  # line 3
            self.population = self.algorithm.search.new_population(self.n, params)  # line 5
        kind = NeighbourPheromone if len(data.points) else Pheromone
        self.pheromone = kind(data, tau, self.rule.initial_trail())
        self._limit = params.iteration_limit
        self._take_up_changes()

    def advance(self, recorded: Step | None = None) -> Step:
        """One iteration of Algorithm 1.

        A replay passes the step that it repeats. That supplies SR, and spares building the ants
        again where the step holds all that the update needs.
        """
        self.iteration += 1
        sr = recorded.sr if recorded else self._space_reduction()  # line 10
        if recorded and self.can_skip_search(recorded):
            result = self.incumbent.result_from(recorded)
        else:
            result = self.search.build(self.iteration, sr)  # lines 7 to 16
        # Lines 20 to 22 come first here, because an update rule may use the new best.
        self.incumbent = self.incumbent.better_of(result)
        self.rule.update(self.pheromone, result, self.incumbent, self.iteration)  # lines 17 to 19
        step = self._step(sr, result)
        if self.iteration + 1 in self.params.changes:
            self._take_up_changes()
        return step

    def _take_up_changes(self) -> None:
        """The pheromone, the best solution and the rule's state stay. The search is made anew."""
        self.in_force = self.params.at(self.iteration + 1)
        self.rule = self.rule.with_params(self.in_force)
        self._reduces = self.in_force.uses("reduction")
        if before := vars(self).pop("search", None):
            self.search.evaluations = before.evaluations

    @cached_property
    def search(self) -> Search:
        state = self.in_force, self.pheromone, self.population, self.rule.needs()
        return self.algorithm.search(
            SearchContext(*state, self.workers, self.clock, self._instance)
        )

    def can_skip_search(self, recorded: Step) -> bool:
        """Whether a recorded step's elites are enough to repeat its update."""
        needs, search = self.rule.needs(), self.algorithm.search
        elites_suffice = recorded.feasible and not (needs.delta_tau or needs.solutions)
        changes_state = self.population or search.changes_trails(self.in_force)
        return (elites_suffice and not changes_state) or not self.replays

    def checkpoint(self) -> Checkpoint:
        state = self.pheromone.tau, self.population, self.rule, self.incumbent
        return _copied(Checkpoint(self.iteration, *state))

    def _space_reduction(self) -> int:
        if not self._reduces:
            return self.n
        # A time limit only cuts such a run short, unless it is a budget of CPU time.
        if self.replays and self._limit and not self.clock.counts_cpu:
            return self.algorithm.schedule(self.n, self.iteration / self._limit, self.in_force)
        return self.algorithm.schedule(self.n, self._progress(), self.in_force)

    def _progress(self) -> float:
        """The share spent of whichever budget runs out first."""
        by_count = self.iteration / self._limit if self._limit else 0.0
        return min(1.0, max(by_count, self.clock.share_spent))

    def _step(self, sr: int, result: IterationResult) -> Step:
        best, (branching, trail_range) = self.incumbent.solution, self.pheromone.branching()
        return Step(
            iteration=self.iteration,
            sr=sr,
            best=best,
            feasible=len(best.routes) <= self.data.fleet,
            iteration_best=result.best_cost,
            mean=result.mean_cost,
            seconds=self.clock.seconds,
            progress=self._progress(),
            diversity=result.diversity,
            improved=result.improved,
            elites=result.elites,
            checksum=0 if self.rule.REPEATABLE else self.pheromone.checksum(),
            branching=branching,
            trail_range=trail_range,
            trail_limits=self.rule.limits,
            restarts=self.rule.restarts,
        )


def _copied(checkpoint: Checkpoint) -> Checkpoint:
    tau, *population = (array.copy() for array in (checkpoint.tau, *checkpoint.population))
    return checkpoint._replace(
        tau=tau, population=tuple(population), rule=copy.copy(checkpoint.rule)
    )


def iterate(
    instance: Instance, params: Params | None = None, *, threads: int = 1
) -> Generator[Step, None, None]:
    """A lazy generator of one Step an iteration. Bad arguments are refused at once.

    The clock covers set-up and search. It stands still during compilation, and while the
    caller holds a step.
    """
    params = Params() if params is None else params
    if not isinstance(instance, Instance) or not isinstance(params, Params):
        raise InputError("Pass an Instance, as read_instance returns it, and then a Params.")
    instance.check_fleet(params.vehicles)
    return steps_of(instance, params, check_threads(threads))


def solve(instance: Instance, params: Params | None = None, *, threads: int = 1) -> Result:
    """Run to the end. Raises NoSolutionError if nothing within the fleet limit was found."""
    curves = Curves()
    for step in iterate(instance, params, threads=threads):
        curves.add(step)
    return result_of(instance, params or Params(), step).with_plot_data(instance, curves)


def steps_of(
    instance: Instance,
    params: Params,
    threads: int = 1,
    yield_turn: Callable[[], None] | None = None,
    observe: Callable[[Run, Step], None] | None = None,
    counts_cpu: bool = False,
    checkpoint: Checkpoint | None = None,
    seconds: float = 0.0,
) -> Generator[Step, None, None]:
    """`iterate`, with callbacks: `yield_turn` can pause or stop it, and `observe` sees steps.

    With a `checkpoint` it goes on from there, as a run that has already had `seconds`.
    """
    was_interpreted = is_interpreting()
    if not was_interpreted:
        load_kernels_for(instance, params)
    clock = Clock(params.time_limit, yield_turn, counts_cpu, seconds)
    unnamed = replace(instance, name="") if params.entry.producer else None
    with Workers(threads) as workers:
        run = Run(data_for(instance, params), params, clock, workers, checkpoint, unnamed)
        with closing(run.search), suppress(SearchEnded):
            while True:  # line 6
                step = run.advance()
                with clock.paused():
                    if observe:
                        observe(run, step)
                    yield step
                if step.progress >= 1:
                    break
    if threads == 1 and not was_interpreted:
        note_speed(instance, params, step)


def data_for(instance: Instance, params: Params) -> ProblemData:
    if params.entry.does_without_matrix(instance):
        return plane_data(instance)
    heuristic = params.entry.heuristic or (
        savings if params.uses_savings(instance.is_tsp) else None
    )
    eta = heuristic(replace(instance, name="")) if heuristic else None
    return problem_data(instance, params.vehicles, eta)


def result_of(instance: Instance, params: Params, last: Step) -> Result:
    """The result of a run that ended with `last`, after the check of eqs. 2 to 5 (step vi)."""
    if not last.feasible:
        plus = "" if params.entry.repairs_fleet else ", or try dsraco-plus"
        raise NoSolutionError(
            f"No solution with at most {params.vehicles} vehicles was found; the closest uses "
            f"{last.best.vehicles}. Allow another vehicle, or search longer{plus}."
        )
    if found := faults(instance, last.best.routes, params.vehicles, last.best.cost):
        raise RuntimeError(f"The solver made a wrong solution: {found[0]}")
    return Result(last.best.cost, last.best.routes, last.iteration, last.seconds)


def load_kernels(algorithm: str) -> None:
    """Compile all of a built-in algorithm's kernels, or load them from disk."""
    built_in = find(algorithm).built_in
    for values, tsp in product(built_in.search.WARM_UP, {False, not built_in.search.NEEDS_MATRIX}):
        _solve_toy(built_in.name, tuple(values.items()), tsp)


def load_kernels_for(instance: Instance, params: Params) -> None:
    """Only those that this run calls: the toy gets the run's own values."""
    built_in = params.entry.built_in
    # Only a search that can do without a matrix has kernels of its own for a TSP.
    tsp = instance.is_tsp and not built_in.search.NEEDS_MATRIX
    for (_, stage), values in product(params.stages(), built_in.search.WARM_UP):
        if not params.entry.source:  # a user's rule may need any kernel
            values = {name: stage.value(name) for name in values if stage.applies(name)}
        _solve_toy(built_in.name, tuple(values.items()), tsp)


@cache
def _solve_toy(algorithm: str, values: tuple[tuple[str, Any], ...], tsp: bool) -> None:
    params = Params(algorithm=algorithm, iterations=1, **dict(values))
    for data in [problem_data(_TOY_TSP), plane_data(_TOY_TSP)] if tsp else [data_for(TOY, params)]:
        run = Run(data, params)
        while run.advance().progress < 1:
            pass
