import math

import numpy as np
import pytest

from dsraco import Params
from dsraco.experiments.outcome import Improvement, Outcome
from dsraco.experiments.statistics import Sample, compare, holm, mean_interval, rank_test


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
    (test,) = compare({"a": costs, "b": costs})
    assert (test.real, test.p, test.wins) == (False, 1, 0.5)
    assert "no real difference" in test.sentence()


def test_a_real_difference_names_the_winner():
    (test,) = compare({"slow": [9] * 5 + [math.inf], "fast": [1, 2, 3, 4, 5, 6]})
    assert test.sentence().startswith("fast really is better than slow: it is shorter in 100%")


@pytest.mark.parametrize("runs", [0, 1, 4])
def test_few_runs_are_too_few_to_tell(runs):
    (test,) = compare({"a": [1] * runs, "b": [9] * runs})
    assert not test.real
    assert "too few runs" in test.sentence()


def test_equal_settings_are_called_different_at_most_one_time_in_twenty():
    rng = np.random.RandomState(1)
    families = ({k: rng.poisson(3, 10).tolist() for k in "abcd"} for _ in range(200))
    assert sum(any(test.real for test in compare(costs)) for costs in families) <= 10


def test_a_summary_and_its_curves():
    runs = [outcome((1, 0.1, 130), (5, 0.5, 100)), outcome((1, 0.1, 120)), outcome()]
    sample = Sample("x", "a", runs, 100)
    summary = sample.summary(target=100)
    assert (summary["best"], summary["mean"], summary["gap_percent"]) == (100, 110, 10)
    assert summary["deviation"] == pytest.approx(math.sqrt(200))
    assert (summary["no_solution"], summary["success_percent"]) == (1, pytest.approx(100 / 3))
    assert sample.times_to(125) == [0.1, 0.5]
    x, (low, median, high) = sample.quartiles("iteration")
    assert x.tolist() == list(range(1, 11))
    assert median.tolist() == [125] * 4 + [110] * 6
    assert (low[-1], high[-1]) == (105, 115)
