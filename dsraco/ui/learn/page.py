"""Guided lessons: read, predict, try, and then see why."""

from contextlib import suppress
from dataclasses import replace
from urllib.parse import parse_qsl

import streamlit as st

from dsraco.analysis.comparison import Comparison
from dsraco.charts.maps import map_scene
from dsraco.errors import InputError
from dsraco.experiments.plan import Plan
from dsraco.problem.catalogue import reference_cost
from dsraco.problem.instance import Instance
from dsraco.report.findings import distances_chart, gaps_chart
from dsraco.report.table_text import table_html
from dsraco.solver.params import Params
from dsraco.ui import component, findings, text
from dsraco.ui.binding import chosen, remembered, take_edits
from dsraco.ui.compare import batches
from dsraco.ui.controls import ParamsForm
from dsraco.ui.learn.code import show_code
from dsraco.ui.learn.lessons import Lesson, lesson_files, read_lesson
from dsraco.ui.learn.starters import show_starters
from dsraco.ui.player import PlayerSpec, labelled, player
from dsraco.ui.server.many_runs import Batch
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import current_session
from dsraco.ui.server.visit import take_new_address
from dsraco.ui.shell import guarded, page_file
from dsraco.ui.wall import WallSpec, wall

_EDITED = "lesson-setting"  # in the page's state: the lesson's setting, with the student's edits


def show() -> None:
    session, files = current_session(), lesson_files()
    titles = {name: name for name in files}
    for name, path in files.items():
        with suppress(InputError):  # one broken file says so when it is opened
            titles[name] = read_lesson(name, path).title
    names = list(files)
    steps, asked = component.receive("address"), take_new_address().get("lesson")
    for command in steps.commands:
        asked = dict(parse_qsl(command["query"])).get("lesson")
    if asked:
        if asked in files:
            session.page_state["lesson"] = asked
        else:
            session.show_message("learn", "There is no such lesson.")
    numbered = {name: f"{k} · {titles[name]}" for k, name in enumerate(names, start=1)}
    with st.sidebar:
        label = "Lessons, about five minutes each"
        name = chosen(session.page_state, st.radio, "lesson", label, numbered)
    if session.page_state.get("lesson-shown") != name:
        session.page_state["lesson-shown"] = name
        session.drop("lesson")
        session.page_state.pop(_EDITED, None)
    component.address(f"lesson={name}", steps)
    _lesson(session, read_lesson(name, files[name]))
    if name != names[-1]:
        following = names[names.index(name) + 1]
        label = f"Next: {titles[following]}"
        st.button(label, on_click=session.page_state.update, args=({"lesson": following},))
    else:
        st.page_link(page_file("compare"), label="Now test an idea of your own on Compare")


def _lesson(session: Session, lesson: Lesson) -> None:
    st.title(lesson.title, anchor=False)
    with st.container(key="prose-introduction"):
        st.markdown(lesson.introduction)
    _prediction(session, lesson)
    with st.container(key="prose-task"):
        st.subheader("Try it", anchor=False)
        st.markdown(lesson.task)
    with st.container():
        _experiment(session, lesson)
    _explanation(session, lesson)
    if lesson.starters and lesson.instance:
        show_starters(session, lesson.instance)
    if lesson.settings:
        show_code(lesson.code, lesson.settings[0].entry.search.PLAIN_MODULE)


@st.fragment(key="prediction")
@guarded
def _prediction(session: Session, lesson: Lesson) -> None:
    with st.container(key="prose-question", border=True):
        remembered(
            session.page_state,
            st.radio,
            f"guess-{lesson.name}",
            None,
            label=f"**Predict first.** {lesson.question}",
            options=lesson.choices,
            on_change=_redraw_answer,
        )


@st.fragment(key="explanation")
@guarded
def _explanation(session: Session, lesson: Lesson) -> None:
    guess, shown = session.page_state.get(f"guess-{lesson.name}"), f"explained-{lesson.name}"

    def reveal() -> None:
        session.page_state[shown] = True
        _redraw_answer()

    with st.container(key="prose-explanation"):
        st.subheader("What happened", anchor=False)
        if guess not in lesson.choices:
            st.caption("Make your prediction above, and the explanation opens here.")
        elif not session.page_state.get(shown):
            st.button("Show the explanation", on_click=reveal)
        else:
            right = lesson.choices[lesson.answer - 1]
            verdict = "Your prediction holds" if guess == right else "Not quite. The answer is"
            text.note(f"{verdict}: {right}", "success" if guess == right else "warning")
            st.markdown(lesson.explanation)


def _redraw_answer() -> None:
    """A whole class answers at once, so the rest of the page is not drawn again."""
    take_edits()
    st.rerun(["prediction", "explanation", "snapshot"])


def _experiment(session: Session, lesson: Lesson) -> None:
    instance = lesson.instance
    if instance is None:
        component.mount(f"bridge-{lesson.name}", "bridge", {})
        return
    if lesson.build:
        data = {"map": map_scene(instance), "distances": instance.distances.tolist()}
        component.mount(
            f"builder-{lesson.name}", "builder", data | {"best": reference_cost(instance)}
        )
    if lesson.axes:
        wall(WallSpec("lesson", instance, lesson.settings[0], lesson.axes, options=lesson.options))
        return
    if lesson.controls:
        _with_controls(session, lesson, instance)
        return
    if not lesson.seeds:
        wanted = instance, lesson.settings
        player(PlayerSpec("lesson", lambda _: wanted, False, lesson.labels, lesson.options))
        return
    settings = labelled(lesson.settings, lesson.labels)
    plan = Plan([instance, *lesson.others], settings, range(1, lesson.seeds + 1))
    with st.container(horizontal=True, vertical_alignment="center"):
        batches.launcher(session, "lesson", plan)
    batches.live_results(session, "lesson", plan, _gaps if lesson.others else _spread)


def _with_controls(session: Session, lesson: Lesson, instance: Instance) -> None:
    def get() -> Params:
        return session.page_state.get(_EDITED, lesson.settings[0])

    def put(params: Params) -> None:
        session.page_state[_EDITED] = params

    ParamsForm("lesson", instance, get, put).show_only(lesson.controls)
    player(
        PlayerSpec(
            "lesson", lambda _: (instance, [get()]), False, lesson.labels, lesson.options, put
        )
    )


def _gaps(batch: Batch) -> None:
    comparison = batch.comparison()
    if comparison.rows:
        findings.show_charts("lesson", [gaps_chart(comparison)])
    if batch.state == "done":
        others = Comparison(replace(batch.plan, instances=batch.plan.instances[1:]), batch.done)
        means = zip(others.labels, others.mean_gaps, strict=True)
        words = ", ".join(f"{label} {mean:.1f}%" for label, mean in means)
        text.note(f"The mean gap on all but the first instance: {words}.")


def _spread(batch: Batch) -> None:
    comparison, seeds = batch.comparison(), batch.plan.seeds
    if comparison.summaries:
        findings.show_charts("lesson", [distances_chart(comparison)])
        costs = {s.label: {run.params.seed: run.cost for run in s.runs} for s in comparison.samples}
        rows = ([label, *map(own.get, seeds)] for label, own in costs.items())
        st.html(table_html(["Seed", *map(str, seeds)], rows))
    findings.show_verdicts(comparison.verdicts)
