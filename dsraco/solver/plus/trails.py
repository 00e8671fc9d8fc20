"""Each customer's most attractive edges: those that ants follow."""

from typing import NamedTuple

import numpy as np

from dsraco.solver.aco.choice_info import heuristic
from dsraco.solver.pheromone import TAU_FLOOR
from dsraco.solver.problem_data import NODE, TRAIL_NEIGHBOURS, ProblemData, neighbour_lists
from dsraco.solver.runtime.jit import kernel


class Trails(NamedTuple):
    """Each array is (n + 1, TRAIL_NEIGHBOURS)."""

    customers: np.ndarray  # the other ends of a customer's edges, best first
    columns: np.ndarray  # where τ has each edge: at its customer, unless τ is only on neighbours
    weights: np.ndarray  # τ^α · η^β, scaled row by row as in `ChoiceInfo`
    eta_beta: np.ndarray
    sr: int  # an ant chooses among this many of each row


def new_trails(data: ProblemData, beta: float) -> Trails:
    customers = _nearest_others(data)
    columns = np.indices(customers.shape, NODE)[1] if len(data.points) else customers.copy()
    trails = Trails(customers, columns, np.zeros(customers.shape), np.zeros(customers.shape), 0)
    _fill_eta_beta(trails, data, beta)
    return trails


def _nearest_others(data: ProblemData) -> np.ndarray:
    """Node 0 is among them only if it is a city."""
    if len(data.points):
        return data.neighbours.copy()
    if data.tsp:
        return neighbour_lists(data.distance, data.nearest, TRAIL_NEIGHBOURS)
    near = data.nearest[:, : TRAIL_NEIGHBOURS + 1]
    itself_last = np.argsort(near == np.arange(len(near))[:, None], axis=1, kind="stable")
    return np.take_along_axis(near, itself_last[:, :-1], axis=1)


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
        columns, largest = trails.columns[i], TAU_FLOOR
        for column in columns:
            largest = max(largest, tau[i, column])
        for k in range(len(customers)):
            j, column, near = customers[k], columns[k], eta_beta[k]
            share = tau[i, column] / largest
            weight, place = (share if alpha == 1 else share**alpha) * near, k  # a power is slow
            while place and weights[place - 1] < weight:
                customers[place], weights[place] = customers[place - 1], weights[place - 1]
                columns[place], eta_beta[place] = columns[place - 1], eta_beta[place - 1]
                place -= 1
            customers[place], columns[place] = j, column
            weights[place], eta_beta[place] = weight, near
