"""`Params`: the parameters of `parameters.py`, with an algorithm's defaults from the registry."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from dsraco.errors import InputError
from dsraco.solver.algorithms import Algorithm, Shows, find
from dsraco.solver.parameters import NAMES, PARAMETERS, BaseParams, PerNode, Unset


@dataclass(frozen=True, kw_only=True)
class Params(BaseParams):
    """The settings of a run. What is left out, or None, takes the algorithm's default.

    `Params()` is the paper's Table 2. docs/interface.md describes each field.
    """

    def __post_init__(self) -> None:
        given = {
            name: value
            for name, value in vars(self).items()
            if not (isinstance(value, Unset) or (value is None and PARAMETERS[name].optional))
        }
        for name, parameter in PARAMETERS.items():
            value = given.get(name, parameter.default)
            if value is not None or parameter.default is not None:
                object.__setattr__(self, name, parameter.checked(name, value))
        object.__setattr__(self, "algorithm", self.entry.name)
        for name in self.entry.defaults.keys() - given.keys():
            object.__setattr__(self, name, self.default(name))
        if self.tau_min and self.tau_max and self.tau_min > self.tau_max:
            raise InputError(f"tau_min must be at most tau_max, which is {self.tau_max:g}.")

    @property
    def entry(self) -> Algorithm:
        """The algorithm's entry in the registry."""
        return find(self.algorithm)

    def shows(self, needs: Shows) -> bool:
        """Whether a run has all that a view needs."""
        return needs in self.entry.shows and not (Shows.SR in needs and self.uses_candidate_list)

    def default(self, name: str) -> Any:
        value = self.entry.defaults.get(name, PARAMETERS[name].default)
        value = value(self) if callable(value) else value
        return bool(value) if PARAMETERS[name].is_switch else value

    def applies(self, name: str, tsp: bool = False) -> bool:
        return name in self.entry.parameters and not (tsp and PARAMETERS[name].cvrp_only)

    def has_effect(self, name: str, tsp: bool = False) -> bool:
        """Whether a parameter applies, and matters with the others as they are."""
        return self.applies(name, tsp) and PARAMETERS[name].matters(self)

    def every_value(self) -> dict[str, Any]:
        """The value in the run of each parameter that applies. Ants by the node stay None."""
        values = {name: self.value(name) for name in NAMES if self.applies(name)}
        return {name: None if isinstance(x, PerNode) else x for name, x in values.items()}

    def changes(self) -> dict[str, Any]:
        """The algorithm, unless it is the default, and the fields that differ from its defaults."""
        unset = {
            name: None if parameter.default is None else self.default(name)
            for name, parameter in PARAMETERS.items()
        }
        return {name: value for name, value in vars(self).items() if value != unset[name]}

    def changed(self, **values: Any) -> "Params":
        """Like `dataclasses.replace`, but fields at their default take a new algorithm's."""
        return params_from(self.changes() | values)


def params_from(values: Mapping[str, Any]) -> Params:
    """Params from stored or typed values, with unknown names refused."""
    for name in values:
        if name not in NAMES:
            raise InputError(f"Unknown parameter {name!r:.40}. Known: {', '.join(NAMES)}.")
    return Params(**values)
