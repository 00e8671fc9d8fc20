"""What a link, a plan, a results file or a run file means by a parameter that it leaves out.

For the three algorithms below it means the value below, which never changes. So a new default
alters nothing that was stored. For any other algorithm, every value is written out. A parameter
that is not listed came later, and its declared default is the behaviour from before it.
"""

from collections.abc import Mapping
from typing import Any

from dsraco.solver.parameters import NAMES, PARAMETERS, SWITCHES
from dsraco.solver.params import Params, params_from

_SHARED: dict[str, Any] = {
    "ants": None,  # ten for each node
    "iterations": 1500,
    "alpha": 1.0,
    "beta": 2.0,
    "rho": 0.1,
    "q": 1.0,
    "tau0": 1.0,
    "elites": 3,
    "sr_decay": 10.0,
    "sr_floor": 3,
    "rounds": 1,
    "neighbours": 1,
    "split": "greedy",
    "vehicles": None,
    "seed": 1,
    "time_limit": None,
}
_MECHANISMS = ("reduction", "elitism", "swap", "reverse", "shift", "random_sort")
_OMITTED_ALGORITHM = "dsraco"
_OMITTED: dict[str, dict[str, Any]] = {
    "dsraco": _SHARED | dict.fromkeys(_MECHANISMS, True),
    "aco": _SHARED | dict.fromkeys(_MECHANISMS, False),
    "dsraco-plus": _SHARED
    | {"reduction": True, "iterations": lambda given: None if given.get("time_limit") else 200},
}


def values_to_store(params: Params) -> dict[str, Any]:
    """The fewest values from which `read_stored` gives the same run."""
    values = params.every_value()
    omitted = {"algorithm": _OMITTED_ALGORITHM} | _omitted(values)
    if params.algorithm in _OMITTED:
        omitted = {name: _declared_default(name) for name in NAMES} | omitted
    return {name: value for name, value in values.items() if value not in (None, omitted.get(name))}


def read_stored(values: Mapping[str, Any]) -> Params:
    """Params that have None wherever today's default is the value that was meant."""
    checked = params_from({"algorithm": _OMITTED_ALGORITHM, **values})  # it also fixes the spelling
    given = {k: v for k, v in values.items() if v is not None} | {"algorithm": checked.algorithm}
    params = params_from(_omitted(given) | given)
    optional = [name for name, parameter in PARAMETERS.items() if parameter.default is None]
    usual = [name for name in optional if params.value(name) == params.default(name)]
    return params_from(vars(params) | dict.fromkeys(usual))


def _omitted(given: Mapping[str, Any]) -> dict[str, Any]:
    values = _OMITTED.get(given["algorithm"], {})
    return {name: value(given) if callable(value) else value for name, value in values.items()}


def _declared_default(name: str) -> Any:
    return False if name in SWITCHES else PARAMETERS[name].default
