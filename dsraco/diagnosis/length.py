"""Are the printed lengths those of the printed tours?"""

import numpy as np

from dsraco.diagnosis.decisions import decisions_of
from dsraco.diagnosis.findings import LENGTH, Evidence, Finding, Series
from dsraco.diagnosis.observed import Observations, ObservedRun, spaced_out
from dsraco.words import format_number

CLOSING_LEG = "Do you add the leg from the last city back to the first?"
_PRINTED_SHARE = 1e-3  # of a length, that printing it with few digits may change
_OTHER_SCALE = 0.01
_MOST = 0.9  # of the tours
_DRAWN = 150  # tours


def judge(seen: Observations) -> list[Finding]:
    if not seen.base.instance:
        return [_without_distances(seen.base)]
    printed, true, closing, slack = np.concatenate([_columns(run) for run in seen.long_runs], 1)
    if not len(printed):
        return [LENGTH.untested("the lengths", "Add `length` and your own value to each tour.")]
    drawn = spaced_out(len(true), _DRAWN)
    ends = [true.min(), true.max()]
    series = [
        Series("your tours", true[drawn], printed[drawn], "points"),
        Series("right", ends, ends, "expected"),
    ]
    evidence = Evidence("Your lengths against ours", "true length", "printed length", series)
    is_wrong = abs(printed - true) > slack
    if not is_wrong.any():
        return [LENGTH.passed(f"All {len(true):,} printed lengths are right.", evidence)]
    k = np.argmax(is_wrong)
    example = f"A tour of length {format_number(true[k])} is printed as {format_number(printed[k])}"
    if np.mean(abs(printed + closing - true) <= slack) >= _MOST and is_wrong.sum() >= 2:
        leg = format_number(closing[k])
        return [
            LENGTH.fault(f"{example}: its closing leg of {leg} is missing. {CLOSING_LEG}", evidence)
        ]
    ratio = float(np.median(printed / np.maximum(true, 1e-300)))
    if (
        np.mean(abs(printed - ratio * true) <= ratio * slack) >= _MOST
        and abs(ratio - 1) > _OTHER_SCALE
    ):
        return [LENGTH.note(f"Your lengths are {ratio:.3g} times ours. That is only a scale.")]
    counted = f"{is_wrong.sum():,} of {len(true):,} lengths differ from ours. {example}."
    cause = "Does each sum start at 0, and is it worked out after the tour's last change?"
    return [LENGTH.fault(f"{counted} {cause}", evidence)]


def is_other_instance(seen: Observations) -> bool:
    """Whether a saved output's lengths and its first choices both fail to fit our instance."""
    if not (seen.is_saved and seen.base.instance):
        return False
    printed, true, closing, slack = _columns(seen.base)
    fits = (abs(printed - true) <= slack) | (abs(printed + closing - true) <= slack)
    return len(fits) > 0 and fits.mean() <= 1 - _MOST and decisions_of(seen.base).ignore_nearness()


def _columns(run: ObservedRun) -> np.ndarray:
    """For each tour with a printed length: that, the true one, its closing leg, and the slack."""
    assert run.instance
    walks = [walk for walks in run.walks for walk in walks]
    printed = np.concatenate([each.lengths for each in run.iterations])
    true = np.concatenate(run.costs)
    closing = [run.instance.distances[walk[-2], walk[-1]] for walk in walks]
    # A program that reads coordinates may round each leg in another way than we do.
    rounding = np.array([len(walk) if run.instance.coords is not None else 0 for walk in walks])
    columns = np.array([printed, true, closing, rounding + 0.5 + _PRINTED_SHARE * true])
    return columns[:, np.isfinite(printed)]


def _without_distances(run: ObservedRun) -> Finding:
    if run.has_lengths_of(closed=False) and not run.has_lengths_of(closed=True):
        return LENGTH.fault(
            f"Each printed length is the sum of all its tour's legs except the last. {CLOSING_LEG}"
        )
    return LENGTH.untested("the lengths", "Name the output's instance with --instance.")
