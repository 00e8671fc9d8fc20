"""Each customer's most attractive edges: those that ants follow."""

from typing import NamedTuple

import numpy as np

from dsraco.solver.aco.choice_info import heuristic
from dsraco.solver.pheromone import TAU_FLOOR
from dsraco.solver.problem_data import ProblemData
from dsraco.solver.runtime.jit import kernel

NEAREST = 32  # only the edges to this many nearest customers are weighed


class Trails(NamedTuple):
    customers: np.ndarray  # (n + 1, NEAREST): the other ends of a customer's edges, best first
    weights: np.ndarray  # (n + 1, NEAREST): τ^α · η^β, scaled row by row as in `ChoiceInfo`
    eta_beta: np.ndarray  # (n + 1, NEAREST)
    sr: int  # an ant chooses among this many of each row


def new_trails(data: ProblemData, beta: float) -> Trails:
    nodes = np.arange(len(data.demand))[:, None]
    near = data.nearest[:, : NEAREST + 1]
    itself_last = np.argsort(near == nodes, axis=1, kind="stable")
    customers = np.take_along_axis(near, itself_last[:, :-1], axis=1)
    trails = Trails(customers, np.zeros(customers.shape), np.zeros(customers.shape), 0)
    _fill_eta_beta(trails, data, beta)
    return trails


@kernel
def _fill_eta_beta(trails: Trails, data: ProblemData, beta: float) -> None:
    for i in range(len(trails.customers)):
        largest = TAU_FLOOR
        for j in trails.customers[i]:
            largest = max(largest, heuristic(data, i, j))
        for k in range(trails.customers.shape[1]):
            trails.eta_beta[i, k] = (heuristic(data, i, trails.customers[i, k]) / largest) ** beta


@kernel
def rank_edges(trails: Trails, tau: np.ndarray, alpha: float) -> None:
    """Weigh each edge as eq. 8 does, and sort each row. It is nearly in order from last time."""
    for i in range(len(tau)):
        customers, weights, eta_beta = trails.customers[i], trails.weights[i], trails.eta_beta[i]
        largest = TAU_FLOOR
        for j in customers:
            largest = max(largest, tau[i, j])
        for k in range(len(customers)):
            j, near = customers[k], eta_beta[k]
            weight, place = (tau[i, j] / largest) ** alpha * near, k
            while place and weights[place - 1] < weight:
                customers[place], weights[place] = customers[place - 1], weights[place - 1]
                eta_beta[place], place = eta_beta[place - 1], place - 1
            customers[place], weights[place], eta_beta[place] = j, weight, near
