"""One ant, built again by the kernel that built it, with every number that it saw."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dsraco.solver.construction import UNSAFE, Ant, fill_wheel, find_candidates, forget, visit
from dsraco.solver.families import new_bench, new_families, raise_families, rules_of
from dsraco.solver.network import Network
from dsraco.solver.params import OPERATORS
from dsraco.solver.runtime.jit import kernel
from dsraco.solver.split import write_walk
from dsraco.solver.steps import Elite
from dsraco.solver.trails import Scent, Trails, visibility


@dataclass(frozen=True)
class Decision:
    here: int
    load: float
    candidates: np.ndarray  # F, nearest first; the arrays below follow its order
    tau: np.ndarray
    eta: np.ndarray
    probability: np.ndarray
    log_weight: float  # log10 of the chosen one's τ^α · η^β, from the ant's roulette wheel
    log_total: float  # and of the wheel's total; either may lie beyond what a float holds
    draw: float
    choice: int
    fits: bool  # if not, the ant goes back to the depot and the customer stays unvisited


@dataclass(frozen=True)
class Member:
    """The ant, or a neighbour that an operator made from it."""

    origin: str
    walk: list[int]
    cost: float


@dataclass(frozen=True)
class Replay:
    decisions: list[Decision]
    family: list[Member]  # the ant first


def replay_ant(trails: Trails, iteration: int, sr: int, ant: int) -> Replay:
    """`trails` is the pheromone that the iteration started with."""
    network, scent, rules = trails.network, trails.scent(), rules_of(trails.params)
    n, origins = len(network.demand) - 1, ["ant", *(OPERATORS[k] for k in rules.operators)]
    families, bench = new_families(1, len(origins), n), new_bench(network, inspected=True)
    raise_families(families, (0, 1), ant, bench, network, scent, rules, iteration, sr)

    decisions, served, diary = [], 0, bench.ant.diary
    for node, load, draw, chosen in diary[diary[:, 0] >= 0].tolist():
        here, choice, count = int(node), int(chosen), min(sr, n - served)
        visited, eta = families.tours[0, 0, :served], np.zeros(count)
        total, scale = _weigh(bench.ant, network, scent, visited, here, count, eta)
        candidates = bench.ant.candidates[:count].copy()
        weights = np.diff(bench.ant.wheel[:count], prepend=0)
        logs = np.log10([weights[candidates == choice][0], total]) + scale / np.log(10)
        fits = bool(load + network.demand[choice] <= network.capacity)
        terms = scent.tau[here, candidates], eta, weights / total, float(logs[0]), float(logs[1])
        decisions.append(Decision(here, load, candidates, *terms, draw, choice, fits))
        served += fits

    family, walk = [], np.zeros(2 * n + 1, families.tours.dtype)
    for k, origin in enumerate(origins):
        length = write_walk(families.tours[0, k], families.opens[0, k], walk)
        family.append(Member(origin, walk[:length].tolist(), float(families.costs[0, k])))
    return Replay(decisions, family)


def passes(elite: Elite, i: int, j: int, symmetric: bool) -> int:
    """How often an elite drives between two nodes, and so deposits there."""
    legs = list(pairwise(elite.nodes.tolist()))
    return legs.count((i, j)) + (legs.count((j, i)) if symmetric else 0)


@kernel
def _weigh(
    ant: Ant,
    network: Network,
    scent: Scent,
    served: np.ndarray,
    here: int,
    count: int,
    eta: np.ndarray,
) -> tuple[float, float]:
    """Fill the wheel and `eta`. Returns the total, and the log of what weights were divided by."""
    forget(ant, network)
    for customer in served:
        visit(ant, network, customer)
    find_candidates(ant, network, here, count)
    in_table, top = 0.0, -np.inf
    for k in range(count):
        j = ant.candidates[k]
        eta[k], in_table = visibility(network, here, j), in_table + scent.weight[here, j]
        top = max(top, scent.alpha * np.log(scent.tau[here, j]) + scent.beta * np.log(eta[k]))
    if in_table >= UNSAFE:
        strongest = clearest = 0.0
        for j in range(len(scent.tau)):
            strongest = max(strongest, scent.tau[here, j])
            clearest = max(clearest, visibility(network, here, j) if j not in (0, here) else 0.0)
        top = scent.alpha * np.log(strongest) + scent.beta * np.log(clearest)
    return fill_wheel(ant, network, scent, here, count), top
