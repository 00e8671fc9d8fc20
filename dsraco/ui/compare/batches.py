"""What many seeds, sweeps and lessons share: starting a batch, its progress, its exports."""

from collections.abc import Callable

import streamlit as st

from dsraco.charts.findings import Findings, of_experiment
from dsraco.errors import InputError
from dsraco.experiments.budget import CPU_SECONDS, EVALUATIONS, LIMITS, Budget
from dsraco.experiments.plan import Plan
from dsraco.experiments.planfile import plan_text
from dsraco.experiments.statistics import AXES, Sample
from dsraco.experiments.tables import (
    Row,
    comparison_rows,
    curve_rows,
    rows_csv,
    rows_latex,
    run_rows,
    samples,
)
from dsraco.problem.io.writing import safe_filename
from dsraco.solver.estimate import LONG_SECONDS, duration_text
from dsraco.solver.params import PARAMETERS
from dsraco.ui import component, text
from dsraco.ui.binding import remembered
from dsraco.ui.compare.findings import report_button
from dsraco.ui.exports import download
from dsraco.ui.server.many_runs import Batch, ManyRuns
from dsraco.ui.server.scheduler import SCHEDULER
from dsraco.ui.server.session import Session
from dsraco.ui.shell import guarded

MOST_SEEDS = 100
MOST_RUNS = 2000
_OWN = "own"
_BUDGETS = {
    _OWN: "Each setting's own",
    EVALUATIONS: "Equal evaluations",
    CPU_SECONDS: "Equal CPU time",
}

Results = Callable[[Session, Batch, list[Sample]], None]


def seed_count(session: Session, name: str, default: int) -> range:
    count = remembered(
        session.page_state,
        st.number_input,
        f"{name}-count",
        default,
        label="Seeds",
        min_value=1,
        max_value=MOST_SEEDS,
        help="Runs of each setting, with seeds 1, 2, 3 and so on.",
        width=140,
    )
    return range(1, count + 1)


def budget(session: Session, name: str) -> Budget | None:
    kind = remembered(
        session.page_state,
        st.selectbox,
        f"{name}-budget",
        _OWN,
        label="Budget of a run",
        options=list(_BUDGETS),
        format_func=_BUDGETS.get,
        help="An iteration of one setting can cost far more than another's. An evaluation is one "
        "solution that is built or tried; the moves of 2-opt are not counted, but cost CPU time.",
        width=200,
    )
    if kind == _OWN:
        return None
    (low, high), is_count = LIMITS[kind], kind == EVALUATIONS
    amount = remembered(
        session.page_state,
        st.number_input,
        f"{name}-{kind}",
        500_000 if is_count else 0.5,
        label="Evaluations" if is_count else "CPU seconds",
        min_value=low,
        max_value=high,
        step=100_000 if is_count else 0.5,
        format="%d" if is_count else "%g",
        width=160,
    )
    return Budget(kind, amount)


def follow_budget(session: Session, name: str, text: str | None) -> None:
    """From a link's `budget`, such as "evaluations:500000"."""
    kind, _, amount = (text or _OWN).partition(":")
    if text:
        checked = Budget(kind, PARAMETERS["seed"].from_text(amount))  # type: ignore[arg-type]
        session.page_state[f"{name}-{kind}"] = checked.amount
    session.page_state[f"{name}-budget"] = kind


def link_keys(name: str, plan: Plan) -> dict[str, str]:
    keys = {"mode": name, "seeds": str(len(plan.seeds))}
    return keys | ({"budget": f"{plan.budget.kind}:{plan.budget.amount}"} if plan.budget else {})


def launcher(session: Session, name: str, plan: Plan) -> None:
    """The Run button with its estimate. A link asks for a short batch to start by itself."""
    for instance in plan.instances:
        session.check(instance, [each.params for each in plan.settings])
    seconds = plan.estimated_seconds() / SCHEDULER.threads
    too_many = len(plan.tasks) > MOST_RUNS
    pressed = st.button("Run", type="primary", icon=":material/play_arrow:", disabled=too_many)
    st.caption(f"{len(plan.tasks):,} runs, about {duration_text(seconds)}", width="content")
    if too_many:
        raise InputError(f"The page does up to {MOST_RUNS:,} runs; `dsraco experiment` does more.")
    if pressed or (session.page_state.pop(f"{name}-at-once", False) and seconds <= LONG_SECONDS):
        session.start_batch(name, plan)


