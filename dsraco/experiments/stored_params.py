"""What a link, a plan, a results file or a run file means by a parameter that it leaves out.

It means the value below, which never changes. So a new default in `Params` alters nothing that
was stored. A new parameter is listed with the value that gives the behaviour from before it.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dsraco.solver.labels import effective
from dsraco.solver.params import NAMES, SWITCHES, Params, params_from

_OMITTED: dict[str, Any] = {
    "algorithm": "dsraco",
    "ants": None,  # ten for each node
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
_OPERATORS = ("swap", "reverse", "shift", "random_sort")
_SWITCHED_ON = {
    "dsraco": ("reduction", "elitism", *_OPERATORS),
    "aco": (),
    "dsraco-plus": ("reduction", "elitism"),
}


def every_value(params: Params) -> dict[str, Any]:
    """Each parameter's value in the run, with no default left to fill in."""
    return {name: effective(params, name) for name in NAMES}


def values_to_store(params: Params) -> dict[str, Any]:
    """The fewest values from which `read_stored` gives the same run."""
    values = every_value(params)
    omitted = _omitted(values)
    return {name: value for name, value in values.items() if value != omitted[name]}


def read_stored(values: Mapping[str, Any]) -> Params:
    """Params that keep None wherever today's default is the value that was meant."""
    params_from(values)  # refuses what is wrong before anything is looked up
    given = {name: value for name, value in values.items() if value is not None}
    params = Params(**_omitted(given) | given)
    for name in ("iterations", *SWITCHES):
        unset = replace(params, **{name: None})  # type: ignore[arg-type]
        if name not in given and effective(unset, name) == effective(params, name):
            params = unset
    return params


def _omitted(given: Mapping[str, Any]) -> dict[str, Any]:
    algorithm = given.get("algorithm", _OMITTED["algorithm"])
    switches = {name: name in _SWITCHED_ON[algorithm] for name in _SWITCHED_ON["dsraco"]}
    iterations = 1500 if algorithm != "dsraco-plus" else None if given.get("time_limit") else 200
    return _OMITTED | switches | {"iterations": iterations}
