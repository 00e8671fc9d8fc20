"""`Params`: the parameters of `parameters.py`, with an algorithm's defaults from the registry."""

from collections.abc import Iterable, Mapping
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from typing import Any

from dsraco.errors import InputError
from dsraco.solver.algorithms import Algorithm, Shows, find
from dsraco.solver.parameters import NAMES, OWN, PARAMETERS, BaseParams, Parameter, PerNode, Unset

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

    def __post_init__(self) -> None:
        is_named = not isinstance(self.algorithm, Unset)
        entry = find(self.algorithm if is_named else PARAMETERS["algorithm"].default)
        object.__setattr__(self, "algorithm", entry.name)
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
        if self.tau_min and self.tau_max and self.tau_min > self.tau_max:
            raise InputError(f"tau_min must be at most tau_max, which is {self.tau_max:g}.")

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
        return needs in self.entry.shows and not (Shows.SR in needs and self.uses_candidate_list)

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
        return self.own.get(name.removeprefix(OWN), self.default(name))

    def default(self, name: str) -> Any:
        if name not in PARAMETERS:
            return self.entry.defaults.get(name)
        value = self.entry.defaults.get(name, PARAMETERS[name].default)
        value = value(self) if callable(value) else value
        return bool(value) if PARAMETERS[name].is_switch else value

    def applies(self, name: str, tsp: bool = False) -> bool:
        return name in self.entry.parameters and not (tsp and self.parameter(name).cvrp_only)

    def has_effect(self, name: str, tsp: bool = False) -> bool:
        """Whether a parameter applies, and matters with the others as they are."""
        return self.applies(name, tsp) and self.parameter(name).matters(self)

    def every_value(self) -> dict[str, Any]:
        """The value in the run of each parameter that applies. Ants by the node stay None."""
        values = {name: self.value(name) for name in self.names if self.applies(name)}
        return {name: None if isinstance(x, PerNode) else x for name, x in values.items()}

    def changes(self) -> dict[str, Any]:
        """The algorithm, unless it is the default, and the fields that differ from its defaults."""
        unset = {"own": OwnValues()} | {
            name: None if parameter.default is None else self.default(name)
            for name, parameter in PARAMETERS.items()
        }
        return {name: value for name, value in vars(self).items() if value != unset[name]}

    def changed(self, **values: Any) -> "Params":
        """Like `dataclasses.replace`, but fields at their default take a new algorithm's."""
        return params_from(self.changes() | values)

    def baseline(self) -> "Params":
        """The setting that this one is compared with by default."""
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
        if name not in NAMES and name != "own":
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
    return {name: known[name].from_text(x) if name in known else x for name, x in texts.items()}


def names_of(settings: Iterable[Params]) -> list[str]:
    """The names of the parameters of any of the settings."""
    return list(dict.fromkeys(name for params in settings for name in params.names))
