"""The experiments that repeat the paper's, and that test its mechanisms."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from dsraco.analysis.comparison import Comparison
from dsraco.analysis.sample import Sample
from dsraco.errors import InputError
from dsraco.experiments.outcome import Outcome
from dsraco.experiments.plan import Plan, Setting
from dsraco.paper.instances import ALL, LARGE, TABLE_1, load, names_in
from dsraco.solver.parameters import OPERATORS
from dsraco.solver.params import Params
from dsraco.solver.presets import CLOSEST, PRESETS

ELITES = (1, 2, 3, 4, 5, 10, 15)
KEPT = "Kept population"
NO_REDUCTION, NO_OPERATORS, NO_ELITES = "no space reduction", "no operators", "no elites"
EQUAL_TIME = "no space reduction, equal CPU time"


class Part(NamedTuple):
    instances: str  # ALL, TABLE_1 or LARGE
    settings: dict[str, Params]
    title: str = ""  # of its own table; without one, it adds columns to the paper's Tables 3 to 6

    def params_of(self, label: str) -> Params:
        return self.settings[NO_REDUCTION if label == EQUAL_TIME else label]


def _elites(base: Params, title: str) -> Part:
    settings = {f"NE = {count}": base.changed(elites=count) for count in ELITES}
    return Part(TABLE_1, settings, title)


def _mechanisms(base: Params, title: str) -> Part:
    settings = {
        "DSRACO": base,
        NO_REDUCTION: base.changed(reduction=False),
        NO_OPERATORS: base.changed(**dict.fromkeys(OPERATORS, False)),
        NO_ELITES: base.changed(elitism=False),
    }
    return Part(ALL, settings, title)


def _large(base: Params, title: str) -> Part:
    return Part(LARGE, {"DSRACO": base, NO_REDUCTION: base.changed(reduction=False)}, title)


_CLOSEST = PRESETS[CLOSEST].params
_KEPT = Params(kept_population=True)
_KEPT_FREE = _KEPT.changed(free_first_choice=True)
_READINGS = {
    "DSRACO": Params(),
    "τ₀ = 0.001": Params(tau0=1e-3),
    "τ₀ = 1,000,000": Params(tau0=1e6),
    "Q = 1,000": Params(q=1e3),
    "5 tries an operator": Params(neighbours=5),
    "3 rounds": Params(rounds=3),
    "10 rounds": Params(rounds=10),
    "30 rounds": Params(rounds=30),
    "optimal split": Params(split="optimal"),
    "optimal split, 5 rounds": Params(split="optimal", rounds=5),
}
_POPULATIONS = {
    "DSRACO": Params(),
    "kept": _KEPT,
    "free first choice": Params(free_first_choice=True),
    "update per elite": Params(update_per_elite=True),
    "kept, free first choice": _KEPT_FREE,
    "kept, update per elite": _KEPT.changed(update_per_elite=True),
    "all three": _KEPT_FREE.changed(update_per_elite=True),
    "kept, optimal split": _KEPT.changed(split="optimal"),
    "kept, free first choice, optimal split": _KEPT_FREE.changed(split="optimal"),
}
PARTS = {
    "paper": Part(ALL, {"ACO": Params(algorithm="aco"), "DSRACO": Params()}),
    "closest": Part(ALL, {CLOSEST: _CLOSEST}),
    "kept": Part(ALL, {KEPT: _KEPT_FREE}),
    "plus": Part(ALL, {"DSRACO+": Params(algorithm="dsraco-plus")}),
    "mechanisms": _mechanisms(Params(), "Mechanisms"),
    "closest-mechanisms": _mechanisms(_CLOSEST, "Mechanisms, in the closest reading"),
    "kept-mechanisms": _mechanisms(_KEPT_FREE, "Mechanisms, with a kept population"),
    "large": _large(Params(), "Large instances"),
    "closest-large": _large(_CLOSEST, "Large instances, in the closest reading"),
    "elites": _elites(Params(), "Elites"),
    "closest-elites": _elites(_CLOSEST, "Elites, in the closest reading"),
    "kept-elites": _elites(_KEPT_FREE, "Elites, with a kept population"),
    "readings": Part(TABLE_1, _READINGS, "Readings"),
    "population": Part(TABLE_1, _POPULATIONS, "Readings of the population"),
}


def plan_of(part: str, sets: Sequence[str], seeds: int) -> Plan:
    """`sets` picks among Augerat's instances only."""
    if not 1 <= seeds <= 1000:
        raise InputError(f"--seeds must be from 1 to 1,000, not {seeds}.")
    table = PARTS[part].instances
    names = [name for name in names_in(table) if name[0] in sets or table == LARGE]
    settings = [Setting(label, params) for label, params in PARTS[part].settings.items()]
    return Plan([load(name) for name in names], settings, range(1, seeds + 1))


def samples_of(comparison: Comparison) -> Iterator[Sample]:
    """A part's samples. Those at equal CPU time need no runs of their own."""
    for row in comparison.by_instance:
        yield from row
        by_label = {sample.label: sample for sample in row}
        if NO_REDUCTION in by_label:
            yield _in_the_time_of(by_label["DSRACO"], by_label[NO_REDUCTION])


def _in_the_time_of(faster: Sample, slower: Sample) -> Sample:
    """The slower runs, ended after the iterations that fit in the faster runs' mean CPU time.

    Without space reduction, nothing depends on the length of the run. So the start of a long run
    is the same as a short run, and unlike a run with a time limit, it repeats from its seed.
    """
    share = min(1.0, faster.mean_spent("cpu_seconds") / slower.mean_spent("cpu_seconds"))
    iterations = max(1, round(share * slower.runs[0].iterations))
    return replace(
        slower, label=EQUAL_TIME, runs=[_start_of(run, iterations) for run in slower.runs]
    )


def _start_of(run: Outcome, iterations: int) -> Outcome:
    return replace(
        run,
        params=replace(run.params, iterations=iterations),
        iterations=iterations,
        cpu_seconds=run.cpu_seconds * iterations / run.iterations,
        curve=tuple(point for point in run.curve if point.iteration <= iterations),
    )
