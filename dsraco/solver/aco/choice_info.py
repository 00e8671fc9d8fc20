"""What ants choose by: the heuristic η (eq. 7) and the weights τ^α · η^β (eq. 8).

Dorigo and Stützle call the table of weights "choice_info".
"""

import math
from typing import NamedTuple

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.solver.pheromone import TAU_FLOOR
from dsraco.solver.problem_data import ProblemData, leg
from dsraco.solver.runtime.jit import inlined, kernel


class ChoiceInfo(NamedTuple):
    """The weights of one iteration.

    Each row is divided by its largest τ and η, so that no α or β overflows. That cancels in eq. 8.
    """

    tau: np.ndarray  # (n + 1, n + 1)
    alpha: float
    beta: float
    weight: np.ndarray  # (n + 1, n + 1): τ^α · η^β; or empty
    eta_beta: np.ndarray  # (n + 1, n + 1): η^β
    divisors: np.ndarray  # (n + 1, 2): each row's largest τ and η


def new_choice_info(
    tau: np.ndarray, alpha: float, beta: float, data: ProblemData, with_weights: bool = True
) -> ChoiceInfo:
    """`update_weights` has to fill the weights before each iteration.

    A search whose ants change τ as they walk does without that table.
    """
    weight = np.empty_like(tau) if with_weights else np.empty((0, 0))
    choice = ChoiceInfo(tau, alpha, beta, weight, np.empty_like(tau), np.ones((len(tau), 2)))
    _fill_eta_beta(choice, data)
    return choice


@inlined
def heuristic(data: ProblemData, i: int, j: int) -> float:
    """Eq. 7: η = 1 / d, with a stand-in where two nodes share a place; or the run's own matrix."""
    return data.eta[i, j] if len(data.eta) else 1.0 / max(leg(data, i, j), data.shortest)


def savings(instance: Instance) -> np.ndarray:
    """η = d(i, 0) + d(0, j) − d(i, j): what a leg saves (Clarke and Wright, 1964).

    A leg from the depot saves nothing, so there η stays 1 / d.
    """
    d = instance.distances
    least = float(d.min(where=d > 0, initial=d.max() or 2.0)) / 2
    eta = np.add.outer(d[:, 0], d[0])
    eta -= d
    eta[0] = 1 / np.maximum(d[0], least)
    np.maximum(eta[1:], least, out=eta[1:])
    return eta


@inlined
def edge_weight(choice: ChoiceInfo, i: int, j: int) -> float:
    """The numerator of eq. 8, from the table of weights if there is one."""
    if len(choice.weight):
        return choice.weight[i, j]
    if choice.alpha == 1.0:
        return choice.tau[i, j] * choice.eta_beta[i, j]
    # With `**` here, the compiler would merge the two cases into the slow one.
    return math.exp(choice.alpha * math.log(choice.tau[i, j])) * choice.eta_beta[i, j]


@kernel
def _fill_eta_beta(choice: ChoiceInfo, data: ProblemData) -> None:
    first = 0 if data.tsp else 1  # no ant chooses the depot
    for i in range(len(choice.tau)):
        largest = TAU_FLOOR
        for j in range(first, len(choice.tau)):
            if j != i:
                largest = max(largest, heuristic(data, i, j))
        choice.divisors[i, 1] = largest
        for j in range(len(choice.tau)):
            eligible = j != i and j >= first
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
