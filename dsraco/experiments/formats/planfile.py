"""The TOML file that describes an experiment. docs/experiments.md shows one."""

import json
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from dsraco.errors import InputError
from dsraco.experiments.budget import AMOUNTS, Budget
from dsraco.experiments.formats.stored_params import read_stored, values_to_store
from dsraco.experiments.plan import MAX_RUNS, Plan, Setting
from dsraco.problem import catalogue
from dsraco.problem.instance import Instance
from dsraco.problem.io.text import decode, read_bytes
from dsraco.problem.loading import read_instance
from dsraco.solver.labels import contrast
from dsraco.solver.params import Params

VERSION = 1
_KEYS = ("version", "instances", "seeds", "settings", "target_gap", *AMOUNTS)


def read_plan(path: Path) -> Plan:
    data = read_toml(path)
    if "tune" in data:
        raise InputError(f"{path.name} is a tuning plan. Run it with 'dsraco tune'.")
    check_keys(data, _KEYS, path.name)
    instances = instances_in(data, "instances", path.parent)
    settings = _settings(_list(data, "settings"))
    return Plan(instances, settings, _seeds(data), _budget(data), data.get("target_gap"))


def read_toml(path: Path) -> dict[str, Any]:
    try:
        data = tomllib.loads(decode(read_bytes(path))[0])
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path.name} is not valid TOML: {error}.") from None
    _check_version(path.name, data.get("version", VERSION))
    return data


def check_keys(table: dict[str, Any], known: Sequence[str], place: str) -> None:
    for key in table:
        if key not in known:
            raise InputError(f"{place} has an unknown key {key!r}. Known: {', '.join(known)}.")


def instances_in(table: dict[str, Any], key: str, folder: Path) -> list[Instance]:
    return [_instance(entry, folder) for entry in _list(table, key)]


def stored_instances(instances: Sequence[Instance]) -> list[Any]:
    """An instance that is not in the catalogue is written out in full."""
    return [catalogue.name_of(instance) or instance.to_dict() for instance in instances]


def _check_version(filename: str, version: object) -> None:
    number = str(version).strip().removesuffix(".0")
    if not (number.isascii() and number.isdigit() and number.strip("0")):
        raise InputError(f"{filename} has version {version!r:.20}. Write version = {VERSION}.")
    if number != str(VERSION):
        raise InputError(f"{filename} has version {number:.20}; update DSRACO to read it.")


def plan_text(plan: Plan) -> str:
    top: dict[str, Any] = {"version": VERSION, "seeds": list(plan.seeds)}
    top |= {plan.budget.kind: plan.budget.amount} if plan.budget else {}
    top |= {} if plan.target_gap is None else {"target_gap": plan.target_gap}
    text = toml_lines(top | {"instances": stored_instances(plan.instances)})
    for setting in plan.settings:
        text += "\n[[settings]]\n" + toml_lines({"label": setting.label} | unseeded(setting.params))
    return text


def unseeded(params: Params) -> dict[str, Any]:
    return {name: value for name, value in values_to_store(params).items() if name != "seed"}


def toml_lines(table: Mapping[str, Any]) -> str:
    return "".join(f"{_toml_key(key)} = {toml_value(value)}\n" for key, value in table.items())


def _toml_key(key: str) -> str:
    """A user's keyword may be a Greek letter."""
    return key if key.isascii() else toml_value(key)


def toml_value(value: Any) -> str:
    if value is None:  # a TSP's capacity
        return "inf"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _list(data: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(data.get(key), list):
        raise InputError(f"The plan needs a list of {key}.")
    return data[key]


def _instance(entry: object, folder: Path) -> Instance:
    if not isinstance(entry, str):
        return Instance.from_dict(entry)
    is_name = entry in catalogue.entries() and not (folder / entry).is_file()
    return read_instance(entry if is_name else folder / entry)


def _settings(tables: list[Any]) -> list[Setting]:
    params: list[Params] = []
    for number, table in enumerate(tables, start=1):
        if not isinstance(table, dict):
            raise InputError(f"Setting {number} must be a [[settings]] table.")
        if "seed" in table:
            raise InputError(f"Setting {number} has a seed. List seeds at the top, under `seeds`.")
        try:
            params.append(read_stored({key: table[key] for key in table if key != "label"}))
        except InputError as error:
            raise InputError(f"Setting {number}: {error}") from None
    labelled = zip(tables, contrast(params), params, strict=True)
    return [Setting(str(table.get("label", label)), each) for table, label, each in labelled]


def _seeds(data: dict[str, Any]) -> list[int]:
    seeds = data.get("seeds")
    if type(seeds) is int and seeds <= MAX_RUNS:
        return list(range(1, seeds + 1))
    if not isinstance(seeds, list):
        raise InputError("`seeds` must be a count, such as 10, or a list, such as [1, 2, 3].")
    return seeds


def _budget(data: dict[str, Any]) -> Budget | None:
    budgets = [Budget(kind, data[kind]) for kind in AMOUNTS if kind in data]
    if len(budgets) > 1:
        raise InputError(f"Give one budget: {' or '.join(AMOUNTS)}.")
    return budgets[0] if budgets else None
