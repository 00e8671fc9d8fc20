"""`Params`: the parameters of `parameters.py`, with an algorithm's defaults from the registry."""

import copy
from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from typing import Any

from dsraco.errors import InputError
from dsraco.solver.algorithms import Algorithm, Shows, find
from dsraco.solver.changes import NO_CHANGES, Changes, changes_from_text, checked_changes
from dsraco.solver.parameters import (
    CHANGES,
    NAMES,
    OWN,
    PARAMETERS,
    BaseParams,
    Parameter,
    PerNode,
    Unset,
)

_COMPARED = ("ants", "iterations", "alpha", "beta", "rho")  # they mean the same in any ACO


class OwnValues(dict[str, Any]):
    """The checked values of a user's keywords. They are never changed."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


@dataclass(frozen=True, kw_only=True)
class Params(BaseParams):
    """The settings of a run. What is left out, or None, takes the algorithm's default.

    `Params()` is the paper's Table 2. docs/interface.md describes each field.
    """

    own: Mapping[str, Any] = OwnValues()
    changes: Changes = NO_CHANGES  # a user gives any mapping, such as {31: {"beta": 0.5}}

    def __post_init__(self) -> None:
        is_named = not isinstance(self.algorithm, Unset)
        entry = find(self.algorithm if is_named else PARAMETERS["algorithm"].default)
        object.__setattr__(self, "algorithm", entry.name)
        changes = checked_changes(self.changes)
        vars(self).update(changes.pop(1, {}), changes=changes)  # the first are the plain setting
        given = set()
        for name, usual in PARAMETERS.items():
            parameter, value = entry.declared.get(name, usual), getattr(self, name)
            if isinstance(value, Unset) or (value is None and parameter.optional):
                value = usual.default
            else:
                given.add(name)
            if value is not None or usual.default is not None:
                object.__setattr__(self, name, parameter.checked(name, value))
        for name in (entry.defaults.keys() & PARAMETERS.keys()) - given:
            object.__setattr__(self, name, self.default(name))
        object.__setattr__(self, "own", self._checked_own())
        if changes and (reason := self.no_changes_reason):
            raise InputError(reason)
        self._check_trail_limits()

    def _check_trail_limits(self) -> None:
        low, high = self.tau_min, self.tau_max
        for values in ({}, *self.changes.values()):
            low, high = values.get("tau_min", low), values.get("tau_max", high)
            if low and high and low > high:
                raise InputError(f"tau_min must be at most tau_max, which is {high:g}.")

    def _checked_own(self) -> OwnValues:
        """Values from another Params may be for another algorithm. Then they are left out."""
        if not isinstance(self.own, Mapping):
            raise InputError(f"own must map keywords to values, not {self.own!r:.40}.")
        checked = OwnValues()
        for keyword, value in self.own.items():
            with suppress(InputError) if isinstance(self.own, OwnValues) else nullcontext():
                parameter = self.parameter(f"{OWN}{keyword}")
                if (value := parameter.checked(keyword, value)) != parameter.default:
                    checked[keyword] = value
        return checked

    @property
    def entry(self) -> Algorithm:
        """The algorithm's entry in the registry."""
        return find(self.algorithm)

    def shows(self, needs: Shows) -> bool:
        """Whether a run has all that a view needs."""
        lacks_sr = Shows.SR in needs and all(each.uses_candidate_list for _, each in self.stages())
        return needs in self.entry.shows and not lacks_sr

    @property
    def no_changes_reason(self) -> str:
        """Why the algorithm takes no changes in mid-run, or ""."""
        if self.applies(CHANGES):
            return ""
        return (
            f"{self.entry.label} takes no changes in mid-run. Its search keeps a state of its own, "
            "so it cannot go on from a past iteration."
        )

    def at(self, iteration: int) -> "Params":
        """The values in force in an iteration. They are for reading, and not for a new run."""
        return self._with_values(self.changes.up_to(iteration)) if self.changes else self

    def stages(self) -> Iterator[tuple[int, "Params"]]:
        """Iteration 1 and each iteration with a change, with the values in force from there."""
        in_force = self
        yield 1, in_force
        for first, values in self.changes.items():
            in_force = in_force._with_values(values)
            yield first, in_force

    def ever_uses(self, switch: str) -> bool:
        return any(each.uses(switch) for _, each in self.stages())

    def stage_lengths(self, iterations: int) -> list[tuple[int, "Params"]]:
        """For each stage of a run of this length: its number of iterations, and its values."""
        stages = [stage for stage in self.stages() if stage[0] <= iterations]
        ends = [first for first, _ in stages[1:]] + [iterations + 1]
        return [(end - first, each) for (first, each), end in zip(stages, ends, strict=False)]

    def _with_values(self, values: Mapping[str, Any]) -> "Params":
        """Only these change. Local search has other default ants, but the colony stays as it is."""
        later = copy.copy(self)
        vars(later).update(values)
        for name in (self.entry.defaults.keys() & PARAMETERS.keys()) - values.keys():
            if later.value(name) != self.value(name):
                vars(later)[name] = self.value(name)
        return later

    @property
    def names(self) -> list[str]:
        """Those of the fields, and then those of the algorithm's own keywords."""
        return [*NAMES, *self.own_names]

    @property
    def own_names(self) -> list[str]:
        return [name for name in self.entry.declared if name.startswith(OWN)]

    def parameter(self, name: str) -> Parameter:
        """A parameter's declaration for this algorithm. Raises InputError if there is none."""
        if found := self.entry.declared.get(name) or PARAMETERS.get(name):
            return found
        if name.startswith(OWN):
            known = ", ".join(each.removeprefix(OWN) for each in self.own_names)
            raise InputError(
                f"{self.entry.label} has no keyword {name.removeprefix(OWN)!r:.40} of its own. "
                f"It has {known or 'none'}."
            )
        raise InputError(f"Unknown parameter {name!r:.40}. Known: {', '.join(self.names)}.")

    def value(self, name: str) -> Any:
        if name in PARAMETERS:
            return super().value(name)
        if name == CHANGES:
            return self.changes
        return self.own.get(name.removeprefix(OWN), self.default(name))

    def default(self, name: str) -> Any:
        if name not in PARAMETERS:
            return self.entry.defaults.get(name)
        value = self.entry.defaults.get(name, PARAMETERS[name].default)
        value = value(self) if callable(value) else value
        return bool(value) if PARAMETERS[name].is_switch else value

    def applies(self, name: str, tsp: bool = False) -> bool:
        if name == CHANGES:
            return Shows.REPLAY in self.entry.shows
        return name in self.entry.parameters and not (tsp and self.parameter(name).cvrp_only)

    def has_effect(self, name: str, tsp: bool = False) -> bool:
        """Whether a parameter applies, and matters with the others as they are."""
        return self.applies(name, tsp) and self.parameter(name).matters(self)

    def every_value(self) -> dict[str, Any]:
        """The value in the run of each parameter that applies. Ants by the node stay None."""
        values = {name: self.value(name) for name in self.names if self.applies(name)}
        values |= {CHANGES: self.changes} if self.changes else {}
        return {name: None if isinstance(x, PerNode) else x for name, x in values.items()}

    def non_defaults(self) -> dict[str, Any]:
        """The algorithm, unless it is the default, and the fields that differ from its defaults."""
        unset = {"own": OwnValues(), CHANGES: NO_CHANGES} | {
            name: None if parameter.default is None else self.default(name)
            for name, parameter in PARAMETERS.items()
        }
        return {name: value for name, value in vars(self).items() if value != unset[name]}

    def changed(self, **values: Any) -> "Params":
        """Like `dataclasses.replace`, but fields at their default take a new algorithm's.

        A new value holds for the whole run, in place of that parameter's changes in mid-run.
        """
        return params_from(self.non_defaults() | {CHANGES: self.changes.without(values)} | values)

    def baseline(self) -> "Params":
        """The setting that this one is compared with by default."""
        if self.changes:
            return replace(self, changes=NO_CHANGES)
        if not self.entry.producer:
            return self.changed(algorithm=self.entry.baseline)
        values = {name: self.value(name) for name in _COMPARED if self.applies(name)}
        values |= {name: self.value(name) for name in ("vehicles", "seed", "time_limit")}
        given = {name: value for name, value in values.items() if value is not None}
        return Params(algorithm=self.entry.baseline, **given)