def refreshed(session: Session, name: str, draw: Callable[[], None]) -> None:
    """Draw a part of the page, and again about every second for as long as a job runs."""

    def is_running() -> bool:
        job = session.job(name)
        return bool(job and job.running)

    was_running = is_running()

    @st.fragment
    @guarded
    def part() -> None:
        if was_running and not is_running():
            st.rerun()  # the whole page, since its exports change too
        guarded(draw)()  # an error in one drawing must not end the refreshes
        if was_running:
            data = {"live": component.live_target(name)}
            component.mount("refresher", "refresher", data, component.receive("refresher"))

    part()


def live_results(session: Session, name: str, wanted: Plan, results: Results) -> None:
    """A batch's results, as they come."""
    batch = session.batches.get(name)
    stale = bool(batch and batch.plan != wanted)

    def draw() -> None:
        batch = session.batches.get(name)
        if batch is None:
            text.note("Press Run. The results fill in here as they come.")
            return
        with st.container():
            _progress(batch)
            if batch.error:
                text.note(batch.error, "error")
            if stale:
                text.note("The controls no longer match the results shown. Press Run.", "warning")
        results(session, batch, samples(batch.plan, batch.done))

    refreshed(session, name, draw)


def exports(session: Session, name: str, plan: Plan) -> None:
    stem = safe_filename(plan.instances[0].name) if len(plan.instances) == 1 else "instances"
    ready = name in session.batches
    has_ended = ready and session.batches[name].state == "done"

    def runs() -> bytes:
        return rows_csv(run_rows(session.batches[name].plan.tasks, session.batches[name].done))

    def found() -> list[Sample]:
        return samples(session.batches[name].plan, session.batches[name].done)

    def summary() -> list[Row]:
        target, several = session.page_state.get(f"{name}-target"), len(plan.instances) > 1
        return [
            ({"instance": each.instance} if several else {})
            | each.summary(target or each.reference)
            for each in found()
        ]

    def findings() -> Findings:
        batch, against = session.batches[name], session.page_state.get("against")
        return of_experiment(batch.plan, batch.done, against if against in AXES else "evaluations")

    st.subheader("Export", anchor=False)
    with st.container(horizontal=True, gap="xsmall"):
        report_button(stem, findings, has_ended)
        download("Runs CSV", f"{stem}-runs.csv", runs, ready)
        download("Summary CSV", f"{stem}-summary.csv", lambda: rows_csv(summary()), ready)
        download("Summary LaTeX", f"{stem}-summary.tex", lambda: rows_latex(summary()), ready)
        if len(plan.instances) == 1:
            curves = f"{stem}-curves.csv"
            download("Curves CSV", curves, lambda: rows_csv(curve_rows(found())), ready)
        if name == "seeds":
            tests = f"{stem}-tests.csv"
            download("Tests CSV", tests, lambda: rows_csv(comparison_rows(found())), ready)
        download("Plan TOML", f"{stem}.toml", lambda: plan_text(plan))
    st.caption("`dsraco experiment PLAN.toml` runs the same plan from the command line.")


def share(query: str | None) -> None:
    component.address(query)
    if query is None:
        st.caption("A link cannot hold these instances. The plan does, so share that.")


def progress_bar(
    job: ManyRuns, done: str, share: float, left: float | None, button: str = "Run"
) -> None:
    if job.running:
        words = [f"{duration_text(left)} left" if left else "", job.delay_for(job.owner)]
    else:
        words = [
            {"done": "finished", "stopped": f"cancelled; {button} does the rest"}.get(job.state, "")
        ]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(share, " · ".join(filter(None, [done, *words])))
        st.button("Cancel", on_click=job.stop, disabled=not job.running)


def _progress(batch: Batch) -> None:
    finished, total = batch.finished, len(batch.plan.tasks)
    share = (finished - batch.reused) / max(total - batch.reused, 1)
    done = f"{finished:,} of {total:,} runs"
    if batch.reused:
        done += f" ({batch.reused:,} {'was' if batch.reused == 1 else 'were'} already there)"
    progress_bar(batch, done, finished / total, batch.countdown.seconds_left(batch, share))
