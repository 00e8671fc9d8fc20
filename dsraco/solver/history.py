"""The past of one run, in bounded memory: its steps, and its pheromone at any of them."""

import threading
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.solver.colony import Colony
from dsraco.solver.crew import Crew
from dsraco.solver.estimate import estimated_seconds
from dsraco.solver.network import Network, network_of
from dsraco.solver.packed import PackedSteps
from dsraco.solver.params import PAPER_ITERATIONS, Params
from dsraco.solver.reduction import space_reduction
from dsraco.solver.steps import Step
from dsraco.solver.trails import Trails, Update

MOST_STEPS = 4000
STEP_BYTES = 24_000_000
CHECKPOINT_BYTES = 8_100_000
TRAIL_CUSTOMERS = 1000  # a larger run keeps no pheromone
_PATIENCE = 1.0  # seconds that one rebuild may take


class History:
    """One thread adds to it while others read.

    When the steps outgrow their room, the early ones stay and every other later one goes.
    Pheromone is rebuilt from the nearest checkpoint: by the elites' deposits where they
    determine it, and otherwise by building the same ants again.
    """

    def __init__(self, instance: Instance, params: Params) -> None:
        self.instance, self.params, n = instance, params, instance.n
        self.steps = PackedSteps()
        self.last: Step | None = None
        self.thinnings = 0
        self._step_bytes = 700 + params.elites * (200 + 3 * n) + (40 if params.plus else 10) * n
        self.room = max(40, min(MOST_STEPS, STEP_BYTES // self._step_bytes))
        self._checkpoints: dict[int, np.ndarray] = {}
        self._checkpoint_room = CHECKPOINT_BYTES // (8 * (n + 1) ** 2)
        self._checkpoint_stride = 32 if params.uses("elitism") else 2
        self._latest: tuple[int, np.ndarray | None] = (0, None)  # the last rebuild
        self._lock = threading.Lock()

    @cached_property
    def network(self) -> Network:
        return network_of(self.instance, self.params.vehicles)

    def size(self) -> int:
        """About how many bytes it holds."""
        matrices = len(self._checkpoints) + (self._latest[1] is not None)
        return len(self.steps) * self._step_bytes + matrices * 8 * (self.instance.n + 1) ** 2

    def update_at(self, iteration: int, crew: Crew) -> Update | None:
        """The terms of that iteration's pheromone update, or None if they cannot be rebuilt."""
        reached, trails = self.trails_at(iteration - 1, crew)
        if reached != iteration - 1:
            return None
        trails.recording = True
        next(self._advance(trails, reached, iteration, crew), None)
        return trails.last_update

    def add(self, step: Step) -> None:
        with self._lock:
            self.last = step
            if self._keeps(step.iteration):
                self.steps.append(step)
            if len(self.steps) > self.room:
                self.thinnings += 1
                self.steps = self.steps.only(self._keeps)

    def close(self) -> None:
        """The run has ended: its last step is always kept."""
        with self._lock:
            if self.last and self.steps[-1].iteration < self.last.iteration:
                self.steps.append(self.last)

    def since(self, thinnings: int, count: int) -> tuple[int, int, list[Step]]:
        """What a reader who has `count` steps lacks: all of them, if they were thinned since."""
        with self._lock:
            first = min(count, len(self.steps)) if thinnings == self.thinnings else 0
            return self.thinnings, first, [self.steps[k] for k in range(first, len(self.steps))]

    def step_at(self, iteration: int) -> Step:
        """The latest kept step that is not after `iteration`."""
        steps = self.steps
        return steps[max(0, steps.count_up_to(iteration) - 1)]

    def see_trails(self, iteration: int, tau: np.ndarray) -> None:
        if self._checkpoint_room and iteration % self._checkpoint_stride == 0:
            kept = self._checkpoints | {iteration: tau.copy()}
            while len(kept) > self._checkpoint_room:
                self._checkpoint_stride *= 2
                kept = {k: kept[k] for k in kept if k % self._checkpoint_stride == 0}
            self._checkpoints = kept

    def trails_at(self, iteration: int, crew: Crew | None = None) -> tuple[int, Trails]:
        """The pheromone after `iteration`, or after the latest earlier one that is at hand."""
        known = [(0, None), self._latest, *self._checkpoints.items()]
        reached, tau = max((pair for pair in known if pair[0] <= iteration), key=lambda p: p[0])
        trails = Trails(self.network, self.params, tau)
        if self._rebuild_seconds(reached, iteration) <= _PATIENCE:
            reached = max(
                self._advance(trails, reached, iteration, crew or Crew()), default=reached
            )
            self._latest = reached, trails.tau.copy()
        return reached, trails

    def restore_checkpoints(self, crew: Crew) -> None:
        """Go through a run that came from a file, which holds no pheromone."""
        if self.last and self._checkpoint_room:
            trails = Trails(self.network, self.params)
            for iteration in self._advance(trails, 0, self.last.iteration, crew):
                self.see_trails(iteration, trails.tau)

    def _keeps(self, iteration: int) -> bool:
        return iteration <= self.room // 4 or iteration % 2**self.thinnings == 0

    def _rebuild_seconds(self, start: int, end: int) -> float:
        kept = self.steps.count_up_to(end) - self.steps.count_up_to(start)
        rebuilt = end - start - (kept if self.params.uses("elitism") else 0)
        one = estimated_seconds(self.instance, replace(self.params, iterations=1, time_limit=None))
        return rebuilt * one + (end - start) * 1e-9 * self.instance.n**2

    def _advance(self, trails: Trails, start: int, end: int, crew: Crew) -> Iterator[int]:
        """Update `trails` iteration by iteration, for as long as that is certain to be right."""
        params, colony = replace(self.params, time_limit=None), None
        for iteration in range(start + 1, end + 1):
            crew.breathe()
            step = self.step_at(iteration)
            kept = step.iteration == iteration
            if kept and params.uses("elitism"):
                trails.update(step.elites)
            elif params.plus:
                return
            else:
                colony = colony or Colony(trails.network, params, crew)
                progress = iteration / (params.iterations or PAPER_ITERATIONS)
                sr = space_reduction(colony.n, progress, params)
                generation = colony.generation(trails.scent(), iteration, sr)
                if kept and (generation.elites, generation.mean) != (step.elites, step.mean):
                    return  # a time limit cut that iteration short, or the file was edited
                trails.update(generation.elites, generation.laid)
            yield iteration
