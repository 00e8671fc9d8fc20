"""Search for a better setting, and test it on instances that were held back."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dsraco.charts.findings import of_study, trials_chart
from dsraco.errors import InputError
from dsraco.experiments.links import Link, query_of
from dsraco.experiments.tuning.plan import TuningPlan, split
from dsraco.experiments.tuning.planfile import TRIALS, tuning_plan_text
from dsraco.experiments.tuning.ranges import range_of, suggested_range, tunable, usual_ranges
from dsraco.problem.instance import Instance
from dsraco.solver.estimate import duration_text, is_quick
from dsraco.solver.params import PARAMETERS, Params
from dsraco.ui import component, navigation, text
from dsraco.ui.binding import bound, remembered
from dsraco.ui.compare import batches, findings, sets
from dsraco.ui.controls import ParamsForm
from dsraco.ui.exports import download
from dsraco.ui.server.many_runs import Tuning
from dsraco.ui.server.scheduler import SCHEDULER
from dsraco.ui.server.session import Session

MOST_TRIALS = 500
_MOST_RUNS = 20_000


def default_form(session: Session, instance: Instance) -> None:
    st.caption("The default to beat. Its ants and iterations are each run's budget.")
    put = partial(setattr, session, "tuning_default")
    ParamsForm("tune", instance, lambda: session.tuning_default, put).show(
        with_seed=False, is_set=True
    )


def show(session: Session, instances: Sequence[Instance]) -> None:
    plan = None
    try:
        with st.container():
            plan = _plan(session, instances)
    except InputError as error:  # results that are there stay on the page
        text.note(str(error), "error")

    def draw() -> None:
        if session.tuning:
            _results(session, session.tuning, plan)
        elif plan:
            text.note("Press Tune. The trials appear here as they end.")

    with st.container(key="study"):
        batches.refreshed(session, "tune", draw)
    if plan:
        st.subheader("Export", anchor=False)
        with st.container(horizontal=True, gap="xsmall"):
            download("Plan TOML", "tuning.toml", lambda: tuning_plan_text(plan))
        st.caption(
            "`dsraco tune PLAN.toml` gives the same study, and keeps it on disk. Share the plan: "
            "the address has only the set and the default."
        )
    keys = {"mode": "tune", "set": sets.name_of(session)}
    link = Link(None, [session.tuning_default], extras=keys)
    component.address(query_of(link) if sets.is_whole(session) else None)


def _plan(session: Session, instances: Sequence[Instance]) -> TuningPlan:
    """The controls, and the button that starts their plan."""
    fixed = replace(session.tuning_default, seed=1, vehicles=None)
    names = _names(session, fixed, all(instance.is_tsp for instance in instances))
    with st.expander("Ranges", key="tune-ranges"):
        typed = {name: _typed_range(session, name) for name in names}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        number = partial(remembered, session.page_state, st.number_input, min_value=1, width=140)
        about = "How many settings it tries. Hopeless ones are dropped after a few runs."
        trials = number(
            "tune-trials", TRIALS, label="Trials", max_value=MOST_TRIALS, step=10, help=about
        )
        about = "The same seed gives the same study."
        seed = number("tune-seed", 1, label="Seed", max_value=10**6, help=about)
        if any(PARAMETERS[name].limits and ends[0] >= ends[1] for name, ends in typed.items()):
            raise InputError("Mend the range that is marked under Ranges, and Tune comes back.")
        ranges = [range_of(*each) for each in typed.items()]
        plan = TuningPlan(*split(instances), fixed, ranges, trials, seed)
        for instance in instances:
            session.check(instance, plan.extremes)
        if trials * len(plan.tasks(fixed)) > _MOST_RUNS:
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
    key, offered = f"tuned-{fixed.algorithm}", tunable(fixed, tsp)
    usual = " ".join(each.name for each in usual_ranges(fixed))
    names = [name for name in offered if name in session.page_state.get(key, usual).split()]
    bound(
        st.multiselect,
        key,
        names,
        lambda new: session.page_state.update({key: " ".join(new)}),
        label="Parameters to tune",
        options=offered,
        format_func=lambda name: PARAMETERS[name].label,
    )
    return names


def _typed_range(session: Session, name: str) -> Sequence[Any]:
    parameter, usual = PARAMETERS[name], suggested_range(name)
    if not parameter.limits:
        text.caption(f"{parameter.label}: {usual}")
        return usual.values
    low, high = parameter.limits
    more = {"min_value": low, "max_value": high, "step": type(low)(parameter.step)}
    lowest, highest = (
        remembered(
            session.page_state,
            column.number_input,
            f"tune-{name}-{end}",
            value,
            label=f"{end} {parameter.symbol}",
            format="%g" if isinstance(low, float) else "%d",
            **more,
        )
        for column, end, value in zip(
            st.columns(2), ("Lowest", "Highest"), usual.values, strict=True
        )
    )
    if lowest >= highest:
        refusal = (
            f"The lowest {parameter.symbol}, {lowest:g}, must be below the highest, {highest:g}."
        )
        text.note(refusal, "error")
    return lowest, highest


def _results(session: Session, job: Tuning, wanted: TuningPlan | None) -> None:
    study = job.study
    with st.container():
        share = len(study.trials) / study.plan.trials
        batches.progress_bar(
            job,
            study.progress_text(),
            share,
            job.countdown.seconds_left(job, share) if share < 1 else None,
            "Tune",
        )
        if job.error:
            text.note(job.error, "error")
        if wanted and wanted != study.plan:
            text.note("The controls no longer match the study shown. Press Tune.", "warning")
    if job.state != "done":
        findings.show_charts("tune", [trials_chart(study)])
        return
    result = of_study(study, job.done)
    findings.show_verdicts(result.verdicts)
    with st.container(horizontal=True, gap="xsmall"):
        findings.report_button("tuning", lambda: result)
        if st.button("Open the winner on Solve"):
            session.params = study.winner
            navigation.to_solve(session, study.plan.held_back[-1])
        if st.button("Race it against the default", icon=":material/keep:"):
            session.settings = [study.plan.fixed, study.winner]
            session.page_state |= {"mode": "race", "edited": 1}
            session.choose(study.plan.held_back[-1])
            if is_quick(session.instance, session.settings):
                session.start("race", session.instance, session.settings)
            st.rerun()
    findings.show_charts("tune", result.charts)
    findings.show_tables("tune", result.tables)
