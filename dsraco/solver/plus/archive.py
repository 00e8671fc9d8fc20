"""What DSRACO+ remembers: the best solutions, and a pool of routes to recombine."""

import math

import numpy as np

from dsraco.solver.census import legs_apart
from dsraco.solver.colony import Generation
from dsraco.solver.network import NODE, Network
from dsraco.solver.plus.annealer import Annealer, Find, find_of
from dsraco.solver.plus.partition import recombine
from dsraco.solver.plus.pool import harvest, new_pool
from dsraco.solver.plus.tuning import Tuning
from dsraco.solver.steps import walk_of


class Archive:
    def __init__(self, network: Network, tuning: Tuning, elites: int) -> None:
        self.network, self.tuning, self.elites = network, tuning, elites
        nodes = len(network.demand)
        self.best: Find | None = None
        self._pool = new_pool() if tuning.columns and nodes <= tuning.pool_nodes else None
        self._prices, self._links = np.zeros(nodes), np.zeros((2, nodes), NODE)
        self._finds: list[Find] = []  # this iteration's
        self._recent: list[Find] = []  # the last iterations' bests, newest first
        self._ant_costs: list[float] = []
        self._steps = 0  # since the last recombination

    def collect(self, annealer: Annealer, steps: int) -> None:
        """Take in a burst's finds and routes."""
        self._add(annealer.finds)
        self._ant_costs.append(annealer.ant_mean)
        self._steps += steps
        if self._pool:
            harvest(self._pool, self.network, annealer.chain.samples, annealer.chain.merits)

    def recombine(self) -> None:
        """Now and then, look for a better solution among the pooled routes."""
        if not self._pool or not self.best or self._steps < self.tuning.partition_every:
            return
        self._steps = 0
        if self.best.rank != self.best.elite.cost:  # beyond the fleet: nothing to beat yet
            return
        if routes := recombine(self._pool, self.network, self.tuning, self._prices, self.best.rank):
            walk = np.array(walk_of(routes))
            cost = math.fsum(self.network.distance[walk[:-1], walk[1:]])
            self._add([find_of(self.network, walk, cost, "partition")])

    def generation(self) -> Generation:
        """End an iteration. Its elites are the best so far and the latest iterations' bests."""
        assert self.best is not None
        if self._finds:
            self._recent = [min(self._finds, key=_rank), *self._recent[: self.elites - 1]]
        latest, best = self._recent[0].elite, self.best.elite
        elites = sorted([self.best, *self._recent[: self.elites - 1]], key=_rank)
        walks = latest.nodes.astype(NODE), best.nodes.astype(NODE)
        diversity = legs_apart(*walks, self.network.symmetric, self._links)
        mean = sum(self._ant_costs) / len(self._ant_costs)
        self._finds, self._ant_costs = [], []
        return Generation(
            tuple(find.elite for find in elites), self.best.rank, latest.cost, mean, diversity, ()
        )

    def _add(self, finds: list[Find]) -> None:
        self._finds += finds
        for find in finds:
            if self.best is None or find.rank < self.best.rank:
                self.best = find


def _rank(find: Find) -> float:
    return find.rank
