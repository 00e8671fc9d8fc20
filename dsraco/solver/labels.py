"""How settings are named for people."""

from collections.abc import Mapping, Sequence
from typing import Any

from dsraco.solver.algorithms import find
from dsraco.solver.changes import MOST_CHANGES, Changes
from dsraco.solver.parameters import CHANGES, SWITCHES, PerNode, symbol_of
from dsraco.solver.params import Params, names_of
from dsraco.words import distinct, listed

_NAMED_CHANGES = 3


def value_text(name: str, value: Any) -> str:
    if name == CHANGES:
        return changes_text(value, _NAMED_CHANGES)
    if name == "algorithm":
        return find(value).label
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, PerNode):
        return f"{value.count} a node"
    if value is None:
        return "none" if name in ("iterations", "vehicles", "time_limit") else "auto"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def phrase(name: str, value: Any) -> str:
    text, is_switch = value_text(name, value), name in SWITCHES or isinstance(value, bool)
    if name in ("algorithm", CHANGES):
        return text
    return f"{symbol_of(name)}{' ' if is_switch else ' = '}{text}"


def phrases(values: Mapping[str, Any], between: str = ", ") -> str:
    return between.join(phrase(*pair) for pair in values.items())


def changes_text(changes: Changes, most: int = MOST_CHANGES) -> str:
    each = (
        f"{phrases(values, ' and ')} from iteration {first:,}" for first, values in changes.items()
    )
    return listed(each, most) or "no change"


def differences(settings: Sequence[Params]) -> list[str]:
    """The parameters that differ, less those that only follow from the algorithms' defaults."""

    def differs(name: str) -> bool:
        chosen = name == "algorithm" or any(p.value(name) != p.default(name) for p in settings)
        return chosen and len({params.value(name) for params in settings}) > 1

    return [name for name in (*names_of(settings), CHANGES) if differs(name)]


def contrast(settings: Sequence[Params]) -> list[str]:
    """A distinct label for each setting, showing only what differs between them."""
    names = differences(settings) or ["algorithm"]
    return distinct([phrases(values_of(params, names)) for params in settings])


def values_of(params: Params, names: Sequence[str]) -> dict[str, Any]:
    """Those of the named values that the algorithm has."""
    return {name: params.value(name) for name in names if params.applies(name)}
