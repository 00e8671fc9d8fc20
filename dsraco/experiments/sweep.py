"""Sweeps: one setting, varied along one or two axes."""

import re
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from dsraco.errors import InputError
from dsraco.experiments.plan import Axis, Setting
from dsraco.solver.labels import value_text
from dsraco.solver.parameters import OPERATORS, PARAMETERS
from dsraco.solver.params import Params

MOST_VALUES = 12
_ANY_ALGORITHM = Params()


def can_be_swept(base: Params) -> list[str]:
    return [name for name in base.names if base.applies(name) and base.parameter(name).sweep]


def axis_of(name: str, text: str, base: Params = _ANY_ALGORITHM) -> Axis:
    """An axis from values as people type them: "1, 2, 5" or "0,5; 1; 2"."""
    if name not in base.names or not base.parameter(name).sweep:
        raise InputError(f"{name!r:.40} cannot be swept.")
    parameter = base.parameter(name)
    title = parameter.symbol
    words = re.split(r"[\s,]+", text.replace(",", ".").replace(";", " ") if ";" in text else text)
    values = set()
    for word in filter(None, words):
        try:
            values.add(parameter.checked(name, float(word)))
        except ValueError as error:
            cause = error if isinstance(error, InputError) else f"{word!r:.20} is not a number."
            hint = "Separate them by commas, or by semicolons if you write 0,5 for a half."
            raise InputError(f"The values of {title}: {cause} {hint}") from None
    if not 2 <= len(values) <= MOST_VALUES:
        raise InputError(f"Give {title} from 2 to {MOST_VALUES} different values.")
    return Axis(title, {value_text(name, value): {name: value} for value in sorted(values)})


def _suggested(*names: str) -> list[Axis]:
    return [axis_of(name, PARAMETERS[name].sweep) for name in names]


_ALL_ON = dict.fromkeys(("reduction", "elitism", *OPERATORS), True)
_NO_OPERATORS = dict.fromkeys(OPERATORS, False)
_SCHEDULES = {"no reduction": {"reduction": False}} | {
    schedule: {"reduction": True, "sr_schedule": schedule}
    for schedule in PARAMETERS["sr_schedule"].choices or ()
}
_OPERATORS = (
    {"none": _NO_OPERATORS}
    | {f"{PARAMETERS[name].symbol} only": _NO_OPERATORS | {name: True} for name in OPERATORS}
    | {"all four": dict.fromkeys(OPERATORS, True)}
)
_MECHANISMS = {
    "all on": _ALL_ON,
    "no reduction": _ALL_ON | {"reduction": False},
    "no operators": _ALL_ON | _NO_OPERATORS,
    "no elites": _ALL_ON | {"elitism": False},
    "all off": dict.fromkeys(_ALL_ON, False),
}
# Each ready-made sweep's title and axes, by its name in links.
READY_MADE = {
    "alpha-beta": ("α × β", _suggested("alpha", "beta")),
    "elites": ("Number of elites", _suggested("elites")),
    "decay": ("SR decay", _suggested("sr_decay")),
    "schedule": ("SR schedule", [Axis("SR schedule", _SCHEDULES, ordered=False)]),
    "elitist": ("Elitist weight", _suggested("elitist_weight")),
    "ranks": ("Ranks", _suggested("ranks")),
    "q0-xi": ("q₀ × ξ", _suggested("q0", "xi")),
    "operators": ("Each operator", [Axis("operators", _OPERATORS, ordered=False)]),
    "mechanisms": ("Each mechanism", [Axis("mechanisms", _MECHANISMS, ordered=False)]),
}


def sweeps_for(base: Params) -> list[str]:
    """The ready-made sweeps in which every parameter that is varied has an effect on `base`."""

    def has_effect(point: Mapping[str, Any]) -> bool:
        params = base.changed(**point) if len(point) > 1 else base
        return all(map(params.has_effect, point))

    return [
        name
        for name, (_, axes) in READY_MADE.items()
        if all(has_effect(list(axis.points.values())[-1]) for axis in axes)
    ]


def settings_of(base: Params, axes: Sequence[Axis]) -> list[Setting]:
    """One setting for each cell; the last axis varies fastest."""
    if len({axis.title for axis in axes}) < len(axes):
        raise InputError("Choose two different parameters.")
    settings = []
    for labels in product(*(axis.points for axis in axes)):
        values, words = dict[str, Any](), []
        for axis, label in zip(axes, labels, strict=True):
            values |= axis.points[label]
            words.append(axis.label_of(label))
        settings.append(Setting(", ".join(words), base.changed(**values)))
    return settings
