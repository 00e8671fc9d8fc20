"""Search for a better setting, and test it on instances that were held back."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.report.findings import of_study, trials_chart
from dsraco.report.html_file import report_html
from dsraco.solver.parameters import label_of
from dsraco.solver.params import Params
from dsraco.tuning.files import tuning_plan_text
from dsraco.tuning.plan import TRIALS, TuningPlan, split
from dsraco.tuning.ranges import can_tune, range_of, suggested_range, usual_ranges
from dsraco.tuning.study import HeldBackTest
from dsraco.ui import findings, navigation, text
from dsraco.ui.binding import bound, number_limits, remembered
from dsraco.ui.compare import batches
from dsraco.ui.exports import download
from dsraco.ui.server.many_runs import StudyJob
from dsraco.ui.server.scheduler import SCHEDULER
from dsraco.ui.server.session import Session
from dsraco.words import duration_text

MOST_TRIALS = 500
_MOST_RUNS = 20_000
_ENDS = ("Lowest", "Highest")


def show(session: Session, instances: Sequence[Instance]) -> None:
    plan = None
    try:
        with st.container():
            plan = _plan(session, instances)
    except InputError as error:  # results that are there stay on the page
        text.note(str(error), "error")

    with st.container(key="study"):
        batches.live_results(session, "tune", plan, partial(_results, session), "Tune")
    if plan:
        st.subheader("Export", anchor=False)
        with st.container(horizontal=True, gap="xsmall"):
            download("Plan TOML", "tuning.toml", lambda: tuning_plan_text(plan))
        st.caption(
            "`dsraco tune PLAN.toml` gives the same study, and keeps it on disk. Share the plan: "
            "the address has only the set and the default."
        )


def _plan(session: Session, instances: Sequence[Instance]) -> TuningPlan:
    """The controls, and the button that starts their plan."""
    fixed = replace(session.tuning_default, seed=1, vehicles=None)
    names = _names(session, fixed, all(instance.is_tsp for instance in instances))
    with st.expander("Ranges", key="tune-ranges"):
        typed = {name: _typed_range(session, fixed, name) for name in names}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        number = partial(remembered, session.page_state, st.number_input, min_value=1, width=140)
        about = "How many settings it tries. Clearly bad ones are dropped after a few runs."
        trials = number(
            "tune-trials", TRIALS, label="Trials", max_value=MOST_TRIALS, step=10, help=about
        )
        about = "The same seed gives the same study."
        seed = number("tune-seed", 1, label="Seed", max_value=10**6, help=about)
        if any(fixed.parameter(name).limits and x[0] >= x[1] for name, x in typed.items()):
            raise InputError("Fix the range that is marked under Ranges, and Tune comes back.")
        ranges = [range_of(*each, fixed) for each in typed.items()]
        plan = TuningPlan(*split(instances), fixed, ranges, trials, seed)
        for instance in instances:
            session.check(instance, plan.extremes)
        if trials * plan.trial(fixed).run_count > _MOST_RUNS:
            raise InputError(f"The page does up to {_MOST_RUNS:,} runs; `dsraco tune` does more.")
        if st.button("Tune", type="primary", icon=":material/play_arrow:"):
            session.start_tuning(plan)
        seconds = plan.estimated_seconds() / SCHEDULER.threads
        st.caption(
            f"On {len(plan.instances)} instances, with {len(plan.held_back)} held back; "
            f"about {duration_text(seconds)}",
            width="content",
        )
    return plan


def _names(session: Session, fixed: Params, tsp: bool) -> list[str]:
    key = f"tuned-{fixed.algorithm}"
    offered = [
        name for name in fixed.names if can_tune(fixed, name) and fixed.has_effect(name, tsp)
    ]
    usual = " ".join(each.name for each in usual_ranges(fixed))
    names = [name for name in offered if name in session.page_state.get(key, usual).split()]
    bound(
        st.multiselect,
        key,
        names,
        lambda new: session.page_state.update({key: " ".join(new)}),
        label="Parameters to tune",
        options=offered,
        format_func=label_of,
    )
    return names


def _typed_range(session: Session, fixed: Params, name: str) -> Sequence[Any]:
    parameter, usual = fixed.parameter(name), suggested_range(name, fixed)
    if not parameter.limits:
        text.caption(f"{parameter.label}: {usual}")
        return usual.values
    field = partial(remembered, session.page_state, **number_limits(parameter))
    lowest, highest = (
        field(column.number_input, f"tune-{name}-{end}", value, label=f"{end} {parameter.symbol}")
        for column, end, value in zip(st.columns(2), _ENDS, usual.values, strict=True)
    )
    if lowest >= highest:
        ends = f"{parameter.symbol}, {lowest:g}, must be below the highest, {highest:g}"
        text.note(f"The lowest {ends}.", "error")
    return lowest, highest


def _results(session: Session, job: StudyJob) -> None:
    study = job.study
    if job.state != "done":
        findings.show_charts("tune", [trials_chart(study)])
        return
    result = of_study(HeldBackTest(study, job.done))
    findings.show_verdicts(result.verdicts)
    with st.container(horizontal=True, gap="xsmall"):
        download("Report", "tuning-report.html", lambda: report_html(result))
        if st.button("Open the winner on Solve"):
            session.params = study.winner
            navigation.to_solve(session, study.plan.held_back[-1])
        if st.button("Race it against the default", icon=":material/keep:"):
            session.settings = [study.plan.fixed, study.winner]
            session.page_state |= {"mode": "race", "edited": 1}
            session.choose(study.plan.held_back[-1])
            session.start_if_quick("race", session.settings)
            st.rerun()
    findings.show_charts("tune", result.charts)
    findings.show_tables("tune", "tuning", result.tables)
