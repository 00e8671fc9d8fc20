"""A player's scene: its map, tabs and charts, without the points that the frames bring."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dsraco.analysis.reference import REFERENCES, Reference, shortest_of
from dsraco.charts import curves
from dsraco.charts.ants import opening_iterations
from dsraco.charts.change_marks import values_in_force
from dsraco.charts.details import no_ants_reason
from dsraco.charts.earlier import EarlierRun, earlier_traces
from dsraco.charts.maps import map_scene
from dsraco.charts.style import Figure, line
from dsraco.experiments.plan import Setting
from dsraco.problem.instance import Instance
from dsraco.problem.io.writing import safe_filename
from dsraco.solver.algorithms import Shows
from dsraco.solver.parameters import OPERATORS
from dsraco.solver.params import Params


class Tab(NamedTuple):
    title: str
    needs: Shows  # it is absent for a run without this
    takes_map: bool = False  # whether it draws on the map in place of the ants
    in_a_race: tuple[str, str] | None = None  # the figure that a race shows for it, and its title


# The tabs beside the map. PANELS in assets/js/single.js has the code that draws each.
TABS = {
    "progress": Tab("Progress", Shows.NOTHING_MORE, in_a_race=("sr", "Space reduction")),
    "colony": Tab("Colony", Shows.COLONY, in_a_race=("diversity", "Diversity")),
    "stagnation": Tab("Stagnation", Shows.PHEROMONE, in_a_race=("branching", "Branching factor")),
    "trails": Tab("Trails", Shows.PHEROMONE, takes_map=True),
    "ant": Tab("One ant", Shows.DECISIONS, takes_map=True),
    "operators": Tab("Operators", Shows.DECISIONS, takes_map=True),
}


def scene_of(
    instance: Instance, settings: Sequence[Setting], earlier: Sequence[EarlierRun] = ()
) -> dict[str, Any]:
    references = [REFERENCES.of(instance, each.params.vehicles) for each in settings]
    figures = _figures(instance, settings, shortest_of(references))
    axis, places = curves.time_axis(settings)[0], "cities" if instance.is_tsp else "customers"
    for name, column in (("convergence", "best"), ("sr", "sr")):
        if name in figures:
            figures[name]["data"] += earlier_traces(earlier, settings[0].params, axis, column)
    lanes = [
        {
            "label": each.label,
            "line": line(k),
            "reference": reference and reference._asdict(),
            "iterations": each.params.iteration_limit,
            "fleet": each.params.vehicles,
            "shows": {what.name: each.params.shows(what) for what in Shows},
            "operators": any(map(each.params.applies, OPERATORS)),
            "noAnts": no_ants_reason(instance, each.params),
            "elitism": all(stage.uses("elitism") for _, stage in each.params.stages()),
            "inForce": values_in_force(each.params),
            "candidates": each.params.entry.search.CANDIDATES.format(places=places),
            "diversity": each.params.entry.search.DIVERSITY,
        }
        for k, (each, reference) in enumerate(zip(settings, references, strict=True))
    ]
    return {
        "name": instance.name,
        "filename": safe_filename(instance.name),
        "unit": "km" if instance.metric in ("GREAT_CIRCLE", "GEO") else "",
        "map": map_scene(instance),
        "axis": axis,
        "earlier": bool(earlier),
        "opening": opening_iterations(instance, settings),
        "tabs": _tabs([each.params for each in settings]),
        "figures": figures,
        "lanes": lanes,
    }


def _tabs(runs: Sequence[Params]) -> dict[str, dict[str, Any]]:
    tabs = {name: tab for name, tab in TABS.items() if any(run.shows(tab.needs) for run in runs)}
    if "operators" in tabs and not any(map(runs[0].applies, OPERATORS)):
        tabs["operators"] = tabs["operators"]._replace(title="2-opt")
        if not any(each.uses_local_search for _, each in runs[0].stages()):
            del tabs["operators"]
    return {name: tab._asdict() | {"needs": None} for name, tab in tabs.items()}


def _figures(
    instance: Instance, settings: Sequence[Setting], reference: Reference | None
) -> dict[str, Figure]:
    def shows(needs: Shows) -> bool:
        return any(each.params.shows(needs) for each in settings)

    figures = {"convergence": curves.convergence(settings, reference)}
    if shows(Shows.SR):
        figures["sr"] = curves.shrinkage(settings, instance.n)
    if shows(Shows.COLONY):
        figures["diversity"] = curves.diversity(settings)
    if shows(Shows.PHEROMONE):
        figures["branching"] = curves.branching(settings)
    if len(settings) == 1:  # a race draws none of these
        if shows(Shows.COLONY):
            figures["operators"] = curves.operator_success(settings)
        if shows(Shows.PHEROMONE):
            figures["strength"] = curves.trail_range(settings)
            figures["matrix"] = curves.pheromone_matrix()
    return figures