def params_from(values: Mapping[str, Any]) -> Params:
    """Params from stored or typed values, with unknown names refused."""
    own = {name.removeprefix(OWN): x for name, x in values.items() if name.startswith(OWN)}
    fields = {name: x for name, x in values.items() if not name.startswith(OWN)}
    for name in fields:
        if name not in (*NAMES, "own", CHANGES):
            raise InputError(f"Unknown parameter {name!r:.40}. Known: {', '.join(NAMES)}.")
    params = Params(**fields)
    return replace(params, own={**params.own, **own}) if own else params


def flattened(values: Mapping[str, Any]) -> dict[str, Any]:
    """TOML reads own.gamma = 2 as a table `own`. This gives its keys their full names again."""
    if not isinstance(own := values.get("own"), Mapping):
        return dict(values)
    others = {name: value for name, value in values.items() if name != "own"}
    return others | {OWN + keyword: value for keyword, value in own.items()}


def values_from_texts(texts: Mapping[str, str]) -> dict[str, Any]:
    """Values as a link or a flag has them. What cannot be read is left for `params_from`."""
    known = {**PARAMETERS, **(find(texts["algorithm"]).declared if "algorithm" in texts else {})}
    values = {name: known[name].from_text(x) if name in known else x for name, x in texts.items()}
    return values | ({CHANGES: changes_from_text(texts[CHANGES])} if CHANGES in texts else {})


def names_of(settings: Iterable[Params]) -> list[str]:
    """The names of the parameters of any of the settings."""
    return list(dict.fromkeys(name for params in settings for name in params.names))
