"""The paper's printed figures, and the experiments that repeat them."""

import csv
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from dsraco.errors import InputError
from dsraco.experiments.plan import Plan, Setting
from dsraco.paths import INSTANCES
from dsraco.problem import catalogue
from dsraco.solver.parameters import OPERATORS
from dsraco.solver.params import Params
from dsraco.solver.presets import CLOSEST, PRESETS

ELITES = (1, 2, 3, 4, 5, 10, 15)
KEPT = "Kept population"
Printed = dict[str, dict[str, float | None]]  # instance, column, figure


class Part(NamedTuple):
    on_all: bool  # all 73 instances, or the ten of Table 1
    settings: dict[str, Params]  # on the ten, each is tested against the `baseline`
    title: str = ""  # of that table
    baseline: str = "DSRACO"


def _elites(base: Params, title: str) -> Part:
    settings = {f"NE = {count}": base.changed(elites=count) for count in ELITES}
    return Part(False, settings, title, "NE = 3")


def _mechanisms(base: Params, title: str) -> Part:
    settings = {
        "DSRACO": base,
        "no space reduction": base.changed(reduction=False),
        "no operators": base.changed(**dict.fromkeys(OPERATORS, False)),
        "no elites": base.changed(elitism=False),
    }
    return Part(False, settings, title)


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
    "paper": Part(True, {"ACO": Params(algorithm="aco"), "DSRACO": Params()}),
    "plus": Part(True, {"DSRACO+": Params(algorithm="dsraco-plus", time_limit=1)}),
    "elites": _elites(Params(), "Elites"),
    "mechanisms": _mechanisms(Params(), "Mechanisms"),
    "readings": Part(False, _READINGS, "Readings"),
    "population": Part(False, _POPULATIONS, "Readings of the population"),
    "closest": Part(True, {CLOSEST: PRESETS[CLOSEST].params}),
    "kept": Part(True, {KEPT: _KEPT_FREE}),
    "kept-elites": _elites(_KEPT_FREE, "Elites, with a kept population"),
    "kept-mechanisms": _mechanisms(_KEPT_FREE, "Mechanisms, with a kept population"),
}


@cache
def printed(table: str = "results") -> Printed:
    """Tables 3 to 5 ("results") or Table 1 ("elites"). A cell that is blank in print is None."""
    with (INSTANCES / f"paper_{table}.csv").open(encoding="utf-8", newline="") as file:
        return {
            row.pop("instance"): {key: float(text) if text else None for key, text in row.items()}
            for row in csv.DictReader(file)
        }


def plan_of(part: str, sets: Sequence[str], seeds: int) -> Plan:
    on_all, settings = PARTS[part].on_all, PARTS[part].settings
    if not 1 <= seeds <= 1000:
        raise InputError(f"--seeds must be from 1 to 1,000, not {seeds}.")
    names = [name for name in printed("results" if on_all else "elites") if name[0] in sets]
    labelled = [Setting(label, params) for label, params in settings.items()]
    return Plan([catalogue.load(name) for name in names], labelled, range(1, seeds + 1))
