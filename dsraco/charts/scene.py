"""A player's scene: its map and charts, without the points that the frames bring."""

from collections.abc import Sequence
from typing import Any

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
