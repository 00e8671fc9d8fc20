"""Fitting α and β to decisions.

The choice rule p ∝ τ^α · η^β is a conditional logit in log τ and log η. Its odds between two
candidates do not depend on the others. So candidates can be left out without changing α and β:
those beyond a candidate list, those whose τ is not known, and the heaviest where q₀ favours it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dsraco.diagnosis.decisions import Decisions

FEWEST_DECISIONS = 100
SURE = 4  # standard errors
TIE = 0.03  # weights that differ by a smaller share may be equal but for rounding
_NEWTON_STEPS = 40
_PRIOR = 0.01  # 1 / variance; it keeps a power finite about which the decisions say nothing
_KNOWN = 0.5  # the largest standard error of a power that is still worth saying
_SMALLEST_Q0, _CLEAR_Q0 = 0.15, 0.6
_Q0_BY_CHANCE = 10  # over √draws; about five standard errors
_SMALLEST_CHANCE = 1e-12  # it keeps a logarithm finite


class Power(NamedTuple):
    place: int  # in a fit's arrays
    name: str
    symbol: str
    weighs: str


ALPHA, BETA = Power(0, "alpha", "α", "pheromone"), Power(1, "beta", "β", "nearness")


@dataclass(frozen=True)
class Fit:
    decisions: Decisions  # with only the candidates that count
    powers: np.ndarray  # α, β and any others
    errors: np.ndarray  # their standard errors
    chances: np.ndarray  # (decisions, nodes)
    q0: float = 0.0

    def value(self, power: Power) -> float:
        return float(self.powers[power.place])

    def error(self, power: Power) -> float:
        return float(self.errors[power.place])

    @property
    def known(self) -> list[Power]:
        return [power for power in (ALPHA, BETA) if self.error(power) < _KNOWN]

    @cached_property
    def is_wheel_alone(self) -> bool:
        """Whether the wheel explains all decisions: no q₀, random steps or local search.

        This is Pregibon's link test. If the rule is right, the square of a candidate's log chance
        adds nothing to it.
        """
        terms = log_terms(self.decisions.tau, self.decisions.distance)
        log_chances = np.log(np.maximum(self.chances, _SMALLEST_CHANCE))
        bent = fit_terms(self.decisions, np.array([*terms, log_chances**2]))
        return not self.q0 and abs(bent.powers[-1]) < SURE * bent.errors[-1]


def log_terms(tau: np.ndarray, distance: np.ndarray) -> np.ndarray:
    """(2, decisions, nodes): log τ and log η."""
    shortest = distance[distance > 0].min(initial=np.inf)
    return np.array([np.log(np.nan_to_num(tau, nan=1.0)), -np.log(np.maximum(distance, shortest))])


def chances_of(log_weights: np.ndarray, left: np.ndarray) -> np.ndarray:
    masked = np.where(left, log_weights, -np.inf)
    weights = np.exp(masked - masked.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)


def fit_rule(decisions: Decisions) -> Fit | None:
    """It allows for a candidate list and for q₀. None if there are too few decisions."""
    candidates = _candidate_list(decisions)
    known = ~np.isnan(decisions.tau) & (decisions.distance > 0)
    if not (plain := _fit(among(decisions, candidates & known))):
        return None
    heaviest = plain.chances == plain.chances.max(axis=1, keepdims=True)
    if drawn := _fit(among(plain.decisions, ~heaviest)):
        terms = log_terms(plain.decisions.tau, plain.decisions.distance)
        chances = chances_of(np.tensordot(drawn.powers, terms, 1), plain.decisions.left)
        expected, seen = 1 - chances[heaviest].sum() / len(chances), len(drawn.decisions)
        others = 1 - plain.decisions.of_chosen(heaviest).mean()
        q0 = 1 - others / max(expected, 1e-9)
        if q0 > max(_SMALLEST_Q0, _Q0_BY_CHANCE / np.sqrt(seen)) or q0 > _CLEAR_Q0:
            return replace(drawn, q0=q0)
    return plain


def among(decisions: Decisions, candidates: np.ndarray) -> Decisions:
    """The decisions that were for one of these, as if there had been no others."""
    left = decisions.left & candidates
    return replace(decisions, left=left).only(decisions.of_chosen(left) & (left.sum(axis=1) > 1))


def _fit(decisions: Decisions) -> Fit | None:
    if len(decisions) < FEWEST_DECISIONS:
        return None
    return fit_terms(decisions, log_terms(decisions.tau, decisions.distance))


def fit_terms(decisions: Decisions, terms: np.ndarray) -> Fit:
    """The likeliest power of each term, by Newton's method. A term is (decisions, nodes)."""
    terms = terms - np.array([decisions.of_chosen(each) for each in terms])[:, :, None]
    terms = np.where(decisions.left, terms, 0)

    def chances_and_score(powers: np.ndarray) -> tuple[np.ndarray, float]:
        chances = chances_of(np.tensordot(powers, terms, 1), decisions.left)
        likelihood = np.log(np.maximum(decisions.of_chosen(chances), 1e-300)).sum()
        return chances, likelihood - _PRIOR * (powers @ powers) / 2

    powers = np.zeros(len(terms))
    chances, score = chances_and_score(powers)
    for _ in range(_NEWTON_STEPS):
        weighted = terms * chances
        means = weighted.sum(axis=2)
        information = np.tensordot(weighted, terms, ((1, 2), (1, 2))) - means @ means.T
        information += _PRIOR * np.eye(len(terms))
        step = np.linalg.solve(information, -means.sum(axis=1) - _PRIOR * powers)
        while abs(step).max() > 1e-3 and (tried := chances_and_score(powers + step))[1] < score:
            step /= 2
        if abs(step).max() <= 1e-3:
            break
        powers, (chances, score) = powers + step, tried
    return Fit(decisions, powers, np.sqrt(abs(np.diag(np.linalg.inv(information)))), chances)


def _candidate_list(decisions: Decisions) -> np.ndarray:
    """The shortest list that no ant went beyond while it had a city on it.

    The list is of the nearest cities, or of the nearest that are left. Without a list, this leaves
    out only far cities that were never chosen.
    """
    order = np.argsort(decisions.distance, axis=1, kind="stable")
    ranks = np.argsort(order, axis=1)  # the ant's own city has rank 0
    chosen = decisions.of_chosen(ranks)
    nearest = np.where(decisions.left, ranks, len(ranks.T)).min(axis=1)
    lengths = range(2, len(ranks.T))
    length = next((k for k in lengths if not ((nearest <= k) & (chosen > k)).any()), len(ranks.T))
    left_in_order = np.take_along_axis(decisions.left, order, axis=1)
    places = np.take_along_axis(np.cumsum(left_in_order, axis=1), ranks, axis=1)
    return (ranks <= length) & (places <= decisions.of_chosen(places).max(initial=0))
