"""Between a setting with changes in mid-run, and the controls that show its last values."""

from dataclasses import replace
from typing import Any

from dsraco.errors import InputError
from dsraco.solver.changes import CHANGEABLE, NO_CHANGES, Changes
from dsraco.solver.parameters import MOST_ITERATIONS, SWITCHES, symbol_of
from dsraco.solver.params import Params
from dsraco.words import listed


def without_changes(params: Params) -> Params:
    """The plain setting that the controls show."""
    return replace(params, changes=NO_CHANGES, **params.changes.up_to())


def why_not_applicable(shown: Params, controls: Params) -> str:
    """Why the run on show cannot go on with the controls' values, or ""."""
    if shown.algorithm != controls.algorithm:
        return "Another algorithm needs a new run."
    if shown.no_changes_reason:
        return shown.no_changes_reason
    new = _edits(shown, controls)
    fixed = [symbol_of(name) for name in new if name not in CHANGEABLE or new[name] is None]
    return f"A change of {listed(fixed)} needs a new run." if fixed else ""


def applied(shown: Params, controls: Params, iteration: int) -> Params:
    """The run on show up to `iteration`, and then what the user has edited. Later changes go."""
    if reason := why_not_applicable(shown, controls):
        raise InputError(reason)
    earlier = {first: values for first, values in shown.changes.items() if first <= iteration}
    old = _fields_at(shown, iteration)
    new = {name: value for name, value in _edits(shown, controls).items() if value != old[name]}
    return replace(shown, changes=Changes(earlier | {iteration + 1: new}))


def _edits(shown: Params, controls: Params) -> dict[str, Any]:
    """An empty field that stays empty is no change, even if its default would now be another."""
    old, new = (_fields_at(params, MOST_ITERATIONS) for params in (shown, controls))
    entered_again = shown.changes.up_to().keys() - controls.changes.up_to().keys()
    return {name: x for name, x in new.items() if x != old[name] or name in entered_again}


def _fields_at(params: Params, iteration: int) -> dict[str, Any]:
    fields = {name: getattr(params, name) for name in params.names if params.applies(name)}
    fields |= {name: params.uses(name) for name in SWITCHES if name in fields}
    return fields | {k: v for k, v in params.changes.up_to(iteration).items() if k in fields}
