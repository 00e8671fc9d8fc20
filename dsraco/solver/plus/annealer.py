"""Drives one chain through anneal after anneal, a burst at a time."""

import math
from itertools import cycle
from typing import NamedTuple

import numpy as np

from dsraco.solver.network import NODE, Network
from dsraco.solver.params import Params
from dsraco.solver.plus import chain as kernels
from dsraco.solver.plus.chain import World
from dsraco.solver.split import write_walk
from dsraco.solver.steps import WALK, Elite

# Anneals take turns at these shares of the full length and heat: no one schedule suits every
# instance. A cool one keeps more of what its ant took from the trails.
STYLES = ((1.0, 1.0), (0.25, 0.35), (0.25, 1.0), (0.5, 0.35), (0.25, 0.35))
_ANT_WORK = 3e5  # whole-tour ants are limited to about this many candidates an anneal


class Find(NamedTuple):
    """A solution and what it is sorted by: its distance, plus a fine if it breaks the fleet."""

    rank: float
    elite: Elite


def find_of(network: Network, walk: np.ndarray, cost: float, origin: str) -> Find:
    extra = max(0, len(walk) - len(network.demand) - network.fleet)
    fine = extra * 2 * len(network.demand) * max(network.longest, network.shortest)
    return Find(cost + fine, Elite(walk.astype(WALK).tobytes(), cost, origin, 0))


class Annealer:
    def __init__(self, world: World, params: Params, number: int) -> None:
        self.world, self.params, self.n = world, params, len(world.network.demand) - 1
        self.chain = kernels.new_chain(world.network, world.tuning)
        kernels.seed_chain(self.chain.ant.stream, params.seed, number)
        self._styles = cycle(STYLES)
        self.length = self.hot = 0.0  # this anneal's steps and first temperature
        self.phase = 1.0  # how far this anneal has cooled, 0 to 1
        self.finds: list[Find] = []  # of the last burst
        self.ant_mean = 0.0  # likewise
        self._safe: Elite | None = None  # this anneal's latest feasible solution
        self._astray = 0  # the steps since then
        self._walk = np.zeros(2 * self.n + 1, NODE)

    def burst(self, steps: int, steps_left: float, sr: int) -> None:
        """Send the ants, then take `steps` of the `steps_left` that the budget has."""
        self.finds = []
        if self.phase >= 1:
            self._restart(sr)
        rest = (1 - self.phase) * self.length
        last = steps_left < rest + self.length / 2  # if so, it stretches to the end of the budget
        cooled = steps / steps_left * (1 - self.phase) if last else steps / self.length
        hot, cold = self._temperature(self.phase), self._temperature(self.phase + cooled)
        self.phase += cooled
        tuning, state = self.world.tuning, self.chain.state
        ants = self.params.ants or int(tuning.ant_share * steps / tuning.repairs)
        ants = min(ants, steps // tuning.repairs)
        state["best"], state["ant_total"] = math.inf, 0.0
        kernels.send_ants(self.chain, self.world, ants, sr, hot)
        kernels.anneal(self.chain, self.world, max(1, steps - ants * tuning.repairs), hot, cold)
        self.ant_mean = float(state["ant_total"][0]) / max(ants, 1)
        self._astray += steps
        if state["best"][0] < math.inf:
            length, cost, fits = kernels.read_walk(self.world.network, self.chain.best, self._walk)
            if fits:
                self.finds.append(find_of(self.world.network, self._walk[:length], cost, "anneal"))
                self._safe, self._astray = self.finds[-1].elite, 0
        if self._astray > tuning.patience * self.n + 2 * steps:
            self._turn_back()

    def _turn_back(self) -> None:
        """Too mild a penalty can dissolve a whole route, which takes long to mend."""
        state = self.chain.state
        state["floor"] = 1.2 * state["penalty"]
        self._astray = 0
        if self._safe:
            kernels.load_walk(self.chain, self.world, self._safe.nodes.astype(NODE))

    def _temperature(self, phase: float) -> float:
        hot, cold = self.hot, self.world.tuning.cold
        return self.world.network.spacing * hot * (cold / hot) ** min(phase, 1)

    def _restart(self, sr: int) -> None:
        tuning, (length, heat) = self.world.tuning, next(self._styles)
        self.length = max(3000, length * tuning.anneal * self.n**3)
        self.hot = max(heat * tuning.hot * self.n**0.5, tuning.cold)
        self.finds, self.phase = [self._best_ant(sr)], 0.0
        self._safe, self._astray, self.chain.state["floor"] = None, 0, 0.0
        kernels.load_walk(self.chain, self.world, self.finds[0].elite.nodes.astype(NODE))

    def _best_ant(self, sr: int) -> Find:
        """Ants build whole solutions along the trails, exactly as the paper's do."""
        network, scent, finds = self.world.network, self.world.scent, []
        tour, opens = np.zeros(self.n, NODE), np.zeros(self.n, np.bool_)
        for _ in range(max(1, min(10, int(_ANT_WORK / self.n / sr / 10)))):
            cost = kernels.build_ant(self.chain.ant, network, scent, sr, tour, opens)
            walk = self._walk[: write_walk(tour, opens, self._walk)]
            finds.append(find_of(network, walk, cost, "ant"))
        return min(finds, key=lambda find: find.rank)
