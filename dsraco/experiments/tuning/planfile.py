"""The TOML file that describes a study. docs/tuning.md shows one."""

from pathlib import Path
from typing import Any

from dsraco.errors import InputError
from dsraco.experiments.planfile import (
    VERSION,
    check_keys,
    instances_in,
    instances_text,
    read_toml,
    toml_value,
)
from dsraco.experiments.stored_params import read_stored, values_to_store
from dsraco.experiments.tuning.plan import TuningPlan, split
from dsraco.experiments.tuning.ranges import range_of, usual_ranges

TRIALS = 60


def read_tuning_plan(path: Path) -> TuningPlan:
    data = read_toml(path)
    if "tune" not in data:
        raise InputError(f"{path.name} has no [tune] table. 'dsraco experiment' runs other plans.")
    check_keys(data, ("version", "instances", "tune"), path.name)
    tune = _table(data, "tune")
    check_keys(tune, ("trials", "seed", "held_back", "fixed", "ranges"), "[tune]")
    given = _table(tune, "fixed")
    if "seed" in given:
        raise InputError("[tune.fixed] has a seed. The study's seed goes under [tune].")
    fixed = read_stored(given)
    ranges = [range_of(*each) for each in _table(tune, "ranges").items()]
    if "ranges" not in tune:
        ranges = [each for each in usual_ranges(fixed) if each.name not in given]
    instances = instances_in(data, "instances", path.parent)
    if "held_back" in tune:
        held_back = instances_in(tune, "held_back", path.parent)
    else:
        instances, held_back = split(instances)
    trials, seed = tune.get("trials", TRIALS), tune.get("seed", 1)
    return TuningPlan(instances, held_back, fixed, ranges, trials, seed)


def tuning_plan_text(plan: TuningPlan) -> str:
    fixed = {"algorithm": plan.fixed.algorithm} | values_to_store(plan.fixed)
    fixed.pop("seed", None)
    lines = [f"version = {VERSION}", f"instances = {instances_text(plan.instances)}"]
    lines += ["", "[tune]", f"trials = {plan.trials}", f"seed = {plan.seed}"]
    lines += [f"held_back = {instances_text(plan.held_back)}", "", "[tune.fixed]"]
    lines += [f"{name} = {toml_value(value)}" for name, value in fixed.items()]
    lines += ["", "[tune.ranges]"]
    lines += [f"{each.name} = {toml_value(list(each.values))}" for each in plan.ranges]
    return "\n".join(lines) + "\n"


def _table(data: dict[str, Any], key: str) -> dict[str, Any]:
    if not isinstance(table := data.get(key, {}), dict):
        raise InputError(f"`{key}` must be a table, with its name in square brackets above it.")
    return table
