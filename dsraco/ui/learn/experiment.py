"""A lesson's experiment: the double bridge, a run, a race, a wall or many seeds."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dsraco.analysis.comparison import Comparison
from dsraco.charts.maps import map_scene
from dsraco.experiments.plan import Plan
from dsraco.problem.catalogue import reference_cost
from dsraco.problem.instance import Instance
from dsraco.report.findings import distances_chart, gaps_chart
from dsraco.report.table_text import table_html
from dsraco.solver.params import Params
from dsraco.ui import component, findings, text
from dsraco.ui.compare import batches
from dsraco.ui.controls import ParamsForm
from dsraco.ui.learn.lessons import Lesson
from dsraco.ui.player import PlayerSpec, labelled, player
from dsraco.ui.server.many_runs import Batch
from dsraco.ui.server.session import Session
from dsraco.ui.wall import WallSpec, wall
from dsraco.words import plural

_EDITED = "lesson-setting"  # in the page's state: the lesson's setting, with the student's edits
_MAPS_IN_A_ROW = 4


def forget_other_lessons(session: Session, lesson: Lesson) -> None:
    if session.page_state.get("lesson-shown") != lesson.name:
        session.page_state["lesson-shown"] = lesson.name
        session.drop("lesson")
        session.page_state.pop(_EDITED, None)


def show_experiment(session: Session, lesson: Lesson, step: int) -> None:
    instance = lesson.instance
    view = {"step": step} | lesson.steps[step - 1].view
    options = lesson.options | {"lesson": lesson.name, "view": view}
    if instance is None:
        component.mount(f"bridge-{lesson.name}", "bridge", {"start": "at" in view})
    elif lesson.axes:
        wall(WallSpec("lesson", instance, lesson.settings[0], lesson.axes, options=options))
    elif lesson.seeds:
        _many_seeds(session, lesson, [instance, *lesson.others], at_once="at" in view)
    elif lesson.controls:
        edited, keep = partial(_edited, lesson=lesson), partial(_keep, session)
        player(
            PlayerSpec(
                "lesson", lambda s: (instance, [edited(s)]), False, lesson.labels, options, keep
            )
        )
    else:
        wanted = instance, lesson.settings
        player(PlayerSpec("lesson", lambda _: wanted, False, lesson.labels, options))


def show_controls(session: Session, lesson: Lesson) -> None:
    if lesson.instance and lesson.controls:
        get, put = partial(_edited, session, lesson), partial(_keep, session)
        ParamsForm("lesson", lesson.instance, get, put).show_only(lesson.controls)


def show_builder(instance: Instance) -> None:
    data = {"map": map_scene(instance), "distances": instance.distances.tolist()}
    component.mount(
        f"builder-{instance.name}", "builder", data | {"best": reference_cost(instance)}
    )


def _edited(session: Session, lesson: Lesson) -> Params:
    return session.page_state.get(_EDITED, lesson.settings[0])


def _keep(session: Session, params: Params) -> None:
    session.page_state[_EDITED] = params


def _many_seeds(session: Session, lesson: Lesson, instances: list[Instance], at_once: bool) -> None:
    plan = Plan(instances, labelled(lesson.settings, lesson.labels), range(1, lesson.seeds + 1))
    if at_once and "lesson" not in session.jobs:
        session.page_state["lesson-at-once"] = True
    with st.container(horizontal=True, vertical_alignment="center"):
        batches.launcher(session, "lesson", plan)
    if "lesson" in session.jobs:
        batches.live_results(session, "lesson", plan, _gaps if lesson.others else _spread)
    else:
        _maps(instances)


def _maps(instances: list[Instance]) -> None:
    """What the runs will solve."""
    width, height = (1, 520) if len(instances) == 1 else (_MAPS_IN_A_ROW, 235)
    for first in range(0, len(instances), width):
        for column, instance in zip(st.columns(width), instances[first:], strict=False):
            with column:
                size = (
                    f"{instance.n + 1} cities"
                    if instance.is_tsp
                    else plural(instance.n, "customer")
                )
                text.title(instance.name, size)
                component.still_map(f"lesson-{instance.name}", instance, height=height)


def _gaps(batch: Batch) -> None:
    comparison = batch.comparison()
    if comparison.rows:
        findings.show_charts("lesson", [gaps_chart(comparison)])
    if batch.state == "done":
        others = Comparison(replace(batch.plan, instances=batch.plan.instances[1:]), batch.done)
        means = zip(others.labels, others.mean_gaps, strict=True)
        words = ", ".join(f"{label} {mean:.1f}%" for label, mean in means)
        text.note(f"The mean gap on the other instances: {words}.")


def _spread(batch: Batch) -> None:
    comparison, seeds = batch.comparison(), batch.plan.seeds
    if comparison.summaries:
        findings.show_charts("lesson", [distances_chart(comparison)])
        costs = {s.label: {run.params.seed: run.cost for run in s.runs} for s in comparison.samples}
        rows = ([label, *map(own.get, seeds)] for label, own in costs.items())
        st.html(table_html(["Seed", *map(str, seeds)], rows))
    findings.show_verdicts(comparison.verdicts)
