import math
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import rankdata

from dsraco import Params
from dsraco.analysis import significance
from dsraco.analysis.pairs import pair_tests
from dsraco.analysis.sample import Sample, gap
from dsraco.analysis.significance import holm, mean_interval, rank_test, signed_rank_test
from dsraco.experiments.outcome import Improvement, Outcome


def outcome(*curve):
    return Outcome("x", "", Params(), (), 10, 1.0, 1.0, tuple(Improvement(*p) for p in curve))


def test_separated_samples_have_the_exact_p():
    # Of the C(10, 5) = 252 ways to deal out the ranks, two are this extreme.
    assert rank_test([1, 2, 3, 4, 5], [6, 7, 8, 9, 10]) == pytest.approx((2 / 252, 1))


def test_the_effect_size_counts_ties_as_half():
    assert rank_test([1, 2], [2, 3])[1] == 3.5 / 4


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_the_t_interval():
    assert mean_interval([1, 2, 3]) == pytest.approx(4.303 / math.sqrt(3), rel=1e-3)


@pytest.mark.parametrize("costs", [[5] * 10, list(range(10)), [math.inf] * 10])
def test_a_setting_does_not_differ_from_itself(costs):
    (test,) = pair_tests({"a": costs, "b": costs})
    assert (test.real, test.p, test.wins) == (False, 1, 0.5)
    assert "no real difference" in test.sentence()


def test_a_real_difference_names_the_winner():
    (test,) = pair_tests({"slow": [9] * 5 + [math.inf], "fast": [1, 2, 3, 4, 5, 6]})
    assert test.sentence().startswith("fast really is better than slow: it is shorter in 100%")


@pytest.mark.parametrize("runs", [0, 1, 4])
def test_few_runs_are_too_few_to_tell(runs):
    (test,) = pair_tests({"a": [1] * runs, "b": [9] * runs})
    assert not test.real
    assert "too few runs" in test.sentence()


def test_equal_settings_are_called_different_at_most_one_time_in_twenty():
    rng = np.random.RandomState(1)
    families = ({k: rng.poisson(3, 10).tolist() for k in "abcd"} for _ in range(200))
    assert sum(any(test.real for test in pair_tests(costs)) for costs in families) <= 10


def test_a_summary_and_its_curves():
    runs = [outcome((1, 0.1, 130), (5, 0.5, 100)), outcome((1, 0.1, 120)), outcome()]
    sample = Sample("x", "a", runs, 100)
    summary = sample.summary(0)
    assert (summary["best"], summary["mean"], summary["gap_percent"]) == (100, 110, 40)
    assert summary["deviation"] == pytest.approx(math.sqrt(200))
    assert (summary["no_solution"], summary["success_percent"]) == (1, pytest.approx(100 / 3))
    assert sample.efforts_to(25) == [0.5, 0.1]
    x, (low, median, high) = sample.quartiles("iteration")
    assert x.tolist() == list(range(1, 11))
    assert median.tolist() == [125] * 4 + [110] * 6
    assert (low[-1], high[-1]) == (105, 115)


@pytest.mark.parametrize(("runs", "p"), [(10, 0.087), (30, 0.112)])
def test_four_misses_against_none_have_the_exact_p(runs, p):
    assert rank_test([7] * runs, [7] * (runs - 4) + [8, 9, 9, 10])[0] == pytest.approx(p, abs=5e-4)


few_costs = st.lists(st.sampled_from([1, 2, 2, 3, 5, math.inf]), min_size=1, max_size=6)


@given(few_costs, few_costs)
def test_the_rank_test_equals_a_count_of_all_permutations(first, second):
    ranks = rankdata(first + second) - (len(first + second) + 1) / 2
    sums = np.abs([sum(chosen) for chosen in combinations(ranks, len(first))])
    wins = np.mean([(a < b) + (a == b) / 2 for a in first for b in second])
    assert rank_test(first, second) == pytest.approx((np.mean(sums >= sums[0]), wins))


@given(st.lists(st.integers(-3, 3), min_size=1, max_size=8))
def test_the_signed_rank_test_equals_a_count_of_all_signs(differences):
    kept = [each for each in differences if each]
    ranks = rankdata(np.abs(kept))
    sums = np.abs([np.dot(signs, ranks) for signs in product([-1, 1], repeat=len(kept))])
    expected = np.mean(sums >= abs(np.dot(np.sign(kept), ranks)))
    assert signed_rank_test(differences, [0] * len(differences)) == pytest.approx(expected)


def test_random_permutations_agree_with_the_exact_test_and_repeat(monkeypatch):
    samples = [7] * 30, [7] * 26 + [8, 9, 9, 10]
    monkeypatch.setattr(significance, "EXACT_PAIRINGS", 0)
    assert rank_test(*samples)[0] == pytest.approx(0.112, abs=0.004)
    assert rank_test(*samples) == rank_test(*samples)


@pytest.mark.parametrize(("runs", "success"), [(10, 0.8), (10, 0.5), (30, 0.93), (30, 0.5)])
def test_equal_settings_with_heavy_ties_differ_at_most_one_time_in_twenty(runs, success):
    rng = np.random.RandomState(runs)
    costs = 100 + (rng.rand(2000, 2, runs) > success) * rng.randint(1, 4, (2000, 2, runs))
    claims = [pair_tests({"a": a, "b": b})[0].real for a, b in costs.tolist()]
    assert np.mean(claims) <= 0.05


def test_costs_that_differ_in_the_last_bit_tie_everywhere():
    low, high = 0.3 + 0.2 + 0.1, 0.1 + 0.2 + 0.3
    assert low < high
    (test,) = pair_tests({"a": [low] * 20, "b": [high] * 20})
    assert (test.p, test.wins) == (1, 0.5)
    summary = Sample("x", "a", [outcome((1, 0.1, c)) for c in (low, high, high)], low).summary(0)
    assert (summary["success_percent"], summary["deviation"]) == (100, 0)
    assert f"{gap(low, high):+.2f}" == "+0.00"
    assert pair_tests({"a": [1e9] * 10, "b": [1e9 + 1] * 10})[0].real


def test_pairs_are_corrected_for_the_whole_family():
    costs = {"a": range(10), "b": range(10, 20), "c": range(20, 30), "d": range(30, 40)}
    tests = pair_tests(costs)
    assert [test.worse for test in tests] == list("bcdcdd")
    assert [test.p for test in tests] == pytest.approx([6 * 2 / math.comb(20, 10)] * 6)


@pytest.mark.parametrize(("settings", "runs"), [(2, 5), (3, 5), (5, 6), (16, 8), (20, 8)])
def test_the_fewest_runs_are_those_with_which_a_clear_lead_is_real(settings, runs):
    assert significance.fewest_runs(settings) == runs
    for count in (runs - 1, runs):
        costs = {k: range(k * count, (k + 1) * count) for k in range(settings)}
        assert {test.real for test in pair_tests(costs)} == {count == runs}
