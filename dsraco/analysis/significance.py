"""Tests of whether two samples differ. They are exact, because costs are often tied."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from dsraco.problem.solution import with_ties

LEVEL = 0.05
FEWEST_RUNS = 5  # of each setting, for a verdict
EXACT_PAIRINGS = 10_000  # 100 runs against 100; larger samples get random permutations
PERMUTATIONS = 99_999


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def fewest_runs(settings: int) -> int:
    """How many runs of each setting it takes before any pair could pass Holm's correction."""
    pairs, runs = math.comb(settings, 2), FEWEST_RUNS
    while pairs * 2 / math.comb(2 * runs, runs) >= LEVEL:  # the least p that they can give
        runs += 1
    return runs


def mean_interval(values: Sequence[float]) -> float:
    """Half the width of the 95% t interval of the mean; 0 for a single value."""
    from scipy import stats  # slow to import, so not before it is needed

    if len(values) < 2:
        return 0.0
    return float(stats.t.ppf(1 - LEVEL / 2, len(values) - 1) * stats.sem(values))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's correction: the k-th smallest of m values is multiplied by m − k + 1."""
    adjusted, highest = [0.0] * len(p_values), 0.0
    for done, index in enumerate(np.argsort(p_values)):
        highest = max(highest, min(1.0, (len(p_values) - done) * p_values[index]))
        adjusted[index] = highest
    return adjusted


def rank_test(first: Sequence[float], second: Sequence[float]) -> tuple[float, float]:
    """Two-sided Mann–Whitney p, and Vargha and Delaney's A: how often `first` is the shorter.

    p is the share of all ways to deal the costs into two such samples that are at least this
    uneven. The test is unpaired because a shared seed does not keep two settings' runs alike.
    """
    m, n = len(first), len(second)
    costs = with_ties([*first, *second])
    ties = tuple(count for _, count in sorted(Counter(costs).items()))
    losses = int(_doubled_ranks(costs)[:m].sum()) - m * (m + 1)  # 2U: a tie counts 1, a loss 2
    if len(ties) == 1:
        return 1.0, 0.5
    p_value = _exact_p if m * n <= EXACT_PAIRINGS else _sampled_p
    return p_value(ties, m, n, abs(losses - m * n)), 1 - losses / (2 * m * n)


def signed_rank_test(first: Sequence[float], second: Sequence[float]) -> float:
    """Two-sided p of Wilcoxon's test on pairs, over every choice of signs. Ties drop out."""
    differences = np.round(np.subtract(first, second), 9)
    differences = differences[differences != 0]
    ranks = _doubled_ranks(np.abs(differences).tolist())
    chances = np.ones(1)  # of each sum of the positive differences' ranks
    for rank in ranks:
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    return _tails(chances, abs(2 * ranks[differences > 0].sum() - ranks.sum()) / 2)


def _doubled_ranks(values: Sequence[float]) -> np.ndarray:
    """Twice each value's rank from 1, so that the mean rank of tied values is whole."""
    ordered = np.sort(values)
    return np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right") + 1


def _tails(weights: np.ndarray, distance: float) -> float:
    """The share of a distribution that lies at least `distance` from the middle of its range."""
    away = np.abs(np.arange(len(weights)) - (len(weights) - 1) / 2)
    return min(1.0, float(weights[away >= distance].sum() / weights.sum()))


@lru_cache(maxsize=4096)
def _exact_p(ties: tuple[int, ...], m: int, n: int, distance: int) -> float:
    """Deal out each group of tied costs in turn, from the shortest.

    `ways[k][u]` counts the deals so far that give the first sample k costs and 2U = u.
    """
    ways, dealt = {0: np.ones(1)}, 0
    for size in ties:
        counts = range(max(0, dealt + size - n), min(m, dealt + size) + 1)
        following = {k: np.zeros(2 * k * (dealt + size - k) + 1) for k in counts}
        for k, row in ways.items():
            for taken in range(max(0, counts[0] - k), min(size, m - k) + 1):
                u = taken * (2 * (dealt - k) + size - taken)
                following[k + taken][u : u + len(row)] += float(math.comb(size, taken)) * row
        ways, dealt = following, dealt + size
    return _tails(ways[m], distance)


def _sampled_p(ties: tuple[int, ...], m: int, n: int, distance: int) -> float:
    """The observed deal counts as one of the random ones, so that p is never too small."""
    rng, ranks, uneven = np.random.default_rng(0), 2 * np.cumsum(ties) - ties + 1, 1
    for size in np.diff([*range(0, PERMUTATIONS, 1000), PERMUTATIONS]):
        losses = rng.multivariate_hypergeometric(ties, m, size) @ ranks - m * (m + 1)
        uneven += int((np.abs(losses - m * n) >= distance).sum())
    return uneven / (PERMUTATIONS + 1)
