"""Comparing settings across instances."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from dsraco import read_instance
from dsraco.analysis.ranking import rank
from dsraco.charts.comparison import targets_reached
from tests.comparisons import across

TIED = np.array(
    [[1, 2, 2, 4], [1, 1, 3, 2], [2, 3, 5, 5], [0, 0, 0, 0], [1, 4, 2, 6], [3, 2, 7, 7],
     [2, 2, 6, 3], [1, 5, 4, 9], [4, 4, 4, 8], [0, 1, 2, 3]],
    dtype=float,
)  # fmt: skip


@pytest.mark.parametrize("instances", [6, 9, 20, 27, 60])
@pytest.mark.parametrize("decimals", [0, 6])  # whole numbers give ties
def test_p_values_are_scipys(instances, decimals):
    table = (
        np.random.default_rng(instances).normal([5, 6, 5.5], 1.5, (instances, 3)).round(decimals)
    )
    assert rank(table[:, :2]).p == pytest.approx(stats.wilcoxon(*table.T[:2]).pvalue)
    assert rank(table).p == pytest.approx(stats.friedmanchisquare(*table.T).pvalue)


def test_a_few_wins_among_many_ties_are_no_difference():
    assert rank(np.array([[0.0, 0]] * 22 + [[0, 1]] * 5)).p == 2 / 2**5


def test_a_table_with_ties_has_the_figures_that_autorank_gives():
    ranking = rank(TIED)
    assert ranking.mean_ranks == pytest.approx([1.45, 2.1, 2.9, 3.55])
    assert (ranking.p, ranking.critical_difference) == pytest.approx((0.0003148, 1.4832), rel=1e-3)
    assert ranking.groups() == [[0, 1, 2], [1, 2, 3]]
    for (a, b), p in ranking.pairs.items():
        apart = abs(ranking.mean_ranks[a] - ranking.mean_ranks[b])
        assert (p < 0.05) == (apart > ranking.critical_difference) == ranking.differs(a, b)


@pytest.mark.parametrize(("instances", "settings"), [(6, 2), (9, 2), (9, 3), (23, 4)])
def test_equal_settings_are_called_different_at_most_one_time_in_twenty(instances, settings):
    rng = np.random.default_rng(1)
    scales = rng.uniform(0.5, 4, (instances, 1))
    tables = (scales * rng.gamma(2, size=(500, instances, settings))).round()
    rankings = map(rank, tables)
    assert sum(any(each.differs(*pair) for pair in each.pairs) for each in rankings) <= 25


def test_the_verdict_names_the_better_setting_and_its_limits():
    found = across([[110 + k, 100] for k in range(6)] + [[None, 100]])
    assert found.gaps[:2].tolist() == [[10, 0], [11, 0]]
    verdict = found.verdicts[0].text
    assert verdict.startswith("“B” is better than “A” in general: it is shorter on 7 of 7")
    assert all(words in verdict for words in ("p = 0.016", "from the best found", "no solution"))
    reached = targets_reached(found, "evaluations")["data"]
    assert [trace["y"][-1] for trace in reached] == [1 / 42, 1]  # only A's gap of 10% meets one
    assert "cannot tell it from “B”" in across([[100, 101, 102]] * 8).verdicts[0].text
    assert "no general difference" in across([[100, 100, 100]] * 8).verdicts[0].text


def test_copies_of_one_instance_are_not_many_instances():
    known = read_instance("Ours-A-n9-k2")
    found = across([[367, 400]] * 8, [replace(known, name=str(k)) for k in range(8)])
    assert (found.row_names, found.gaps[0, 0]) == (["0"], 0)
    assert "too few instances" in found.verdicts[0].text
