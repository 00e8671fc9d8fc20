"""The settings of a run, checked when they are made."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

from dsraco.errors import InputError

ALGORITHMS = ("dsraco", "aco", "dsraco-plus")
OPERATORS = ("swap", "reverse", "shift", "random_sort")
SWITCHES = ("reduction", "elitism", *OPERATORS)
CHOICES = {"algorithm": ALGORITHMS, "split": ("greedy", "optimal")}
PAPER_ITERATIONS = 1500
PLUS_ITERATIONS = 200

# The lowest and highest value of each number. A parameter with whole limits is whole.
LIMITS: dict[str, tuple[int, int] | tuple[float, float]] = {
    "ants": (1, 100_000),
    "iterations": (1, 10_000_000),
    "alpha": (0.0, 1000.0),
    "beta": (0.0, 1000.0),
    "rho": (0.0, 1.0),
    "q": (1e-12, 1e12),
    "tau0": (1e-12, 1e12),
    "elites": (1, 100),
    "sr_decay": (0.0, 1000.0),
    "sr_floor": (1, 5000),
    "rounds": (1, 200),
    "neighbours": (1, 10),
    "vehicles": (1, 5000),
    "seed": (0, 2**53 - 1),  # a browser holds these exactly
    "time_limit": (0.001, 1e6),
}


@dataclass(frozen=True, kw_only=True)
class Params:
    """The settings of a run; the defaults are the paper's Table 2.

    `None` means "as the algorithm has it": ten ants a node, 1,500 iterations, and every
    mechanism on for `dsraco` and off for `aco`. docs/interface.md describes each field.
    """

    algorithm: str = "dsraco"
    ants: int | None = None
    iterations: int | None = None
    alpha: float = 1.0
    beta: float = 2.0
    rho: float = 0.1
    q: float = 1.0
    tau0: float = 1.0
    elites: int = 3
    elitism: bool | None = None
    reduction: bool | None = None
    sr_decay: float = 10.0
    sr_floor: int = 3
    swap: bool | None = None
    reverse: bool | None = None
    shift: bool | None = None
    random_sort: bool | None = None
    rounds: int = 1
    neighbours: int = 1
    split: str = "greedy"
    vehicles: int | None = None
    seed: int = 1
    time_limit: float | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None or field.default is not None:
                object.__setattr__(self, field.name, _checked(field.name, value))

    @property
    def plus(self) -> bool:
        return self.algorithm == "dsraco-plus"

    @property
    def iteration_limit(self) -> int | None:
        """None when only the clock ends the run."""
        if self.iterations is not None:
            return self.iterations
        if self.plus:
            return None if self.time_limit else PLUS_ITERATIONS
        return PAPER_ITERATIONS

    def colony_size(self, customers: int) -> int:
        return self.ants or 10 * (customers + 1)

    def uses(self, switch: str) -> bool:
        """Whether one of SWITCHES is on. DSRACO+ always has elites and never the operators."""
        if self.plus and switch != "reduction":
            return switch == "elitism"
        chosen = getattr(self, switch)
        return self.algorithm != "aco" if chosen is None else chosen

    def changes(self) -> dict[str, Any]:
        """The fields that differ from the defaults; `params_from` reads them back."""
        values = ((field.name, getattr(self, field.name), field.default) for field in fields(self))
        return {name: value for name, value, default in values if value != default}


NAMES = tuple(field.name for field in fields(Params))


def params_from(values: Mapping[str, Any]) -> Params:
    """Params from stored or typed values, with unknown names refused."""
    for name in values:
        if name not in NAMES:
            raise InputError(f"Unknown parameter {name!r:.40}. Known: {', '.join(NAMES)}.")
    return Params(**values)


def _checked(name: str, value: object) -> object:
    if name in CHOICES:
        if not isinstance(value, str) or value not in CHOICES[name]:
            raise InputError(f"{name} must be {' or '.join(CHOICES[name])}, not {value!r:.40}.")
        return value
    if name in SWITCHES:
        if not isinstance(value, bool):
            raise InputError(f"{name} must be true or false, not {value!r:.40}.")
        return value
    low, high = LIMITS[name]
    whole = isinstance(low, int)
    if isinstance(value, Real) and not isinstance(value, bool):
        number: Any = value
        if low <= number <= high and (not whole or number == math.floor(number)):
            return int(number) if whole else float(number)
    kind = f"a whole number from {low} to {high:,}" if whole else f"from {low:g} to {high:g}"
    shown = value if isinstance(value, Integral) else repr(value)
    raise InputError(f"{name} must be {kind}, not {shown!s:.40}.")
