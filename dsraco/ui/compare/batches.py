"""What many seeds, sweeps and lessons share: starting a batch, its progress, its exports."""

from collections.abc import Callable

import streamlit as st

from dsraco.errors import InputError
from dsraco.experiments.plan import Plan
from dsraco.experiments.planfile import plan_text
from dsraco.experiments.statistics import Sample
from dsraco.experiments.tables import comparison_rows, curve_rows, rows_csv, run_rows, samples
from dsraco.problem.io.writing import safe_filename
from dsraco.solver.estimate import LONG_SECONDS, duration_text
from dsraco.ui import component, text
from dsraco.ui.controls import remembered
from dsraco.ui.exports import download
from dsraco.ui.runtime.jobs import Batch
from dsraco.ui.runtime.scheduler import SCHEDULER
from dsraco.ui.runtime.session import Session
from dsraco.ui.shell import guarded

MOST_SEEDS = 100
MOST_RUNS = 2000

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


def launcher(session: Session, name: str, plan: Plan) -> None:
    """The Run button with its estimate. A link asks for a short batch to start by itself."""
    session.check(plan.instances[0], [each.params for each in plan.settings])
    seconds = plan.estimated_seconds() / SCHEDULER.threads
    too_many = len(plan.tasks) > MOST_RUNS
    pressed = st.button("Run", type="primary", icon=":material/play_arrow:", disabled=too_many)
    st.caption(f"{len(plan.tasks):,} runs, about {duration_text(seconds)}", width="content")
    if too_many:
        raise InputError(f"The page does up to {MOST_RUNS:,} runs; `dsraco experiment` does more.")
    if pressed or (session.page_state.pop(f"{name}-at-once", False) and seconds <= LONG_SECONDS):
        session.start_batch(name, plan)


def live_results(session: Session, name: str, wanted: Plan, results: Results) -> None:
    """A batch's results, drawn again every second for as long as it runs."""
    batch = session.batches.get(name)
    was_running = bool(batch and batch.running)
    stale = bool(batch and batch.plan != wanted)

    @st.fragment(run_every=1 if was_running else None)
    @guarded
    def draw() -> None:
        batch = session.batches.get(name)
        if batch is None:
            text.note("Press Run. The results fill in here as they come.")
            return
        if was_running and not batch.running:
            st.rerun()  # which ends the timer
        with st.container():
            _progress(batch)
            if batch.error:
                text.note(batch.error, "error")
            if stale:
                text.note("The controls no longer match the results shown. Press Run.", "warning")
        results(session, batch, samples(batch.plan, batch.done))

    draw()


def exports(session: Session, name: str, plan: Plan) -> None:
    stem, ready = safe_filename(plan.instances[0].name), name in session.batches

    def runs() -> bytes:
        return rows_csv(run_rows(session.batches[name].plan.tasks, session.batches[name].done))

    def found() -> list[Sample]:
        return samples(session.batches[name].plan, session.batches[name].done)

    def summary() -> bytes:
        target = session.page_state.get(f"{name}-target")
        return rows_csv([each.summary(target or each.reference) for each in found()])

    st.subheader("Export", anchor=False)
    with st.container(horizontal=True, gap="xsmall"):
        download("Runs CSV", f"{stem}-runs.csv", runs, ready)
        download("Summary CSV", f"{stem}-summary.csv", summary, ready)
        download("Curves CSV", f"{stem}-curves.csv", lambda: rows_csv(curve_rows(found())), ready)
        if name == "seeds":
            tests = f"{stem}-tests.csv"
            download("Tests CSV", tests, lambda: rows_csv(comparison_rows(found())), ready)
        download("Plan TOML", f"{stem}.toml", lambda: plan_text(plan))
    st.caption("`dsraco experiment PLAN.toml` runs the same plan from the command line.")


def share(query: str | None) -> None:
    component.address(query)
    if query is None:
        st.caption("This instance is too large for a link. The plan holds it, so share that.")


def _progress(batch: Batch) -> None:
    finished, total = batch.finished, len(batch.plan.tasks)
    words = [f"{finished:,} of {total:,} runs"]
    if batch.running:
        left = batch.seconds_left((finished - batch.reused) / max(total - batch.reused, 1))
        words += [f"{duration_text(left)} left" if left else "", batch.delay]
    else:
        words.append(
            {"done": "finished", "stopped": "cancelled; Run does the rest"}.get(batch.state, "")
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(finished / total, " · ".join(filter(None, words)))
        st.button("Cancel", on_click=batch.stop, disabled=not batch.running)
