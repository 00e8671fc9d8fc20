"""A study on disk, beside its runs. Its trials are stored, so another Optuna resumes it too."""

import hashlib
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from dsraco.errors import InputError
from dsraco.experiments.stored_params import values_to_store
from dsraco.experiments.tuning.plan import TuningPlan
from dsraco.experiments.tuning.planfile import tuning_plan_text
from dsraco.experiments.tuning.study import Study

FORMAT, VERSION = "dsraco-study", 1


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
    """A kill leaves the old file or the new one, and never half of one."""
    trials = [
        {"drawn": drawn} | trial._asdict()
        for drawn, trial in zip(study.drawn, study.trials, strict=False)
    ]
    content = {"format": FORMAT, "version": VERSION, "plan": tuning_plan_text(study.plan)}
    draft = path.with_suffix(".part")
    draft.write_text(json.dumps(content | {"trials": trials}), encoding="utf-8")
    draft.replace(path)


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
