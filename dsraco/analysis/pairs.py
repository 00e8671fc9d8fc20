"""Whether two settings really differ on one instance."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from dsraco.analysis.significance import LEVEL, fewest_runs, holm, p_text, rank_test

_LARGE_EFFECT, _MEDIUM_EFFECT = 0.71, 0.64  # Vargha and Delaney (2000)


class PairTest(NamedTuple):
    better: str  # the setting that wins more of the pairings
    worse: str
    wins: float  # its share of them, ties counting half
    p: float  # after Holm's correction
    enough: bool  # whether these many runs could show a difference at all
    real: bool

    def sentence(self) -> str:
        pair, wins = f"{self.better} and {self.worse}", self.wins
        if not self.enough:
            return f"There are too few runs to tell {pair} apart."
        if not self.real:
            split = f"pairings split {wins:.0%} to {1 - wins:.0%}"
            return f"These runs show no real difference between {pair}: {split} ({p_text(self.p)})."
        size = "large" if wins >= _LARGE_EFFECT else "medium" if wins >= _MEDIUM_EFFECT else "small"
        return (
            f"{self.better} really is better than {self.worse}: it is shorter in "
            f"{wins:.0%} of pairings, a {size} effect ({p_text(self.p)})."
        )


def pair_tests(costs: Mapping[str, Sequence[float]]) -> list[PairTest]:
    """The Mann–Whitney test of every pair of settings, with Holm's correction."""
    pairs, needed = list(combinations(costs, 2)), fewest_runs(len(costs))
    found = [rank_test(costs[a], costs[b]) if costs[a] and costs[b] else (1, 0.5) for a, b in pairs]
    tests = []
    for (a, b), (_, wins), p in zip(pairs, found, holm([p for p, _ in found]), strict=True):
        enough = min(len(costs[a]), len(costs[b])) >= needed
        names = (a, b) if wins >= 0.5 else (b, a)
        tests.append(PairTest(*names, max(wins, 1 - wins), p, enough, enough and p < LEVEL))
    return tests
