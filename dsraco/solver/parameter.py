"""The declaration of one parameter: its range, its names and its help. `params.py` lists them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

from dsraco.errors import InputError

MAIN, MECHANISMS, MORE = "", "Mechanisms", "More parameters"  # the sections of the sidebar
_TRUTHS = {"1": True, "true": True, "0": False, "false": False}


class Unset:
    """The default of a field that the user has not given. `Params` puts a value in its place."""

    def __repr__(self) -> str:
        return "<the algorithm's default>"


@dataclass(frozen=True)
class Parameter:
    """It is a number if it has `limits`, a choice if it has `choices`, and otherwise a switch."""

    default: Any  # unless the algorithm has its own; a default of None stays None in `Params`
    symbol: str  # how a chart or a sentence names it
    label: str  # its label in the sidebar
    help: str
    limits: tuple[int, int] | tuple[float, float] | None = None  # integers make it an integer
    choices: tuple[str, ...] | None = None
    section: str = MAIN
    step: float = 1  # of the sidebar's buttons
    sweep: str = ""  # the values that a sweep offers first; empty if it cannot be swept
    optional: bool = False  # whether None is allowed although the default is a value
    cvrp_only: bool = False  # whether a TSP ignores it
    matters: Callable[[Any], bool] = lambda params: True  # given the others; if not, it is hidden

    @property
    def is_switch(self) -> bool:
        return self.limits is None and self.choices is None

    def checked(self, name: str, value: object) -> object:
        """The value in its proper type. Raises InputError, with the name, if it is not allowed."""
        if self.limits:
            return self._checked_number(name, value, *self.limits)
        if self.is_switch and not isinstance(value, bool):
            raise InputError(f"{name} must be true or false, not {value!r:.40}.")
        if self.choices and not (isinstance(value, str) and value in self.choices):
            raise InputError(f"{name} must be {' or '.join(self.choices)}, not {value!r:.40}.")
        return value

    def from_text(self, text: str) -> object:
        """A value as a link or a flag has it. What cannot be read is left for `checked`."""
        if self.is_switch:
            return _TRUTHS.get(text.lower(), text)
        for number_type in (int, float) if self.limits else ():
            try:
                return number_type(text)
            except ValueError:
                continue
        return text

    @staticmethod
    def _checked_number(name: str, value: Any, low: float, high: float) -> float:
        whole = isinstance(low, int)
        if isinstance(value, Real) and not isinstance(value, bool):
            number: Any = value
            if low <= number <= high and (not whole or number == math.floor(number)):
                return int(number) if whole else float(number)
        kind = f"a whole number from {low} to {high:,}" if whole else f"from {low:g} to {high:g}"
        shown = value if isinstance(value, Integral) else repr(value)
        raise InputError(f"{name} must be {kind}, not {shown!s:.40}.")


def declare(default: Any, symbol: str, label: str, help: str, **more: Any) -> Any:
    """A field of `Params`. The arguments are those of `Parameter`."""
    metadata = {"parameter": Parameter(default, symbol, label, help, **more)}
    return field(default=None if default is None else Unset(), metadata=metadata)
