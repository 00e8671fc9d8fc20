"""Whether settings differ over many instances, by the tests of Demšar (2006).

Each takes a table with a row for each instance and a column for each setting. Lower is better.
"""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from dsraco.analysis.significance import LEVEL, signed_rank_test

FEWEST_INSTANCES = 6  # with five, even a clean sweep has p = 0.06
# Up to this many differences that are not zero, p is exact. SciPy's default counts the zeros too,
# and its normal approximation then calls four wins among twenty ties a real difference.
_EVERY_SIGN = 13


@dataclass(frozen=True)
class Ranking:
    mean_ranks: list[float]
    test: str
    p: float
    pairs: dict[tuple[int, int], float]  # p for two columns, corrected for all pairs
    critical_difference: float | None  # of two mean ranks; only for more than two settings
    enough: bool

    def differs(self, a: int, b: int) -> bool:
        return self.enough and max(self.p, self.pairs[min(a, b), max(a, b)]) < LEVEL

    @property
    def is_real(self) -> bool:
        return any(self.differs(*pair) for pair in self.pairs)

    @property
    def order(self) -> list[int]:
        return np.argsort(self.mean_ranks, kind="stable").tolist()

    def groups(self) -> list[list[int]]:
        """The longest stretches of `order` in which no setting differs from another."""
        order, groups = self.order, list[list[int]]()
        for k, first in enumerate(order):
            group = [
                other for other in order[k:] if other == first or not self.differs(first, other)
            ]
            if len(group) > 1 and not (groups and groups[-1][-1] == group[-1]):
                groups.append(group)
        return groups


def rank(table: np.ndarray) -> Ranking:
    """Wilcoxon's signed-rank test for two settings; for more, Friedman's and then Nemenyi's."""
    from scipy import stats  # slow to import, so not before it is needed

    instances, settings = table.shape
    ranks = stats.rankdata(table, axis=1).mean(axis=0).tolist()
    all_tie, enough = (table == table[:, :1]).all(), instances >= FEWEST_INSTANCES
    if settings == 2:
        differences = np.round(table[:, 0] - table[:, 1], 9)
        if np.count_nonzero(differences) <= _EVERY_SIGN:
            p = signed_rank_test(table[:, 0].tolist(), table[:, 1].tolist())
        else:
            p = float(stats.wilcoxon(differences).pvalue)
        return Ranking(ranks, "Wilcoxon's signed-rank test", p, {(0, 1): p}, None, enough)
    p = 1.0 if all_tie else float(stats.friedmanchisquare(*table.T).pvalue)
    error = math.sqrt(settings * (settings + 1) / (12 * instances))
    spread = stats.studentized_range(settings, np.inf)
    pairs = {
        (a, b): float(spread.sf(abs(ranks[a] - ranks[b]) / error))
        for a, b in combinations(range(settings), 2)
    }
    critical = float(spread.isf(LEVEL)) * error
    return Ranking(ranks, "Friedman's test", p, pairs, critical, enough)
