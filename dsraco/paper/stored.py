"""The files of a part: a table with a column for each seed, and a note on how it was made."""

import csv
import json
import platform
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from dsraco import __version__
from dsraco.analysis.sample import Sample
from dsraco.errors import InputError
from dsraco.experiments.outcome import Improvement, Outcome
from dsraco.paper.instances import bks
from dsraco.paper.parts import PARTS
from dsraco.paths import write_whole
from dsraco.problem.io.writing import csv_bytes
from dsraco.solver.params import Params

VERSION = 2  # version 1 had a row for each run
_COLUMNS = ("instance", "setting", "iterations", "cpu_seconds")
Samples = dict[str, dict[str, Sample]]  # by setting, and then by instance


def save_part(folder: Path, part: str, samples: Iterable[Sample], command: str) -> None:
    """Each sample has the seeds from 1. Of their CPU times, only the mean is kept."""
    rows = [_row(sample) for sample in samples]
    seeds = [f"seed {seed}" for seed in range(1, len(rows[0]) - len(_COLUMNS) + 1)]
    write_whole(folder / f"{part}.csv", csv_bytes([*_COLUMNS, *seeds], rows))
    machine = f"{platform.system()} {platform.machine()}"
    about = {"version": VERSION, "command": command, "dsraco": __version__, "machine": machine}
    write_whole(folder / f"{part}.json", (json.dumps(about, indent=2) + "\n").encode())


def read_part(folder: Path, part: str) -> tuple[Samples, str]:
    """Its samples and its command. A run has only its parameters, cost and CPU time."""
    about = json.loads((folder / f"{part}.json").read_bytes())
    if about["version"] > VERSION:
        raise InputError(f"{folder / part}.csv is from a newer DSRACO. Upgrade, and try again.")
    with (folder / f"{part}.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))[1:]
    runs: dict[str, dict[str, list[Outcome]]] = {}
    for label, run in (_runs_of_version_1 if about["version"] == 1 else _runs)(part, rows):
        runs.setdefault(label, {}).setdefault(run.instance, []).append(run)
    samples = {
        label: {name: Sample(name, label, each, bks(name)) for name, each in found.items()}
        for label, found in runs.items()
    }
    return samples, about["command"]


def _row(sample: Sample) -> list[object]:
    cpu, costs = round(sample.mean_spent("cpu_seconds"), 3), [run.cost for run in sample.runs]
    return [sample.instance, sample.label, sample.runs[0].iterations, cpu, *costs]


def _runs(part: str, rows: list[list[str]]) -> Iterator[tuple[str, Outcome]]:
    @cache  # the instances share them, and each `Params` takes time to check
    def params_of(label: str, iterations: int, seed: int) -> Params:
        params = replace(PARTS[part].params_of(label), seed=seed)
        is_whole = params.iteration_limit == iterations
        return params if is_whole else replace(params, iterations=iterations)

    for name, label, iterations, cpu, *costs in rows:
        for seed, cost in enumerate(costs, start=1):
            yield label, _run(name, params_of(label, int(iterations), seed), cost, cpu)


def _runs_of_version_1(part: str, rows: list[list[str]]) -> Iterator[tuple[str, Outcome]]:
    for name, label, seed, cost, cpu in rows:
        yield label, _run(name, replace(PARTS[part].params_of(label), seed=int(seed)), cost, cpu)


def _run(name: str, params: Params, cost: str, cpu: str) -> Outcome:
    iterations, curve = params.iteration_limit or 0, (Improvement(0, 0, float(cost)),)
    return Outcome(name, "", params, (), iterations, 0, float(cpu), curve)
