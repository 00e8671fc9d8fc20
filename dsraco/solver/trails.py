"""Pheromone: its update (eq. 9), and the weights τ^α · η^β that ants choose by (eqs. 7, 8)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dsraco.solver.network import Network
from dsraco.solver.params import Params
from dsraco.solver.runtime.jit import brief_kernel, inlined, kernel
from dsraco.solver.steps import Elite

# τ stops here instead of underflowing, so that its logarithm always exists.
FAINTEST = 1e-290


class Scent(NamedTuple):
    """What an ant smells during one iteration."""

    weight: np.ndarray  # (n + 1, n + 1): τ^α · η^β, each row scaled to at most 1; or empty
    tau: np.ndarray  # (n + 1, n + 1)
    alpha: float
    beta: float


class Update(NamedTuple):
    """The terms of eq. 9 in one iteration, each as the kernels had it."""

    before: np.ndarray
    evaporated: np.ndarray
    delta_tau: np.ndarray
    after: np.ndarray


class Trails:
    """The pheromone matrix of one run."""

    def __init__(self, network: Network, params: Params, tau: np.ndarray | None = None) -> None:
        self.network, self.params = network, params
        self.tau = np.full(network.distance.shape, params.tau0) if tau is None else tau.copy()
        self._weight = self._sight = np.empty((0, 0))
        self.q, self.floor = params.q, FAINTEST
        self.recording = False
        self.last_update: Update | None = None
        if params.plus:  # deposits in proportion to the instance's scale, and a lower bound
            self.q, self.floor = params.q * len(self.tau) * network.spacing, params.tau0

    def scent(self) -> Scent:
        """DSRACO+ makes too few choices to repay a table of weights, so it gets none."""
        if not self.params.plus:
            if not self._weight.size:
                self._weight, self._sight = np.empty_like(self.tau), np.empty_like(self.tau)
                _fill_sight(self._sight, self.network, self.params.beta)
            _fill_weight(self._weight, self.tau, self._sight, self.params.alpha)
        return Scent(self._weight, self.tau, self.params.alpha, self.params.beta)

    def update(self, elites: Sequence[Elite], laid: np.ndarray | None = None) -> None:
        """Eq. 9: τ ← (1 − ρ) · τ + Σ Q / L, summed over the elites.

        When every ant deposits, `laid` already holds that sum and the elites add nothing.
        """
        before = self.tau.copy() if self.recording else None
        _evaporate(self.tau, self.params.rho, self.floor)
        if before is not None:
            self.last_update = Update(before, self.tau.copy(), np.zeros_like(before), self.tau)
            self._deposit(self.last_update.delta_tau, elites, laid)
        self._deposit(self.tau, elites, laid)

    def _deposit(self, tau: np.ndarray, elites: Sequence[Elite], laid: np.ndarray | None) -> None:
        if laid is not None:
            tau += laid
            return
        for elite in elites:
            deposit(tau, self.network, elite.nodes, elite.cost, self.q)


@inlined
def visibility(network: Network, i: int, j: int) -> float:
    """Eq. 7: η = 1 / d, with a stand-in where two nodes share a place."""
    return 1.0 / max(network.distance[i, j], network.shortest)


@brief_kernel
def deposit(tau: np.ndarray, network: Network, walk: np.ndarray, cost: float, q: float) -> None:
    """Lay Δτ = Q / L on each leg of a walk, both ways unless distances are asymmetric."""
    amount = q / max(cost, network.shortest)
    for k in range(len(walk) - 1):
        i, j = walk[k], walk[k + 1]
        tau[i, j] += amount
        if network.symmetric:
            tau[j, i] += amount


@kernel
def _evaporate(tau: np.ndarray, rho: float, floor: float) -> None:
    for i in range(len(tau)):
        for j in range(len(tau)):
            tau[i, j] = max(tau[i, j] * (1.0 - rho), floor)


@kernel
def _fill_sight(sight: np.ndarray, network: Network, beta: float) -> None:
    """η^β relative to the row's nearest customer, so that no β can overflow it."""
    for i in range(len(sight)):
        clearest = 0.0
        for j in range(1, len(sight)):
            if j != i:
                clearest = max(clearest, visibility(network, i, j))
        for j in range(len(sight)):
            useful = j != i and j != 0
            sight[i, j] = (visibility(network, i, j) / clearest) ** beta if useful else 0.0


@kernel
def _fill_weight(weight: np.ndarray, tau: np.ndarray, sight: np.ndarray, alpha: float) -> None:
    for i in range(len(tau)):
        strongest = FAINTEST
        for j in range(len(tau)):
            strongest = max(strongest, tau[i, j])
        scale = 1.0 / strongest
        if alpha == 1.0:  # the usual case, and a power costs ten times the rest
            for j in range(len(tau)):
                weight[i, j] = tau[i, j] * scale * sight[i, j]
        else:
            for j in range(len(tau)):
                weight[i, j] = min(tau[i, j] * scale, 1.0) ** alpha * sight[i, j]
