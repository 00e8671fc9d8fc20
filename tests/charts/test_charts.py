from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.special import logsumexp

from dsraco import Params, read_instance
from dsraco.charts import details
from dsraco.charts.maps import base_map, layers
from dsraco.charts.scene import scene_of
from dsraco.experiments.plan import Plan, Setting
from dsraco.experiments.sweep import READY_MADE, settings_of
from dsraco.report.findings import charts_of
from dsraco.solver.aco.reduction import space_reduction
from dsraco.solver.runtime.clock import Clock
from tests.comparisons import performed
from tests.instances import LINE, SMALL, one_way
from tests.solver.recording import Recording

TIMED = Params(algorithm="dsraco-plus", time_limit=1)


@pytest.mark.parametrize("settings", [[Params()], [TIMED], [Params(algorithm="aco"), TIMED]])
@pytest.mark.parametrize("instance", [read_instance("Ours-A-n9-k2"), one_way(1)])
def test_plotly_accepts_every_live_figure(instance, settings):
    scene = scene_of(instance, [Setting(str(k), params) for k, params in enumerate(settings)])
    for figure in [
        scene["map"]["figure"],
        {"data": list(layers(9).values())},
        *scene["figures"].values(),
    ]:
        assert len(go.Figure(figure).data) == len(figure["data"])


def test_the_sr_curve_is_equation_6():
    schedule = scene_of(SMALL, [Setting("", Params())])["figures"]["sr"]["data"][0]
    assert (schedule["x"][0], schedule["x"][-1]) == (1, 1500)
    assert schedule["y"] == [space_reduction(14, x / 1500, Params()) for x in schedule["x"]]
    assert set(schedule["y"]) == set(range(3, 17))


def test_the_map_has_equal_axes_sized_markers_and_plain_names():
    named = replace(LINE, demands=[0, 1, 2, 1, 1], labels=["", "<b>x</b>", "", "", ""])
    figure = base_map(named)
    customers = figure["data"][0]
    assert figure["layout"]["yaxis"]["scaleanchor"] == "x"
    assert customers["marker"]["size"][1] > customers["marker"]["size"][0]
    assert "(&lt;b&gt;x&lt;/b&gt;)" in customers["hovertext"][0]


@pytest.mark.parametrize("algorithm", ["dsraco", "aco"])
def test_a_legs_terms_are_the_solvers_even_where_subtraction_would_lose_the_deposit(algorithm):
    params = Params(algorithm=algorithm, iterations=20, ants=4, elites=4, q=1e-9, tau0=1e9)
    run = Recording(SMALL, params)
    step = run.steps[11]
    i, j = step.elites[0].nodes[1:3].tolist()
    leg = details.leg(run.history, step, i, j, Clock())
    evaporation, deposit, after = (term["numbers"] for term in leg["terms"])
    assert evaporation == (0.1, run.tau[11][i, j], 0.9 * run.tau[11][i, j])
    assert after == (run.tau[12][i, j],) == evaporation[-1:]
    laid = sum(
        1e-9 / elite.cost * sum({i, j} == set(edge) for edge in elite.solution().edges)
        for elite in step.elites
    )
    assert deposit[-1] == pytest.approx(laid, rel=1e-12, abs=0)


@pytest.mark.parametrize("values", [{}, {"alpha": 2.5, "beta": 4}, {"alpha": 400, "rho": 0.9}])
def test_an_ants_weight_and_sum_come_from_its_wheel_and_equal_equation_8(values):
    params = Params(iterations=30, ants=5, **values)
    run = Recording(SMALL, params)
    for decision in details.ant(run.history, run.steps[9], 2, Clock())["decisions"]:
        here, nodes = decision["here"], decision["candidates"]
        logs = params.alpha * np.log(run.tau[9][here, nodes])
        logs -= params.beta * np.log(SMALL.distances[here, nodes])
        expected = np.array([logs[nodes.index(decision["choice"])], logsumexp(logs)]) / np.log(10)
        assert [decision["logWeight"], decision["logTotal"]] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("sweep", ["alpha-beta", "elites", "mechanisms"])
@pytest.mark.parametrize("finished", [0, 3, None])
def test_plotly_accepts_comparisons_at_every_stage(sweep, finished):
    axes = READY_MADE[sweep][1]
    plan = Plan([SMALL], settings_of(Params(iterations=3, ants=2), axes), [1, 2], axes=axes)
    found = performed(plan, finished)
    plain, two = replace(plan, axes=()), replace(plan, instances=[SMALL, LINE], seeds=[1])
    others = [chart for each in (plain, two) for chart in charts_of(performed(each, finished))]
    for chart in charts_of(found) + others:
        assert go.Figure(chart.figure).data
    if finished is None and sweep == "alpha-beta":
        heat = charts_of(found)[0].figure["data"][0]
        cell = found.samples[heat["customdata"][1][3]]
        assert (heat["y"][1], heat["x"][3], cell.label) == ("0.5", "5", "α = 0.5, β = 5")
        assert heat["z"][1][3] == sum(cell.costs) / 2
