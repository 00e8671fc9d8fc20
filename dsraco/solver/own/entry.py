"""The registry's entry for a user's whole algorithm, with a parameter for each of its keywords."""

import inspect
import math
import re
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

from dsraco.errors import InputError
from dsraco.solver.algorithms import (
    BASELINES,
    BUILT_IN,
    EVERY_ALGORITHM,
    Algorithm,
    Producer,
    Shows,
    unless_timed,
)
from dsraco.solver.own.search import OwnSearch
from dsraco.solver.parameters import KEYWORDS, MAIN, OWN, PARAMETERS, Parameter

_USUAL_ITERATIONS, _USUAL_ANTS = 100, 20
_LARGEST = 10**12  # of a keyword's value


def check_name(name: object) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.-]{0,39}", name):
        raise InputError(f"{name!r:.60} cannot name an algorithm. Use letters, digits and dashes.")
    if any(name == each.name for each in BUILT_IN if each not in BASELINES):
        raise InputError(f"{name} is a built-in algorithm. Choose another name.")


def own_algorithm(
    name: str,
    kind: str,
    producer: Producer,
    keywords: Mapping[str, Any],
    source: str,
    choices: Mapping[str, tuple[str, ...]] | None = None,
) -> Algorithm:
    """`keywords` has the defaults of what it takes. `kind` is a word for the sidebar."""
    declared: dict[str, Parameter] = {}
    defaults: dict[str, Any] = {"iterations": unless_timed(_USUAL_ITERATIONS), "ants": _USUAL_ANTS}
    for keyword, default in keywords.items():
        if keyword in KEYWORDS and _takes_usual_default(keyword, default):
            declared[keyword] = _shown(PARAMETERS[keyword])
        elif field := _as_field(keyword, default):
            declared[keyword] = field
            defaults[keyword] = default if default is None else field.checked(keyword, default)
        elif own := _as_own(keyword, default, (choices or {}).get(keyword)):
            declared[OWN + keyword], defaults[OWN + keyword] = own, own.default
    return Algorithm(
        name,
        label=name,
        about=f"Your own {kind}. We work out the cost of its tours.",
        parameters=EVERY_ALGORITHM | declared.keys(),
        defaults=defaults,
        search=OwnSearch,
        shows=Shows.COLONY | Shows.TOURS | Shows.PHEROMONE,
        remark=f" (your {kind})",
        baseline="as",
        repeats=False,
        source=source,
        producer=producer,
        declared=declared,
    )


def _takes_usual_default(keyword: str, default: Any) -> bool:
    """A run always has a seed and an end."""
    is_needed = keyword in ("seed", "iterations") and default is None
    return is_needed or default is inspect.Parameter.empty


def _shown(parameter: Parameter) -> Parameter:
    """We do not know what the code does with it, so it always has a control."""
    return replace(parameter, section=MAIN, cvrp_only=False, matters=lambda params: True)


def _as_field(keyword: str, default: Any) -> Parameter | None:
    """None if the keyword is no field of `Params`, or has a value of another kind."""
    if keyword not in KEYWORDS or keyword == "algorithm":
        return None
    parameter = _shown(PARAMETERS[keyword])
    if default is None:
        return None if parameter.choices else replace(parameter, optional=True)
    if parameter.limits and default == 0 and keyword not in {*EVERY_ALGORITHM, "ants"}:
        high: Any = parameter.limits[1]  # 0 may mean "none", as in candidates=0
        parameter = replace(parameter, limits=(type(high)(0), high))
    try:
        parameter.checked(keyword, default)
    except InputError:
        return None
    return parameter


def _is_word(choice: object) -> bool:
    """Other text could not travel in a link."""
    return isinstance(choice, str) and re.fullmatch(r"[\w.+ -]{1,40}", choice) is not None


def _as_own(keyword: str, default: Any, choices: tuple[str, ...] | None) -> Parameter | None:
    """None if it has no control, and so keeps its default."""
    parameter = Parameter(default, keyword, keyword, "A keyword of your own function.")
    if isinstance(default, bool):
        return parameter
    if choices and default in choices and all(map(_is_word, choices)):
        return replace(parameter, choices=choices)
    if not (isinstance(default, Real) and abs(number := float(default)) <= _LARGEST / 2):
        return None
    if isinstance(default, Integral):
        whole = int(default)
        tried = {whole // 2, whole, 2 * whole, whole + 1} if whole else {0, 1, 2}
        sweep = ", ".join(map(str, sorted(tried)))
        return replace(parameter, default=whole, limits=(-_LARGEST, _LARGEST), sweep=sweep)
    higher = min(2 * number, 1) if 0 < number < 1 else 2 * number  # it may be a share
    sweep = ", ".join(f"{x:g}" for x in sorted({number / 2, number, higher} if number else {0, 1}))
    step = 10.0 ** math.floor(math.log10(abs(number) or 0.1)) / 2
    limits = -float(_LARGEST), float(_LARGEST)
    return replace(parameter, default=number, limits=limits, step=step, sweep=sweep)
