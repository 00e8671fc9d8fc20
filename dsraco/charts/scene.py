"""What the browser's player is given: a scene once, and then frames as they come."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from dsraco.charts import curves
from dsraco.charts.ants import opening_iterations
from dsraco.charts.details import no_ants_reason
from dsraco.charts.earlier import EarlierRun, earlier_traces
from dsraco.charts.maps import map_scene
from dsraco.charts.style import line
from dsraco.experiments.plan import Setting
from dsraco.problem.catalogue import reference_cost
from dsraco.problem.instance import Instance
from dsraco.problem.io.writing import safe_filename
from dsraco.problem.solution import leg_lengths
from dsraco.solver.params import OPERATORS
from dsraco.solver.replay.history import History
from dsraco.solver.steps import Step, walk_of


def scene_of(
    instance: Instance, settings: Sequence[Setting], earlier: Sequence[EarlierRun] = ()
) -> dict[str, Any]:
    references = [reference_cost(instance, each.params.vehicles) for each in settings]
    figures = {
        "convergence": curves.convergence(settings, min(filter(None, references), default=None)),
        "sr": curves.shrinkage(instance.n, settings),
        "diversity": curves.diversity(settings),
        "branching": curves.branching(settings),
    }
    axis = curves.time_axis(settings)[0]
    for name, column in (("convergence", "best"), ("sr", "sr")):
        figures[name]["data"] += earlier_traces(earlier, settings[0].params, axis, column)
    if len(settings) == 1:
        figures["operators"] = curves.operator_success(settings)
        figures["strength"] = curves.trail_range(settings)
        figures["matrix"] = curves.pheromone_matrix()
    lanes = [
        {
            "label": each.label,
            "line": line(k),
            "reference": references[k],
            "iterations": each.params.iteration_limit,
            "fleet": each.params.vehicles,
            "sr": each.params.uses("reduction") or not each.params.entry.is_classic,
            "operators": not each.params.entry.is_classic,
            "localSearch": each.params.uses_local_search,
            "plus": not each.params.entry.search.BUILDS_COLONY,
            "noAnts": no_ants_reason(instance, each.params),
            "elitism": each.params.uses("elitism"),
        }
        for k, each in enumerate(settings)
    ]
    return {
        "name": instance.name,
        "filename": safe_filename(instance.name),
        "unit": "km" if instance.metric in ("GREAT_CIRCLE", "GEO") else "",
        "map": map_scene(instance),
        "axis": axis,
        "earlier": bool(earlier),
        "opening": opening_iterations(instance, settings),
        "figures": figures,
        "lanes": lanes,
    }


def frames_of(history: History, thinnings: int = 0, count: int = 0) -> dict[str, Any]:
    """The steps that a browser with `count` frames lacks, as columns.

    A best solution is sent only where it changes.
    """
    thinnings, first, steps = history.since(thinnings, count)
    columns: dict[str, list[Any]] = {
        "iteration": [step.iteration for step in steps],
        "sr": [step.sr for step in steps],
        "best": [step.best.cost for step in steps],
    }
    for name in ("iteration_best", "mean", "seconds", "diversity"):
        columns[name] = [float(f"{getattr(step, name):.7g}") for step in steps]
    for k, name in enumerate(OPERATORS):
        columns[name] = [round(s.improved[k], 4) if k < len(s.improved) else 0 for s in steps]
    before = history.step_at(steps[0].iteration - 1) if first and steps else None
    columns |= _trail_columns(steps, before.restarts if before else 0)
    previous = before.best if before else None
    solutions = []
    for step in steps:
        if step.best is not previous:
            previous = step.best
            solutions.append(_solution(history.instance, step))
    return {"thinnings": thinnings, "first": first, "columns": columns, "solutions": solutions}


def _trail_columns(steps: list[Step], restarts: int) -> dict[str, list[float | None]]:
    """None where there is no figure, as in a run file from before these were recorded."""
    names = ("branching", "restart", "faintest", "strongest", "lower", "upper")
    columns: dict[str, list[float | None]] = {name: [] for name in names}
    for step in steps:
        restart, restarts = 0 if step.restarts > restarts else None, step.restarts
        branching = step.branching or None  # 0 only says that all trails are equal
        figures = (branching, restart, *(step.trail_range or (None, None)), *step.trail_limits)
        for name, figure in zip_longest(names, figures):
            columns[name].append(figure and float(f"{figure:.3g}"))
    return columns


def _solution(instance: Instance, step: Step) -> dict[str, Any]:
    walk = walk_of(step.best.routes)
    starts = np.flatnonzero(np.array(walk[:-1]) == 0)
    lengths = np.add.reduceat(leg_lengths(instance, walk), starts).tolist()
    return {"iteration": step.iteration, "walk": walk, "lengths": lengths}
