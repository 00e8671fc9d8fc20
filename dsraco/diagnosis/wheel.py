"""The roulette wheel: is each place on it as likely as any other?

The candidates stand on the wheel in the order of their numbers. A fair rule does not care how the
cities are numbered. So the same test in random orders shows how much of an uneven result only
comes from a poor fit.
"""

from collections.abc import Sequence

import numpy as np

from dsraco.diagnosis.findings import CHOICE, Evidence, Finding, Series
from dsraco.diagnosis.logit import FEWEST_DECISIONS, TIE, Fit

_BINS, _OTHER_ORDERS = 10, 20
# The unevenness has to exceed each of these three.
_SMALLEST_BIAS = 0.035
_OVER_OTHER_ORDERS = 1.6  # times the largest among them
_BY_CHANCE = 3  # over √draws; chance exceeds it in one of 30 million tests (Kolmogorov)


def biased_wheel(fits: Sequence[Fit]) -> Finding:
    random, sizes = np.random.default_rng(0), {len(fit.chances.T) for fit in fits}
    places = _places(fits, {nodes: np.arange(nodes) for nodes in sizes}, random)
    if len(places) < FEWEST_DECISIONS:
        return CHOICE.untested("the wheel", "There are too few draws.")
    orders = ({nodes: random.permutation(nodes) for nodes in sizes} for _ in range(_OTHER_ORDERS))
    usual = max(_deviations(_places(fits, order, random)).max() for order in orders)
    shares = 100 * np.histogram(places.clip(0, 1), _BINS, (0, 1))[0] / len(places)
    series = [
        Series("your draws", (np.arange(_BINS) + 0.5) / _BINS, shares, "bars"),
        Series("a fair wheel", [0, 1], [100 / _BINS] * 2, "expected"),
    ]
    x_label = "place on the wheel, by city number"
    evidence, deviations = (
        Evidence("Where the draws land", x_label, "% of draws", series),
        _deviations(places),
    )
    limits = _SMALLEST_BIAS, _OVER_OTHER_ORDERS * usual, _BY_CHANCE / np.sqrt(len(places))
    if deviations.max() <= max(limits):
        return CHOICE.passed(f"The wheel shows no bias in {len(places):,} draws.", evidence)
    edge = places[deviations.argmax()].round(1).clip(1 / _BINS, 1 - 1 / _BINS)
    return CHOICE.fault(
        f"Your wheel is biased: {np.mean(places < edge):.0%} of {len(places):,} draws land on its "
        f"first {edge:.0%}. Do you draw one number for each choice, evenly from 0 to the sum of "
        "the weights, and take the candidate at which their running sum passes it?",
        evidence,
    )


def _places(
    fits: Sequence[Fit], orders: dict[int, np.ndarray], random: np.random.Generator
) -> np.ndarray:
    """For each draw, a random place within the chosen city's part of the wheel. They are sorted.

    A tie for the heaviest is left out: with q₀, the lower number rightly wins it.
    """
    found = []
    for fit in fits:
        order, chances = orders[len(fit.chances.T)], fit.chances
        before = (chances * (order < order[fit.decisions.chosen, None])).sum(axis=1)
        places = before + random.random(len(before)) * fit.decisions.of_chosen(chances)
        second, first = np.sort(chances, axis=1)[:, -2:].T
        found.append(places[second < (1 - TIE) * first])
    return np.sort(np.concatenate(found))


def _deviations(places: np.ndarray) -> np.ndarray:
    """From an even spread. The largest is Kolmogorov's statistic."""
    return abs(places - np.linspace(0, 1, len(places)))
