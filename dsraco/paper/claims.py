"""The paper's claims, each judged from our stored runs by a rule that was fixed before the runs."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from dsraco.analysis.sample import Record, Sample, gap
from dsraco.analysis.significance import FEWEST_RUNS
from dsraco.paper import intervals
from dsraco.paper.instances import bks, printed
from dsraco.paper.intervals import Interval
from dsraco.paper.parts import EQUAL_TIME, NO_ELITES, NO_OPERATORS, NO_REDUCTION
from dsraco.paper.reproduction import Reproduction
from dsraco.paper.stored import Samples
from dsraco.solver.presets import CLOSEST

HOLDS, SMALL, CONSISTENT = "Holds", "Holds, but small", "Consistent"
FAILS, NO_EFFECT, UNCLEAR = "Does not hold", "No effect", "Unclear"
PAPERS_SEEDS = 30
GAIN, GAP, COUNT = "gain", "gap", "count"  # the units: points of gap, percent, and instances
SMALLEST_EFFECT = 0.25  # points of gap; the paper's whole gain over ACO is 4.1


class Claim(NamedTuple):
    text: str
    verdict: str
    measured: Interval
    unit: str
    threshold: float  # the paper's figure, or 0 for a gain
    evidence: str

    @property
    def figure(self) -> str:
        value, half_width = self.measured
        forms = {GAIN: f"{value:+.2f} ± {half_width:.2f}", GAP: f"{value:.2f} ± {half_width:.2f}%"}
        return forms.get(self.unit, f"{value:.0f} ± {half_width:.0f}").replace("-", "−")


class Reading(NamedTuple):
    """Where the stored runs of one reading of the paper are."""

    setting: str  # its label in the runs on all instances
    prefix: str  # of its parts "elites", "mechanisms" and "large"


READINGS = {"As we read it": Reading("DSRACO", ""), "Closest reading": Reading(CLOSEST, "closest-")}
_MECHANISMS = (  # the claim, the part, and the setting that DSRACO should beat
    ("Elites help", "mechanisms", NO_ELITES),
    ("The operators help", "mechanisms", NO_OPERATORS),
    ("Space reduction (SR) helps", "mechanisms", NO_REDUCTION),
    ("SR helps at equal CPU time", "mechanisms", EQUAL_TIME),
    ("SR helps on large instances", "large", NO_REDUCTION),
    ("SR helps on large ones at equal time", "large", EQUAL_TIME),
)
ByInstance = Mapping[str, Sample]  # one setting's runs


def claims(stored: Reproduction) -> dict[str, list[Claim]]:
    """For each reading, those for which there are enough runs."""
    return {name: list(_claims(stored, reading)) for name, reading in READINGS.items()}


def _claims(stored: Reproduction, reading: Reading) -> Iterator[Claim]:
    on_all = _with_enough_seeds(stored.ours)
    if ours := on_all.get(reading.setting):
        yield _mean_gap(ours)
        if _gaps(ours).shape[1] == PAPERS_SEEDS:  # more runs find more
            yield _best_known(ours)
        if ours.keys() == on_all.get("ACO", {}).keys():
            yield _gain("DSRACO beats ACO", ours, on_all["ACO"], "for ACO")
    for text, part, label in _MECHANISMS:
        if label in (found := _with_enough_seeds(stored.parts.get(reading.prefix + part, {}))):
            yield _gain(text, found["DSRACO"], found[label], "without")
    if elites := _with_enough_seeds(stored.parts.get(f"{reading.prefix}elites", {})):
        yield _three_elites(elites)


def claim_rows(by_reading: Mapping[str, Sequence[Claim]]) -> list[Record]:
    return [
        {"claim": each.text, "reading": name, "verdict": each.verdict}
        | {"measured": each.figure, "evidence": each.evidence}
        for name, judged in by_reading.items()
        for each in judged
    ]


def verdict_on_gain(gain: Interval) -> str:
    if gain.low > 0:
        return HOLDS if gain.high > SMALLEST_EFFECT else SMALL
    if gain.high < 0:
        return FAILS
    return NO_EFFECT if max(-gain.low, gain.high) <= SMALLEST_EFFECT else UNCLEAR


def verdict_on_figure(lead: Interval) -> str:
    """`lead` is by how much our figure is better than the printed one."""
    return HOLDS if lead.low > 0 else FAILS if lead.high < 0 else CONSISTENT


def _with_enough_seeds(samples: Samples) -> Samples:
    return {
        label: found
        for label, found in samples.items()
        if all(len(each.runs) >= FEWEST_RUNS for each in found.values())
    }


def _gain(text: str, ours: ByInstance, others: ByInstance, whose: str) -> Claim:
    gaps, their_gaps = _gaps(ours), _gaps(others)
    gain = intervals.difference(their_gaps, gaps)
    wins = sum(ours[name].mean_gap < others[name].mean_gap for name in ours)
    losses = sum(ours[name].mean_gap > others[name].mean_gap for name in ours)
    evidence = (
        f"Mean gap {gaps.mean():.2f}% against {their_gaps.mean():.2f}% {whose}. "
        f"Better on {wins} and worse on {losses} of {_size(gaps)}."
    )
    return Claim(text, verdict_on_gain(gain), gain, GAIN, 0, evidence)


def _three_elites(by_count: Samples) -> Claim:
    """The figure is against the best of the other six numbers. The claim has to hold for all."""
    others = dict(by_count)
    three = others.pop("NE = 3")
    against = [_gain("Three elites are best", three, x, f"for {k}") for k, x in others.items()]
    claim = min(against, key=lambda each: each.measured.value)
    if claim.measured.low > 0 and any(each.measured.low <= 0 for each in against):
        return claim._replace(verdict=UNCLEAR)
    return claim


def _mean_gap(ours: ByInstance) -> Claim:
    stated = fmean(gap(printed()[name]["dsraco_mean"] or 0, bks(name)) for name in ours)
    measured, text = intervals.mean_gap(_gaps(ours)), f"Its mean gap is {stated:.2f}%"
    verdict = verdict_on_figure(measured._replace(value=stated - measured.value))
    return Claim(text, verdict, measured, GAP, stated, f"On {_size(_gaps(ours))}.")


def _best_known(ours: ByInstance) -> Claim:
    stated = sum((printed()[name]["dsraco_best"] or 0) <= bks(name) for name in ours)
    measured = intervals.best_known_found(_gaps(ours))
    verdict = verdict_on_figure(measured._replace(value=measured.value - stated))
    text = f"It finds {stated} best-known solutions"
    return Claim(text, verdict, measured, COUNT, stated, f"On {_size(_gaps(ours))}.")


def _gaps(samples: ByInstance) -> np.ndarray:
    return np.array([sample.gaps for sample in samples.values()])


def _size(gaps: np.ndarray) -> str:
    return f"{len(gaps)} instances, with {gaps.shape[1]} seeds"
