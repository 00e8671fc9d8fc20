"""Sweeps: one setting, varied along one or two axes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from dsraco.errors import InputError
from dsraco.experiments.plan import Setting
from dsraco.solver.labels import value_text
from dsraco.solver.params import OPERATORS, PARAMETERS, Params, params_from

MOST_VALUES = 12
# The parameters that can be swept, each with the values that are offered first.
SUGGESTED = {name: parameter.sweep for name, parameter in PARAMETERS.items() if parameter.sweep}


@dataclass(frozen=True)
class Axis:
    title: str
    points: Mapping[str, Mapping[str, Any]]  # each point's label, and what it changes
    ordered: bool = True  # False for alternatives that no line should join


def axis_of(name: str, text: str) -> Axis:
    """An axis from values as people type them: "1, 2, 5" or "0,5; 1; 2"."""
    if name not in SUGGESTED:
        raise InputError(f"{name!r:.40} cannot be swept.")
    title = PARAMETERS[name].symbol
    words = re.split(r"[\s,]+", text.replace(",", ".").replace(";", " ") if ";" in text else text)
    values = set()
    for word in filter(None, words):
        try:
            values.add(getattr(params_from({name: float(word)}), name))
        except ValueError as error:
            cause = error if isinstance(error, InputError) else f"{word!r:.20} is not a number."
            hint = "Separate them by commas, or by semicolons if you write 0,5 for a half."
            raise InputError(f"The values of {title}: {cause} {hint}") from None
    if not 2 <= len(values) <= MOST_VALUES:
        raise InputError(f"Give {title} from 2 to {MOST_VALUES} different values.")
    return Axis(title, {value_text(name, value): {name: value} for value in sorted(values)})


_ALL_ON = dict.fromkeys(("reduction", "elitism", *OPERATORS), True)
_NO_OPERATORS = dict.fromkeys(OPERATORS, False)
STUDIES = {
    "alpha-beta": ("α × β", [axis_of(name, SUGGESTED[name]) for name in ("alpha", "beta")]),
    "elites": ("Number of elites", [axis_of("elites", SUGGESTED["elites"])]),
    "decay": ("SR decay", [axis_of("sr_decay", SUGGESTED["sr_decay"])]),
    "schedule": (
        "SR schedule",
        [
            Axis(
                "SR schedule",
                {"no reduction": {"reduction": False}}
                | {
                    schedule: {"reduction": True, "sr_schedule": schedule}
                    for schedule in PARAMETERS["sr_schedule"].choices or ()
                },
                ordered=False,
            )
        ],
    ),
    "elitist": ("Elitist weight", [axis_of("elitist_weight", SUGGESTED["elitist_weight"])]),
    "ranks": ("Ranks", [axis_of("ranks", SUGGESTED["ranks"])]),
    "q0-xi": ("q₀ × ξ", [axis_of(name, SUGGESTED[name]) for name in ("q0", "xi")]),
    "operators": (
        "Each operator",
        [
            Axis(
                "operators",
                {"none": _NO_OPERATORS}
                | {f"{PARAMETERS[op].symbol} only": _NO_OPERATORS | {op: True} for op in OPERATORS}
                | {"all four": dict.fromkeys(OPERATORS, True)},
                ordered=False,
            )
        ],
    ),
    "mechanisms": (
        "Each mechanism",
        [
            Axis(
                "mechanisms",
                {
                    "all on": _ALL_ON,
                    "no reduction": _ALL_ON | {"reduction": False},
                    "no operators": _ALL_ON | _NO_OPERATORS,
                    "no elites": _ALL_ON | {"elitism": False},
                    "all off": dict.fromkeys(_ALL_ON, False),
                },
                ordered=False,
            )
        ],
    ),
}


def studies_for(base: Params) -> list[str]:
    """The studies in which every parameter that is varied has an effect on `base`."""

    def has_effect(point: Mapping[str, Any]) -> bool:
        params = base.changed(**point) if len(point) > 1 else base
        return all(base.applies(name) and PARAMETERS[name].matters(params) for name in point)

    return [
        name
        for name, (_, axes) in STUDIES.items()
        if all(has_effect(list(axis.points.values())[-1]) for axis in axes)
    ]


def settings_of(base: Params, axes: Sequence[Axis]) -> list[Setting]:
    """One setting for each cell; the last axis varies fastest."""
    if len({axis.title for axis in axes}) < len(axes):
        raise InputError("Choose two different parameters.")
    settings = []
    for labels in product(*(axis.points for axis in axes)):
        values, words = base.changes(), []
        for axis, label in zip(axes, labels, strict=True):
            values |= axis.points[label]
            words.append(f"{axis.title} = {label}" if axis.ordered else label)
        settings.append(Setting(", ".join(words), params_from(values)))
    return settings
