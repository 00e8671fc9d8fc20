"""Ants whose choices have no chance in them."""

import numpy as np

from dsraco.diagnosis.decisions import Decisions, decisions_of, has_local_search
from dsraco.diagnosis.findings import CHOICE, Evidence, Finding, Series
from dsraco.diagnosis.logit import FEWEST_DECISIONS, TIE, chances_of, log_terms
from dsraco.diagnosis.observed import Observations, ObservedRun
from dsraco.diagnosis.updates import pheromone_of

# A fair wheel would have passed over the heaviest this often. With q₀ = 0.98 that is still 8 times.
_SURELY_GREEDY = 400
_PROBABLY_GREEDY = 60  # enough for a saved output whose pheromone is not that of ACS
_HIGH_BETA = 5  # stands in for a β that we do not know, so that we expect few other choices
_ALPHA_OVER_BETA = (1 / 2, 1 / 3, 1 / 5, 1, 2 / 3, 2 / 5, 1 / 4, 2, 3, 5, 0)
_NEARLY_ALL, _MOST, _MANY = 0.9, 0.8, 0.3  # of the decisions
_RANKS = ("nearest", "2nd", "3rd", "4th", "5th", "further")


def without_chance(seen: Observations, may_exploit: bool) -> Finding | None:
    """Ants that always take the first or the last candidate, or always the heaviest."""
    every = [decisions_of(run) for run in seen.long_runs]
    if sum(map(len, every)) < FEWEST_DECISIONS or all(map(has_local_search, seen.long_runs)):
        return None
    firsts = [each.only(each.iteration == 1) for each in every]  # later, trails may lead them so
    passes_nearer = np.concatenate([each.nearer_cities() > 0 for each in firsts]).mean() > _MANY
    for which in ("first", "last"):
        share = np.concatenate([each.chosen == _city_left(each, which) for each in firsts]).mean()
        if share > _NEARLY_ALL and passes_nearer:
            return CHOICE.fault(
                f"In {share:.0%} of their first decisions, your ants take the {which} city that "
                "is left, and ignore its weight. Is the random number scaled to the sum of the "
                "weights? Are they all 0, as from a division of whole numbers?",
                _by_nearness(every[0], None),
            )
    parts = [part for run in seen.long_runs if (part := _greedy_part(run))]
    if len(parts) < len(every):
        return None
    count, expected = np.sum(parts, axis=0)
    if expected < (_SURELY_GREEDY if may_exploit else _PROBABLY_GREEDY):
        return None
    first = firsts[-1]
    beta = seen.long_runs[-1].told.get("beta", _HIGH_BETA)
    fair = chances_of(beta * log_terms(first.tau, first.distance)[1], first.left)
    return CHOICE.fault(
        f"In all of {count:,.0f} decisions, your ants take the largest weight. A wheel would "
        f"have taken another about {expected:,.0f} times. Do you pick the largest weight, where "
        "you should draw one at random, with a chance in proportion to its weight?",
        _by_nearness(first, fair),
    )


def fixed_order(seen: Observations) -> Finding | None:
    """For ants that are alike: the signs that the cause is their choice, and not their seed.

    A generator that is seeded again still favours near cities, and its tours depend on the seed.
    """
    decisions = decisions_of(seen.long_runs[-1])
    own, other = (
        {tour[0]: tour.tobytes() for tour in run.iterations[0].tours} if run else {}
        for run in (seen.base, seen.other_seed)
    )
    ignores_seed = own.keys() != other.keys() and own.items() & other.items()
    if not (decisions.ignore_nearness() or ignores_seed):
        return None
    return CHOICE.fault(
        "Ants that start in the same city walk the same tour, which often passes nearer cities. So "
        "they do not draw by the weights. Is your random number spread evenly from 0 to the sum of "
        "the weights? Are those from the row of the city where the ant stands now?",
        _by_nearness(decisions, None),
    )


def _city_left(decisions: Decisions, which: str) -> np.ndarray:
    """The "first" or the "last" by its number."""
    left = decisions.left
    return left.argmax(axis=1) if which == "first" else len(left.T) - 1 - left[:, ::-1].argmax(1)


def _greedy_part(run: ObservedRun) -> tuple[int, float] | None:
    """The decisions that are all for the heaviest, and how many a wheel would have made otherwise.

    None if any in the first iteration is not. Later ones may have seen a τ that was not printed.
    """
    decisions = decisions_of(run)
    is_first = decisions.iteration == 1
    if (decisions.nearer_cities()[is_first] > 0).any():
        return None
    log_tau, log_eta = log_terms(decisions.tau, decisions.distance)
    is_known = ~np.isnan(decisions.of_chosen(decisions.tau)) | is_first
    left = decisions.left & (~np.isnan(decisions.tau) | is_first[:, None])

    def heaviest(ratio: float) -> np.ndarray:
        weights = np.where(left, ratio * log_tau + log_eta, -np.inf)
        return left & (weights >= weights.max(axis=1, keepdims=True) - TIE)

    ratio = max(_ALPHA_OVER_BETA, key=lambda each: decisions.of_chosen(heaviest(each)).sum())
    agrees = decisions.of_chosen(heaviest(ratio))[is_known]
    if agrees.mean() < _MOST or (not pheromone_of(run).trails and not _twins_agree(run)):
        return None
    counted = is_known if agrees.all() else is_first
    log_weights = run.told.get("beta", _HIGH_BETA) * (ratio * log_tau + log_eta)
    chances = chances_of(log_weights[counted], left[counted])
    return int(counted.sum()), float(chances[~heaviest(ratio)[counted]].sum())


def _twins_agree(run: ObservedRun) -> bool:
    """Whether ants that start alike mostly go on alike, in the last iteration too."""
    tours = run.iterations[-1].tours
    starts, distinct = {tour[0] for tour in tours}, {tour.tobytes() for tour in tours}
    return len(starts) >= _NEARLY_ALL * len(distinct)


def _by_nearness(decisions: Decisions, expected: np.ndarray | None) -> Evidence:
    """How often the nearest city that is left is chosen, the second nearest, and so on."""
    ranks = np.argsort(np.argsort(np.where(decisions.left, decisions.distance, np.inf), 1), 1)
    ranks = np.minimum(ranks, len(_RANKS) - 1)
    shares = np.bincount(decisions.of_chosen(ranks), minlength=len(_RANKS)) / len(decisions)
    series = [Series("your ants", _RANKS, 100 * shares, "bars")]
    if expected is not None:
        sums = np.bincount(ranks.ravel(), expected.ravel(), len(_RANKS))
        series.append(Series("a fair wheel", _RANKS, 100 * sums / len(decisions), "expected"))
    return Evidence("Which city the ants choose", "among the cities left", "% of decisions", series)
