"""One parameter as a curve, or two as a heat map."""

from dataclasses import replace
from itertools import islice
from statistics import fmean

import streamlit as st

from dsraco.charts import comparison
from dsraco.charts.findings import Verdict, budget_verdict
from dsraco.errors import InputError
from dsraco.experiments.links import Link
from dsraco.experiments.plan import Plan
from dsraco.experiments.statistics import Sample, compare
from dsraco.experiments.sweep import STUDIES, SUGGESTED, Axis, axis_of, settings_of, studies_for
from dsraco.problem.solution import format_number, with_ties
from dsraco.solver.params import PARAMETERS
from dsraco.ui import component, navigation, text
from dsraco.ui.binding import remembered
from dsraco.ui.compare import batches, findings
from dsraco.ui.controls import ParamsForm
from dsraco.ui.server.many_runs import Batch
from dsraco.ui.server.session import Session

_OWN, _NONE = "own", "none"


def base_form(session: Session) -> None:
    form = ParamsForm(
        "sweep", session.instance, lambda: session.base, lambda p: setattr(session, "base", p)
    )
    form.show(with_seed=False)


def show(session: Session) -> None:
    titles = {name: title for name, (title, _) in STUDIES.items()} | {_OWN: "Your own"}
    offered = {*studies_for(session.base), _OWN, session.page_state.get("study")}
    study = remembered(
        session.page_state,
        st.pills,
        "study",
        "alpha-beta",
        label="Study",
        label_visibility="collapsed",
        options=[name for name in titles if name in offered],
        format_func=titles.get,
        required=True,
    )
    with st.container():
        typed = _own_axes(session) if study == _OWN else {}
    axes = [axis_of(*pair) for pair in typed.values()] or STUDIES[study][1]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seeds = batches.seed_count(session, "sweep", 5)
        plan = Plan(
            [session.instance],
            settings_of(session.base, axes),
            seeds,
            batches.budget(session, "sweep"),
        )
        if plan.budget and any(name == "iterations" for name, _ in typed.values()):
            raise InputError("An equal budget sets the iterations, so they cannot also be swept.")
        batches.launcher(session, "sweep", plan)
    if "sweep" in session.batches and session.batches["sweep"].plan is plan:
        session.page_state["sweep-axes"] = axes
    batches.live_results(session, "sweep", plan, _results)
    batches.exports(session, "sweep", plan)
    keys = {key: ":".join(pair) for key, pair in typed.items()} or {"study": study}
    keys |= batches.link_keys("sweep", plan)
    batches.share(session.link(session.instance, [session.base], **keys))


def follow(session: Session, link: Link) -> None:
    typed = {key: link.extras[key].partition(":")[::2] for key in "xy" if key in link.extras}
    study = _OWN if typed else link.extras.get("study", "alpha-beta")
    if not typed and study not in STUDIES:
        raise InputError(f"Its study must be one of {', '.join(STUDIES)}.")
    settings_of(link.settings[0], [axis_of(*pair) for pair in typed.values()])
    session.base = link.settings[0]
    session.page_state["study"] = study
    for key, (name, values) in zip("xy", typed.values(), strict=False):
        session.page_state |= {f"axis-{key}": name, f"values-{key}-{name}": values}


def _own_axes(session: Session) -> dict[str, tuple[str, str]]:
    """Each axis's parameter and its values as typed."""
    typed, columns = {}, iter(st.columns(4))
    for key, label, default in (("x", "Parameter", "rho"), ("y", "Second parameter", _NONE)):
        options = [_NONE] * (key == "y") + list(filter(session.base.applies, SUGGESTED))
        name = remembered(
            session.page_state,
            next(columns).selectbox,
            f"axis-{key}",
            default,
            label=label,
            options=options,
            format_func=lambda name: PARAMETERS[name].label if name in PARAMETERS else name,
        )
        if name != _NONE:
            field, label = next(columns).text_input, f"Values of {PARAMETERS[name].symbol}"
            values = remembered(
                session.page_state, field, f"values-{key}-{name}", SUGGESTED[name], label=label
            )
            typed[key] = name, values
    return typed


def _results(session: Session, batch: Batch, found: list[Sample]) -> None:
    axes: list[Axis] = session.page_state["sweep-axes"]
    st.markdown("**Mean final distance.** Click a result to watch its median run on Solve.")
    figure = comparison.sweep(axes, found)
    figure["layout"]["uirevision"] = batch.id
    clicked = component.chart("sweep", figure, "sweep", 340)
    with st.container():
        if not batch.running:
            findings.show_verdicts([Verdict(_verdict(found)), *budget_verdict(found)])
    rows = [each.summary(each.reference) for each in found]
    columns = ("setting", "runs", "best", "mean", "deviation", "gap_percent", "seconds")
    header = ("Setting", "Runs", "Best", "Mean", "Deviation", "Gap %", "Seconds")
    text.table(header, ([row[name] for name in columns] for row in rows))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        labels = [each.label for each in found]
        label = st.selectbox("Result", labels, width=260)
        if st.button("Open in Solve"):
            clicked = labels.index(label)
    if clicked is not None and clicked < len(found) and (run := found[clicked].typical):
        params, instance = run.params, batch.plan.instances[0]
        if run.counts_cpu and params.iteration_limit:  # on Solve, SR follows the iterations
            params = replace(params, iterations=run.iterations, time_limit=None)
        navigation.replay_on_solve(
            session, instance, params, format_number(run.cost), run.counts_cpu
        )


def _verdict(found: list[Sample]) -> str:
    """The leader was picked after the fact, so the correction covers every pair."""
    solved = [each for each in found if each.solved]
    if not solved:
        return "No run has found a solution."
    tied = iter(with_ties([cost for each in found for cost in each.costs]))
    costs = {each.label: tuple(islice(tied, len(each.runs))) for each in found}
    if len(set(costs.values())) == 1:
        return "Every setting gave the same results."
    leader = min((each.label for each in solved), key=lambda label: fmean(costs[label]))
    tests = compare(costs, only=leader)
    if not any(test.enough for test in tests):
        return f"The lowest mean is for “{leader}”, but there are too few runs to tell for sure."
    beaten = sum(test.real and test.better == leader for test in tests)
    return (
        f"The lowest mean is for “{leader}”. It really is better than {beaten} of the other "
        f"{len(tests)}; the runs cannot tell it from the rest."
        if beaten < len(tests)
        else f"The lowest mean is for “{leader}”, and it really is better than all the others."
    )
