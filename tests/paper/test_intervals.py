"""The intervals cover what they should, on simulated runs. 90% needs only a few trials."""

import numpy as np
import pytest
from scipy import stats

from dsraco.paper import intervals
from dsraco.paper.claims import verdict_on_figure, verdict_on_gain
from dsraco.paper.intervals import Interval

TRIALS = range(500)


@pytest.fixture(autouse=True)
def ninety_percent(monkeypatch):
    monkeypatch.setattr(intervals, "CONFIDENCE", 0.9)


def covers(interval, value):
    return interval.low <= value <= interval.high


def test_on_one_instance_the_difference_is_welchs():
    first, second = np.array([[1.0, 4, 2, 8, 3]]), np.array([[0.0, 1, 1, 2]])
    welch = stats.ttest_ind(first[0], second[0], equal_var=False).confidence_interval(0.9)
    found = intervals.difference(first, second)
    assert (found.low, found.high) == pytest.approx(welch)


@pytest.mark.parametrize(("instances", "seeds"), [(4, 5), (73, 10)])
def test_a_difference_is_covered(instances, seeds):
    rng = np.random.default_rng(1)
    spread = rng.uniform(0, 2, (instances, 1))

    def gaps():
        return spread * rng.exponential(size=(instances, seeds))

    hits = [covers(intervals.difference(gaps() + 0.3, gaps()), 0.3) for _ in TRIALS]
    assert np.mean(hits) == pytest.approx(0.9, abs=0.04)


def test_a_repeat_of_the_runs_is_covered():
    rng = np.random.default_rng(2)
    chance_of_success = rng.beta(0.3, 2, (73, 1))

    def gaps():
        return rng.exponential(size=(73, 30)) * (rng.random((73, 30)) > chance_of_success)

    pairs = [(gaps(), gaps()) for _ in TRIALS]
    for figure, most in ((intervals.mean_gap, 0.94), (intervals.best_known_found, 0.99)):
        assert 0.86 < np.mean([covers(figure(a), figure(b).value) for a, b in pairs]) < most


@pytest.mark.parametrize(
    ("value", "half_width", "verdict"),
    [
        (0.2, 0.1, "Holds"),
        (0.12, 0.1, "Holds, but small"),
        (-0.2, 0.1, "Does not hold"),
        (0.05, 0.1, "No effect"),
        (-0.1, 0.2, "Unclear"),
    ],
)
def test_verdicts(value, half_width, verdict):
    assert verdict_on_gain(Interval(value, half_width)) == verdict


def test_a_wide_interval_does_not_make_a_printed_figure_hold():
    leads = Interval(3, 2), Interval(-2, 13), Interval(-3, 2)
    assert list(map(verdict_on_figure, leads)) == ["Holds", "Consistent", "Does not hold"]
