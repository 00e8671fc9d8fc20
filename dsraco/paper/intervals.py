"""The figures that judge the claims, each with its interval.

The instances are given, as in the paper, so the seeds are the only source of chance. An array of
gaps is (instances, seeds), in percent.
"""

import math
from typing import NamedTuple

import numpy as np

from dsraco.analysis.significance import LEVEL

# For each of the two readings: three on quality, six on the number of elites, three on the
# mechanisms, and three more on space reduction. By Bonferroni's correction, all the intervals
# together cover their true values with a chance of at least 95%.
COMPARISONS = 2 * (3 + 6 + 3 + 3)
CONFIDENCE = 1 - LEVEL / COMPARISONS  # of each one


class Interval(NamedTuple):
    value: float
    half_width: float

    @property
    def low(self) -> float:
        return self.value - self.half_width

    @property
    def high(self) -> float:
        return self.value + self.half_width


def difference(first: np.ndarray, second: np.ndarray) -> Interval:
    """The first mean gap minus the second, with Welch's interval."""
    return Interval(float(first.mean() - second.mean()), _half_width(first, second))


def mean_gap(gaps: np.ndarray) -> Interval:
    """The interval is for a repeat with new seeds, because the paper's figure is such a repeat.

    Both figures vary, so the variance counts twice.
    """
    return Interval(float(gaps.mean()), math.sqrt(2) * _half_width(gaps))


def best_known_found(gaps: np.ndarray) -> Interval:
    """On how many instances a run reached the BKS. The interval is for a repeat, as above.

    The count is uncertain where success is rare. The number of instances with exactly one
    success estimates its variance, on the safe side (the Efron–Stein inequality).
    """
    successes = (gaps <= 0).sum(axis=1)
    variance = 2 * max(1, int((successes == 1).sum()))
    return Interval(int((successes > 0).sum()), _quantile(math.inf) * math.sqrt(variance))


def _half_width(*samples: np.ndarray) -> float:
    """For a sum or difference of mean gaps. The degrees of freedom are Satterthwaite's."""
    shares = [gaps.var(axis=1, ddof=1) / gaps.shape[1] / len(gaps) ** 2 for gaps in samples]
    variance = sum(share.sum() for share in shares)
    if variance == 0:
        return 0.0
    pairs = zip(shares, samples, strict=True)
    degrees = variance**2 / sum((share**2).sum() / (gaps.shape[1] - 1) for share, gaps in pairs)
    return _quantile(degrees) * math.sqrt(variance)


def _quantile(degrees: float) -> float:
    from scipy import stats  # slow to import, so not before it is needed

    return float(stats.t.ppf((1 + CONFIDENCE) / 2, degrees))
