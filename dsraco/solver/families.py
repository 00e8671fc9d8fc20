"""An ant and the neighbours made from it: lines 8 to 13 of Algorithm 1."""

from typing import NamedTuple

import numpy as np

from dsraco.solver.construction import Ant, build_tour, new_ant
from dsraco.solver.network import NODE, Network
from dsraco.solver.operators import apply_operator
from dsraco.solver.params import OPERATORS, Params
from dsraco.solver.runtime.jit import inlined, kernel
from dsraco.solver.split import Labels, greedy_split, new_labels, optimal_split, rank_of
from dsraco.solver.streams import key_stream
from dsraco.solver.trails import Scent


class Rules(NamedTuple):
    seed: int
    operators: np.ndarray  # (members - 1,): the operator that makes each neighbour
    rounds: int
    optimal: bool


class Families(NamedTuple):
    """A batch of ants. Member 0 of a family is the ant; the others are its neighbours."""

    tours: np.ndarray  # (ants, members, n)
    opens: np.ndarray  # (ants, members, n)
    costs: np.ndarray  # (ants, members)
    ranks: np.ndarray  # (ants, members); see `rank_of`


class Bench(NamedTuple):
    """One thread's working memory."""

    ant: Ant
    labels: Labels
    tours: np.ndarray  # (2, n): the tour that a round starts from, and a trial
    opens: np.ndarray  # (n,): the trial's


def rules_of(params: Params) -> Rules:
    chosen = [code for code, name in enumerate(OPERATORS) if params.uses(name)]
    operators = np.repeat(np.array(chosen, np.int64), params.neighbours)
    return Rules(params.seed, operators, params.rounds, params.split == "optimal")


def new_families(ants: int, members: int, n: int) -> Families:
    shape = (ants, members)
    tours, opens = np.zeros((*shape, n), NODE), np.zeros((*shape, n), np.bool_)
    return Families(tours, opens, np.zeros(shape), np.zeros(shape))


def new_bench(network: Network, inspected: bool = False) -> Bench:
    n = len(network.demand) - 1
    tours, opens = np.zeros((2, n), NODE), np.zeros(n, np.bool_)
    return Bench(new_ant(n, inspected), new_labels(network), tours, opens)


@kernel
def raise_families(
    families: Families,
    rows: tuple[int, int],
    first_ant: int,
    bench: Bench,
    network: Network,
    scent: Scent,
    rules: Rules,
    iteration: int,
    sr: int,
) -> None:
    """Fill a range of rows. Row 0 of the batch is ant number `first_ant`."""
    for row in range(rows[0], rows[1]):
        key_stream(bench.ant.stream, rules.seed, iteration, first_ant + row)
        tour, opens = families.tours[row, 0], families.opens[row, 0]
        cost = build_tour(bench.ant, network, scent, sr, tour, opens)
        if rules.optimal:
            cost = optimal_split(network, tour, opens, bench.labels)
        families.costs[row, 0] = cost
        families.ranks[row, 0] = rank_of(network, tour, opens, cost)
        for member in range(1, families.costs.shape[1]):
            trial, opens = families.tours[row, member], families.opens[row, member]
            cost, rank = _vary(tour, member, trial, opens, bench, network, rules)
            families.costs[row, member], families.ranks[row, member] = cost, rank
        if rules.rounds > 1:
            _more_rounds(families, row, bench, network, rules)


@inlined
def _vary(
    base: np.ndarray,
    member: int,
    trial: np.ndarray,
    opens: np.ndarray,
    bench: Bench,
    network: Network,
    rules: Rules,
) -> tuple[float, float]:
    """Apply a member's operator to a copy of `base`. Returns the cost and the rank."""
    copy_into(trial, base)
    apply_operator(rules.operators[member - 1], trial, bench.ant.stream, bench.ant.candidates)
    if rules.optimal:
        cost = optimal_split(network, trial, opens, bench.labels)
    else:
        cost = greedy_split(network, trial, opens)
    return cost, rank_of(network, trial, opens, cost)


@kernel
def _more_rounds(
    families: Families, row: int, bench: Bench, network: Network, rules: Rules
) -> None:
    """Apply every operator again to the family's best tour, and keep what is better."""
    base, trial, ranks = bench.tours[0], bench.tours[1], families.ranks[row]
    leader = 0
    for member in range(1, len(ranks)):
        leader = member if ranks[member] < ranks[leader] else leader
    for _ in range(rules.rounds - 1):
        copy_into(base, families.tours[row, leader])
        for member in range(1, len(ranks)):
            cost, rank = _vary(base, member, trial, bench.opens, bench, network, rules)
            if rank < ranks[member]:
                families.costs[row, member], ranks[member] = cost, rank
                copy_into(families.tours[row, member], trial)
                copy_into(families.opens[row, member], bench.opens)
                leader = member if rank < ranks[leader] else leader


@inlined
def copy_into(target: np.ndarray, source: np.ndarray) -> None:
    for k in range(len(source)):  # `target[:] = source` would need to allocate
        target[k] = source[k]
