"""Changes of parameters in mid-run: their checks, and their form as text."""

import re
from collections.abc import Container, Mapping
from typing import Any

from dsraco.errors import InputError
from dsraco.solver.parameters import MOST_ITERATIONS, NAMES, PARAMETERS, Parameter

MOST_CHANGES = 2000  # iterations with a change
CHANGEABLE = tuple(name for name in NAMES if not PARAMETERS[name].needs_new_run)
_ITERATION = Parameter(limits=(1, MOST_ITERATIONS))
_ONE_CHANGE = re.compile(r"(?:(\d+):)?([A-Za-z][\w.-]*)[=:](.+)")


class Changes(dict[int, dict[str, Any]]):
    """The new values, by the first iteration that uses them, in order. They are never edited."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple((first, *values.items()) for first, values in self.items()))

    def up_to(self, iteration: int = MOST_ITERATIONS) -> dict[str, Any]:
        """The latest value of each parameter that has changed by this iteration."""
        past = (values for first, values in self.items() if first <= iteration)
        return {name: value for values in past for name, value in values.items()}

    def without(self, names: Container[str]) -> "Changes":
        rest = {
            first: {k: v for k, v in each.items() if k not in names} for first, each in self.items()
        }
        return Changes({first: values for first, values in rest.items() if values})


NO_CHANGES = Changes()


def checked_changes(given: object) -> Changes:
    """An iteration may be a string of digits, as JSON and TOML have it."""
    given = {} if given is None else given
    if not isinstance(given, Mapping) or not all(isinstance(x, Mapping) for x in given.values()):
        raise InputError(
            "changes must map iterations to new values, as in {31: {'beta': 0.5}}, "
            f"not {given!r:.40}."
        )
    if len(given) > MOST_CHANGES:
        raise InputError(f"changes may name at most {MOST_CHANGES:,} iterations.")
    checked: dict[int, dict[str, Any]] = {}
    for key, values in given.items():
        number = _ITERATION.from_text(key) if isinstance(key, str) else key
        first = _ITERATION.checked("The iteration of a change", number)
        for name, value in values.items():
            checked.setdefault(first, {})[name] = _checked_value(first, name, value)
    return Changes(
        (first, {name: values[name] for name in CHANGEABLE if name in values})
        for first, values in sorted(checked.items())
    )


def _checked_value(first: int, name: Any, value: object) -> Any:
    if name not in CHANGEABLE:
        fault = f"{name} needs a new run" if name in NAMES else f"{name!r:.40} is no parameter"
        raise InputError(
            f"The change at iteration {first}: {fault}. "
            f"These can change in mid-run: {', '.join(CHANGEABLE)}."
        )
    return PARAMETERS[name].checked(f"The change at iteration {first}: {name}", value)


def changes_from_text(text: str) -> dict[str, dict[str, Any]]:
    """From "31:beta=0.5,rho=0.1 60:alpha=2". A link has a colon for each equals sign."""
    changes: dict[str, dict[str, Any]] = {}
    first = ""
    for word in filter(None, re.split(r"[\s,;]+", text)):
        parts = _ONE_CHANGE.fullmatch(word)
        if not parts or not (first := parts[1] or first):
            raise InputError(
                f"A change is written ITERATION:NAME=VALUE, as in 31:beta=0.5, not {word!r:.40}."
            )
        name, value = parts[2].replace("-", "_"), parts[3]
        changes.setdefault(first, {})[name] = PARAMETERS.get(name, Parameter()).from_text(value)
    return changes
