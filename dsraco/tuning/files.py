"""A study on disk: its plan as TOML, and its trials. docs/tuning.md describes both."""

import hashlib
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from dsraco.errors import InputError
from dsraco.experiments.formats import planfile
from dsraco.experiments.formats.planfile import check_keys, instances_in, stored_instances
from dsraco.experiments.formats.stored_params import read_stored, values_to_store
from dsraco.paths import write_whole
from dsraco.solver.params import flattened
from dsraco.tuning.plan import TRIALS, TuningPlan, split
from dsraco.tuning.ranges import range_of, usual_ranges
from dsraco.tuning.study import Study

FORMAT, VERSION = "dsraco-study", 1


def read_tuning_plan(path: Path) -> TuningPlan:
    data = planfile.read_toml(path)
    if "tune" not in data:
        raise InputError(f"{path.name} has no [tune] table. 'dsraco experiment' runs other plans.")
    check_keys(data, ("version", "instances", "tune"), path.name)
    tune = _table(data, "tune")
    check_keys(tune, ("trials", "seed", "held_back", "fixed", "ranges"), "[tune]")
    given = flattened(_table(tune, "fixed"))
    if "seed" in given:
        raise InputError("[tune.fixed] has a seed. The study's seed goes under [tune].")
    fixed = read_stored(given)
    ranges = [range_of(*each, fixed) for each in flattened(_table(tune, "ranges")).items()]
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
    held_back = stored_instances(plan.held_back)
    tables: dict[str, dict[str, Any]] = {
        "": {"version": planfile.VERSION, "instances": stored_instances(plan.instances)},
        "\n[tune]\n": {"trials": plan.trials, "seed": plan.seed, "held_back": held_back},
        "\n[tune.fixed]\n": {"algorithm": plan.fixed.algorithm} | planfile.unseeded(plan.fixed),
        "\n[tune.ranges]\n": {each.name: each.values for each in plan.ranges},
    }
    return "".join(heading + planfile.toml_lines(table) for heading, table in tables.items())


def study_path(folder: Path, plan: TuningPlan) -> Path:
    """Each plan has a file of its own. More trials go on with the same one."""
    default = replace(plan.fixed, seed=plan.seed)
    identity: list[object] = [
        [instance.fingerprint for instance in plan.instances],
        sorted(values_to_store(default).items()),
        [(each.name, each.values) for each in plan.ranges],
        plan.fixed.entry.source,
    ]
    if (revision := plan.fixed.entry.revision) > 1:
        identity.append(revision)
    return folder / f"study-{hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:12]}.json"


def write_study(path: Path, study: Study) -> None:
    """Its trials are stored, so that another version of Optuna resumes it too."""
    trials = [
        {"drawn": drawn} | trial._asdict()
        for drawn, trial in zip(study.drawn, study.trials, strict=False)
    ]
    content = {"format": FORMAT, "version": VERSION, "plan": tuning_plan_text(study.plan)}
    write_whole(path, json.dumps(content | {"trials": trials}).encode())


def read_drawn(path: Path, plan: TuningPlan) -> list[dict[str, Any]]:
    """The values that were drawn for each stored trial."""
    if not path.exists():
        return []
    try:
        content = json.loads(path.read_bytes())
        if content["format"] == FORMAT and (version := content["version"]) != VERSION:
            raise InputError(f"{path} has version {version}; update DSRACO to read it.")
        drawn = [{name: trial["drawn"][name] for name in plan.names} for trial in content["trials"]]
        if all(values[each.name] in each for values in drawn for each in plan.ranges):
            return drawn
    except InputError:
        raise
    except (ValueError, TypeError, KeyError):
        pass
    raise InputError(
        f"{path} is damaged. Delete it: the study is then rebuilt from its stored runs."
    )


def _table(data: dict[str, Any], key: str) -> dict[str, Any]:
    if not isinstance(table := data.get(key, {}), dict):
        raise InputError(f"`{key}` must be a table, with its name in square brackets above it.")
    return table
