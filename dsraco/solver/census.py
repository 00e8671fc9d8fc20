"""Going over the merged colony: its elites (lines 15 and 16 of Algorithm 1) and its figures."""

from typing import NamedTuple

import numpy as np

from dsraco.problem.solution import COST_TOLERANCE
from dsraco.solver.families import Families, Rules
from dsraco.solver.network import NODE, Network
from dsraco.solver.params import OPERATORS
from dsraco.solver.runtime.jit import brief_kernel, inlined, kernel
from dsraco.solver.split import write_walk
from dsraco.solver.trails import deposit

PAIRS = 16  # diversity is measured on this many pairs of ants


class Podium(NamedTuple):
    """The best solutions met so far in an iteration, best first; ties go to the earlier."""

    ranks: np.ndarray  # (elites,); infinite where a place is empty
    costs: np.ndarray  # (elites,)
    origins: np.ndarray  # (elites, 3): ant, member and length of the walk
    walks: np.ndarray  # (elites, 2n + 1)


def new_podium(elites: int, n: int) -> Podium:
    origins, walks = np.zeros((elites, 3), np.int64), np.zeros((elites, 2 * n + 1), NODE)
    return Podium(np.full(elites, np.inf), np.zeros(elites), origins, walks)


@brief_kernel
def take_census(
    families: Families, ants: int, first_ant: int, rules: Rules, podium: Podium, totals: np.ndarray
) -> None:
    """Offer a batch to the podium, which spares sorting the colony.

    `totals` (5,) adds up the ants that each operator improved, and last the ants' distances.
    """
    for row in range(ants):
        ranks = families.ranks[row]
        totals[len(OPERATORS)] += families.costs[row, 0]
        counted = -1
        for member in range(len(ranks)):
            if ranks[member] < podium.ranks[-1]:
                _take_place(podium, families, row, member, first_ant + row)
            improved = ranks[member] < ranks[0] * (1 - COST_TOLERANCE)
            if improved and rules.operators[member - 1] != counted:
                counted = rules.operators[member - 1]
                totals[counted] += 1


@inlined
def _take_place(podium: Podium, families: Families, row: int, member: int, ant: int) -> None:
    place, rank = len(podium.ranks) - 1, families.ranks[row, member]
    while place > 0 and rank < podium.ranks[place - 1]:
        podium.ranks[place], podium.costs[place] = podium.ranks[place - 1], podium.costs[place - 1]
        for k in range(3):
            podium.origins[place, k] = podium.origins[place - 1, k]
        for k in range(podium.origins[place, 2]):
            podium.walks[place, k] = podium.walks[place - 1, k]
        place -= 1
    podium.ranks[place], podium.costs[place] = rank, families.costs[row, member]
    podium.origins[place, 0], podium.origins[place, 1] = ant, member
    podium.origins[place, 2] = write_walk(
        families.tours[row, member], families.opens[row, member], podium.walks[place]
    )


@kernel
def deposit_all(
    laid: np.ndarray, families: Families, ants: int, network: Network, q: float, walk: np.ndarray
) -> None:
    """Add the deposit of every member of a batch to `laid`, always in the same order."""
    for row in range(ants):
        for member in range(families.costs.shape[1]):
            length = write_walk(families.tours[row, member], families.opens[row, member], walk)
            deposit(laid, network, walk[:length], families.costs[row, member], q)


@brief_kernel
def diversity_of(
    families: Families, ants: int, symmetric: bool, walks: np.ndarray, links: np.ndarray
) -> float:
    """How far apart one ant and the next are, on average. `walks` (2, 2n + 1) is spare room."""
    pairs, total = min(ants - 1, PAIRS), 0.0
    for row in range(pairs):
        first = write_walk(families.tours[row, 0], families.opens[row, 0], walks[0])
        second = write_walk(families.tours[row + 1, 0], families.opens[row + 1, 0], walks[1])
        total += legs_apart(walks[0, :first], walks[1, :second], symmetric, links)
    return total / pairs if pairs else 0.0


@brief_kernel
def legs_apart(first: np.ndarray, second: np.ndarray, symmetric: bool, links: np.ndarray) -> float:
    """The share of the customers' legs in which two walks differ: the broken-pairs distance.

    `links` (2, n + 1) is spare room for each customer's predecessor and successor.
    """
    for k in range(1, len(first) - 1):
        links[0, first[k]], links[1, first[k]] = first[k - 1], first[k + 1]
    broken = 0
    for k in range(1, len(second) - 1):
        before, after = links[0, second[k]], links[1, second[k]]
        kept = (second[k - 1] == before) + (second[k + 1] == after)
        if symmetric:
            kept = max(kept, (second[k - 1] == after) + (second[k + 1] == before))
        broken += 2 - kept if second[k] else 0
    return broken / (2 * (links.shape[1] - 1))
