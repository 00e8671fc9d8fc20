"""A wall: a sweep as a grid of small maps. assets/js/wall/ draws it, in the app and in a report."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from dsraco.analysis.reference import REFERENCES
from dsraco.charts.cells import frames_of
from dsraco.experiments.plan import Axis, Setting
from dsraco.problem.instance import Instance
from dsraco.solver.algorithms import Shows
from dsraco.solver.replay.history import History

MOST_CELLS, MOST_CUSTOMERS = 36, 300
_MAP_SIDE = 1000


def no_wall_reason(instance: Instance, cells: int) -> str:
    """Why a sweep has no wall, or ""."""
    if cells > MOST_CELLS:
        return f"A wall shows up to {MOST_CELLS} settings, and this sweep has {cells}."
    if instance.n > MOST_CUSTOMERS:
        return f"A wall's maps are too small for more than {MOST_CUSTOMERS} customers."
    return ""


def wall_scene(
    instance: Instance, settings: Sequence[Setting], axes: Sequence[Axis]
) -> dict[str, Any]:
    """A player's scene with a lane for each cell. It has no tabs and no ants."""
    first = settings[0].params
    lanes: list[dict[str, Any]] = [
        {"label": each.label, "iterations": each.params.iteration_limit, "shows": {}}
        for each in settings
    ]
    titles = [[axis.label_of(point) for point in axis.points] for axis in axes]
    reference = REFERENCES.of(instance, first.vehicles)
    wall = {
        "rows": titles[0] if len(axes) > 1 else [],
        "columns": titles[-1],
        "seed": first.seed,
        "reference": reference and reference._asdict(),
        "points": _points(instance),
        "hasDepot": not instance.is_tsp,
        "hasTrails": first.shows(Shows.PHEROMONE),
        "hasTours": first.shows(Shows.TOURS),
    }
    name = f"{first.entry.label} on {instance.name}, with seed {first.seed} only"
    return {"name": name, "lanes": lanes, "tabs": {}, "opening": [], "wall": wall}


def wall_picture(
    settings: Sequence[Setting], axes: Sequence[Axis], histories: Sequence[History]
) -> dict[str, Any]:
    """All that a report needs to draw the wall as its runs have left it."""
    frames = [json.loads(frames_of(history).since()) for history in histories]
    return {"scene": wall_scene(histories[0].instance, settings, axes), "frames": frames}


def _points(instance: Instance) -> list[list[int]]:
    """Each node's place on a map whose y points down, as in SVG."""
    points = instance.positions * [1, -1]
    points = points - points.min(axis=0)
    return np.round(_MAP_SIDE * points / (points.max() or 1)).astype(int).tolist()
