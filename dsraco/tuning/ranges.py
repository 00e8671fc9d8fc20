"""The values that a parameter may take in a study."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from dsraco.errors import InputError
from dsraco.solver.labels import value_text
from dsraco.solver.parameters import NAMES
from dsraco.solver.params import Params

_NOT_TUNED = {
    "algorithm": "Tune one algorithm at a time, and then compare the winners.",
    "iterations": "It is the budget, which has to be the same for every trial.",
    "time_limit": "It is the budget, which has to be the same for every trial.",
    "vehicles": "It is part of the problem.",
    "seed": "A lucky seed is not a better setting.",
}
_USUAL = (
    *("alpha", "beta", "rho", "elites", "sr_decay", "sr_floor", "ranks", "q0", "xi"),
    *("patience", "temperature", "population", "tournament", "crossover", "mutation"),
)
_ANY_ALGORITHM = Params()
_LOG_RATIO = 50  # a range whose top is this many times its bottom is searched on a log scale


@dataclass(frozen=True)
class Range:
    name: str
    values: tuple[Any, ...]  # a number's lowest and highest, or else the choices

    @property
    def is_number(self) -> bool:
        return not isinstance(self.values[0], bool | str)

    @property
    def is_log(self) -> bool:
        return self.is_number and 0 < _LOG_RATIO * self.values[0] <= self.values[1]

    def __contains__(self, value: Any) -> bool:
        if self.is_number:
            return isinstance(value, int | float) and self.values[0] <= value <= self.values[1]
        return value in self.values

    def __str__(self) -> str:
        texts = [value_text(self.name, value) for value in self.values]
        return (" to " if self.is_number else " or ").join(texts)


def can_tune(params: Params, name: str) -> bool:
    """Stored plans and studies may tune the elites where all ants deposit, so that is allowed."""
    is_allowed = params.applies(name) if name == "elites" else params.has_effect(name)
    return is_allowed and name not in _NOT_TUNED


def usual_ranges(fixed: Params) -> list[Range]:
    """With a user's algorithm, also its own numbers."""
    own = [name for name in fixed.own_names if fixed.parameter(name).limits]
    names = [name for name in NAMES if name in _USUAL] + own
    return [suggested_range(name, fixed) for name in names if can_tune(fixed, name)]


def suggested_range(name: str, fixed: Params) -> Range:
    """All choices, or the span of the values that a sweep offers."""
    parameter = fixed.parameter(name)
    if not parameter.limits:
        return Range(name, parameter.choices or (False, True))
    if name == "sr_decay":  # it is a rate, so it is searched on a log scale, which has no 0
        return Range(name, (0.1, 50.0))
    words = parameter.sweep.split(",")
    return range_of(name, [float(words[0]), float(words[-1])], fixed)


def range_of(name: str, given: object, fixed: Params = _ANY_ALGORITHM) -> Range:
    if name not in fixed.names:
        known = ", ".join(fixed.names)
        raise InputError(f"There is no parameter {name!r:.40} to tune. Known: {known}.")
    if name in _NOT_TUNED:
        raise InputError(f"{name} cannot be tuned. {_NOT_TUNED[name]}")
    parameter, example = fixed.parameter(name), "[lowest, highest]"
    if not parameter.limits:
        example = "a list of two or more different choices"
    if not isinstance(given, list | tuple) or (parameter.limits and len(given) != 2):
        raise InputError(f"The range of {name} must be {example}, not {given!r:.60}.")
    try:
        values: list[Any] = [parameter.checked(name, value) for value in given]
    except InputError as error:
        raise InputError(f"The range of {name}: {error}") from None
    if values[0] >= values[1] if parameter.limits else len(set(values)) < 2:
        raise InputError(f"The range of {name} must be {example}, and {given!r:.60} is not.")
    return Range(name, tuple(dict.fromkeys(values)))


def extremes(fixed: Params, ranges: Mapping[str, Range]) -> list[Params]:
    """Settings at the ends of the ranges, for checks. Raises InputError if one is not allowed."""
    ends = [{name: each.values[k] for name, each in ranges.items()} for k in (0, -1)]
    crossed = [
        name for name in ("tau_min", "tau_max", "reduction", "sr_schedule") if name in ranges
    ]
    return [
        fixed.changed(**end | dict(zip(crossed, values, strict=True)))
        for end in ends
        for values in product(*(ranges[name].values for name in crossed))
    ]
