"""Simulated annealing with restarts, in bursts of a few thousand steps."""

import math
from itertools import cycle
from typing import NamedTuple

import numpy as np

from dsraco.solver.aco.split import write_walk
from dsraco.solver.params import Params
from dsraco.solver.plus import chain as kernels
from dsraco.solver.plus.chain import ChainInput
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.steps import WALK, Elite

# Factors for an anneal's length and first temperature, used in rotation, since no one pair suits
# every instance. A low temperature keeps more of the ant's solution.
SCHEDULES = ((1.0, 1.0), (0.25, 0.35), (0.25, 1.0), (0.5, 0.35), (0.25, 0.35))
_ANT_WORK = 3e4  # whole-tour ants are limited to about this many candidates an anneal


class ScoredSolution(NamedTuple):
    """A solution and what it is sorted by: its distance, plus a penalty for extra routes."""

    penalised_cost: float
    elite: Elite


def scored(data: ProblemData, walk: np.ndarray, cost: float, origin: str) -> ScoredSolution:
    extra = max(0, len(walk) - len(data.demand) - data.fleet)
    surcharge = extra * 2 * len(data.demand) * max(data.longest, data.shortest)
    return ScoredSolution(cost + surcharge, Elite(walk.astype(WALK).tobytes(), cost, origin, 0))


class Annealer:
    """Sets one chain's temperature, and restarts it from an ant's solution when it has cooled."""

    def __init__(self, shared: ChainInput, params: Params, number: int) -> None:
        self.shared, self.params, self.n = shared, params, len(shared.data.demand) - 1
        self.chain = kernels.new_chain(shared.data, shared.tuning)
        kernels.seed_chain(self.chain.ant.stream, params.seed, number)
        self._schedules = cycle(SCHEDULES)
        self.length = self.hot = 0.0  # this anneal's steps and first temperature
        self.phase = 1.0  # how far this anneal has cooled, 0 to 1
        self.solutions: list[ScoredSolution] = []  # of the last burst
        self.ant_mean = 0.0  # likewise
        self._last_feasible: Elite | None = None  # this anneal's latest feasible solution
        self._infeasible_steps = 0  # the steps since then
        self._walk = np.zeros(2 * self.n + 1, NODE)

    def burst(self, steps: int, steps_left: float, sr: int) -> None:
        """Run the ants, then take `steps` of the `steps_left` that the budget has."""
        self.solutions = []
        if self.phase >= 1:
            self._restart(sr)
        rest = (1 - self.phase) * self.length
        last = steps_left < rest + self.length / 2  # the last anneal takes all that is left
        cooled = steps / steps_left * (1 - self.phase) if last else steps / self.length
        hot, cold = self._temperature(self.phase), self._temperature(self.phase + cooled)
        self.phase += cooled
        tuning, state = self.shared.tuning, self.chain.state
        ants = self.params.ants or int(tuning.ant_share * steps / tuning.repairs)
        ants = min(ants, steps // tuning.repairs)
        state["best"], state["ant_total"] = math.inf, 0.0
        kernels.rewire_with_ants(self.chain, self.shared, ants, sr, hot)
        kernels.anneal(self.chain, self.shared, max(1, steps - ants * tuning.repairs), hot, cold)
        self.ant_mean = float(state["ant_total"][0]) / max(ants, 1)
        self._infeasible_steps += steps
        if state["best"][0] < math.inf:
            length, cost, feasible = kernels.read_walk(
                self.shared.data, self.chain.best, self._walk
            )
            if feasible:
                self.solutions.append(scored(self.shared.data, self._walk[:length], cost, "anneal"))
                self._last_feasible, self._infeasible_steps = self.solutions[-1].elite, 0
        if self._infeasible_steps > tuning.patience * self.n + 2 * steps:
            self._return_to_feasible()

    def _return_to_feasible(self) -> None:
        """Too mild a penalty can empty a whole route into the others, which takes long to undo."""
        state = self.chain.state
        state["floor"] = 1.2 * state["penalty"]
        self._infeasible_steps = 0
        if self._last_feasible:
            kernels.load_walk(self.chain, self.shared, self._last_feasible.nodes.astype(NODE))

    def _temperature(self, phase: float) -> float:
        hot, cold = self.hot, self.shared.tuning.cold
        return self.shared.data.spacing * hot * (cold / hot) ** min(phase, 1)

    def _restart(self, sr: int) -> None:
        tuning, (length, heat) = self.shared.tuning, next(self._schedules)
        self.length = max(3000, length * tuning.anneal * self.n**3)
        self.hot = max(heat * tuning.hot * self.n**0.5, tuning.cold)
        self.solutions, self.phase = [self._best_ant(sr)], 0.0
        self._last_feasible, self._infeasible_steps, self.chain.state["floor"] = None, 0, 0.0
        kernels.load_walk(self.chain, self.shared, self.solutions[0].elite.nodes.astype(NODE))

    def _best_ant(self, sr: int) -> ScoredSolution:
        """Ants build whole solutions along the trails, exactly as the paper's do."""
        data, choice, solutions = self.shared.data, self.shared.choice, []
        tour, route_starts = np.zeros(self.n, NODE), np.zeros(self.n, np.bool_)
        for _ in range(max(1, min(10, int(_ANT_WORK / self.n / sr)))):
            cost = kernels.build_ant(self.chain.ant, data, choice, sr, tour, route_starts)
            walk = self._walk[: write_walk(tour, route_starts, self._walk)]
            solutions.append(scored(data, walk, cost, "ant"))
        return min(solutions, key=lambda solution: solution.penalised_cost)
