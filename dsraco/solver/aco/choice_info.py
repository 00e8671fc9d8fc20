"""What ants choose by: the heuristic η (eq. 7) and the weights τ^α · η^β (eq. 8).

Dorigo and Stützle call the table of weights "choice_info".
"""

from typing import NamedTuple

import numpy as np

from dsraco.solver.aco.pheromone import TAU_FLOOR
from dsraco.solver.problem_data import ProblemData
from dsraco.solver.runtime.jit import inlined, kernel


class ChoiceInfo(NamedTuple):
    """The weights of one iteration. Without tables, each weight is worked out when it is needed.

    Each row is divided by its largest τ and η, so that no α or β overflows. That cancels in eq. 8.
    """

    tau: np.ndarray  # (n + 1, n + 1)
    alpha: float
    beta: float
    weight: np.ndarray  # (n + 1, n + 1): τ^α · η^β; or empty
    eta_beta: np.ndarray  # (n + 1, n + 1): η^β; or empty
    divisors: np.ndarray  # (n + 1, 2): each row's largest τ and η; or empty


def new_choice_info(tau: np.ndarray, alpha: float, beta: float, data: ProblemData) -> ChoiceInfo:
    """With tables. `update_weights` has to fill them before each iteration."""
    tables = np.empty_like(tau), np.empty_like(tau), np.empty((len(tau), 2))
    choice = ChoiceInfo(tau, alpha, beta, *tables)
    _fill_eta_beta(choice, data)
    return choice


def without_tables(tau: np.ndarray, alpha: float, beta: float) -> ChoiceInfo:
    """For a search that makes too few choices to repay a table."""
    return ChoiceInfo(tau, alpha, beta, np.empty((0, 0)), np.empty((0, 0)), np.empty((0, 0)))


@inlined
def heuristic(data: ProblemData, i: int, j: int) -> float:
    """Eq. 7: η = 1 / d, with a stand-in where two nodes share a place; or the run's own matrix."""
    return data.eta[i, j] if len(data.eta) else 1.0 / max(data.distance[i, j], data.shortest)


@kernel
def _fill_eta_beta(choice: ChoiceInfo, data: ProblemData) -> None:
    for i in range(len(choice.tau)):
        largest = 0.0
        for j in range(1, len(choice.tau)):
            if j != i:
                largest = max(largest, heuristic(data, i, j))
        choice.divisors[i, 1] = largest
        for j in range(len(choice.tau)):
            eligible = j != i and j != 0
            choice.eta_beta[i, j] = (
                (heuristic(data, i, j) / largest) ** choice.beta if eligible else 0.0
            )


@kernel
def update_weights(choice: ChoiceInfo) -> None:
    """The numerator of eq. 8 for every edge."""
    tau, weight, eta_beta = choice.tau, choice.weight, choice.eta_beta
    for i in range(len(tau)):
        largest = TAU_FLOOR
        for j in range(len(tau)):
            largest = max(largest, tau[i, j])
        choice.divisors[i, 0], scale = largest, 1.0 / largest
        if choice.alpha == 1.0:  # the usual case, and a power costs ten times the rest
            for j in range(len(tau)):
                weight[i, j] = tau[i, j] * scale * eta_beta[i, j]
        else:
            for j in range(len(tau)):
                weight[i, j] = min(tau[i, j] * scale, 1.0) ** choice.alpha * eta_beta[i, j]
