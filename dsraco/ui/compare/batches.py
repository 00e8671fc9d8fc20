"""A plan on the page: its controls, its progress, its `Comparison` and its exports."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, replace
from typing import Any

import streamlit as st

from dsraco.analysis.comparison import Comparison
from dsraco.analysis.sample import EFFORTS
from dsraco.analysis.significance import fewest_runs
from dsraco.analysis.verdicts import size_warning
from dsraco.charts.wall import wall_picture
from dsraco.errors import InputError
from dsraco.experiments.budget import AMOUNTS, CPU_SECONDS, EVALUATIONS, Budget
from dsraco.experiments.formats.planfile import plan_text
from dsraco.experiments.plan import TARGET_GAP, Axis, Plan, Setting
from dsraco.problem.instance import Instance
from dsraco.problem.io.writing import safe_filename
from dsraco.report import tables
from dsraco.report.findings import charts_of, has_curves, of_comparison
from dsraco.report.html_file import report_html
from dsraco.report.table_text import rows_csv, rows_latex
from dsraco.solver.estimate import LONG_SECONDS
from dsraco.ui import component, findings, navigation, text
from dsraco.ui.binding import chosen, number_limits, remembered
from dsraco.ui.exports import download
from dsraco.ui.player import shown_runs
from dsraco.ui.server.many_runs import Batch, ManyRuns
from dsraco.ui.server.scheduler import SCHEDULER
from dsraco.ui.server.session import Session
from dsraco.ui.shell import guarded
from dsraco.words import duration_text

MOST_SEEDS, MOST_RUNS = 100, 2000
_SEEDS, _SEEDS_ACROSS = 10, 3  # at first: on one instance, and on each of several
_OWN = "own"
_BUDGETS = {
    _OWN: "Each setting's own",
    EVALUATIONS: "Equal evaluations",
    CPU_SECONDS: "Equal CPU time",
}
_FILES: dict[str, tuple[str, Callable[[Comparison], bytes]]] = {
    "Runs CSV": ("runs.csv", lambda found: rows_csv(tables.run_rows(found))),
    "Summary CSV": ("summary.csv", lambda found: rows_csv(found.summaries)),
    "Summary LaTeX": ("summary.tex", lambda found: rows_latex(found.summaries)),
    "Curves CSV": ("curves.csv", lambda found: rows_csv(tables.curve_rows(found))),
    "Tests CSV": ("tests.csv", lambda found: rows_csv(tables.pair_test_rows(found))),
}


def show(
    session: Session,
    name: str,
    instances: Sequence[Instance],
    settings: Sequence[Setting],
    axes: Sequence[Axis] = (),
    on_run: Callable[[], None] | None = None,
) -> None:
    """Many seeds, Many instances and Sweep alike."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        count = _seed_count(session, name, usual_seeds(len(instances), len(settings)))
        plan = Plan(instances, settings, range(1, count + 1), _budget(session, name), axes=axes)
        launcher(session, name, plan, on_run)
    live_results(session, name, plan, lambda batch: _results(session, name, batch))
    _exports(session, name, plan)


def link_keys(session: Session, name: str, instances: int, settings: int) -> dict[str, str]:
    """What a link needs of the controls that `show` draws."""
    state = session.page_state
    keys = {
        "mode": name,
        "seeds": str(state.get(f"{name}-count", usual_seeds(instances, settings))),
    }
    if (kind := state.get(f"{name}-budget")) in AMOUNTS:
        keys["budget"] = f"{kind}:{state.get(f'{name}-{kind}', AMOUNTS[kind].default)}"
    return keys


def share(query: str | None) -> None:
    component.address(query)
    if query is None:
        st.caption("A link cannot hold these instances. The plan does, so share that.")


def follow_budget(session: Session, name: str, text: str | None) -> None:
    session.page_state[f"{name}-budget"] = _OWN
    if text:
        kind, amount = astuple(Budget.from_text(text))
        session.page_state |= {f"{name}-budget": kind, f"{name}-{kind}": amount}


def launcher(
    session: Session, name: str, plan: Plan, on_run: Callable[[], None] | None = None
) -> None:
    """The Run button with its estimate. A link asks for a short batch to start by itself."""
    for instance in plan.instances:
        session.check(instance, [each.params for each in plan.settings])
    seconds, runs = plan.estimated_seconds() / SCHEDULER.threads, plan.run_count
    too_many = runs > MOST_RUNS
    pressed = st.button(
        "Run", type="primary", icon=":material/play_arrow:", disabled=too_many, on_click=on_run
    )
    st.caption(f"{runs:,} runs, about {duration_text(seconds)}", width="content")
    if too_many:
        raise InputError(f"The page does up to {MOST_RUNS:,} runs; `dsraco experiment` does more.")
    if pressed or (session.page_state.pop(f"{name}-at-once", False) and seconds <= LONG_SECONDS):
        session.start_batch(name, plan)


def live_results(
    session: Session, name: str, wanted: object, results: Callable[[Any], None], button: str = "Run"
) -> None:
    """A job's progress and `results`, drawn again about every second for as long as it runs.

    `wanted` is the plan of the controls, or None if they have none.
    """
    job, was_running = session.jobs.get(name), session.is_running(name)
    is_stale = bool(job and wanted and job.plan != wanted)
    is_ahead = is_stale or was_running or not job  # after the runs, the verdict says the same
    warning = size_warning(wanted) if isinstance(wanted, Plan) and is_ahead else ""

    @guarded  # an error in one drawing must not end the refreshes
    def draw() -> None:
        job = session.jobs.get(name)
        with st.container():
            if warning:
                text.note(warning, "warning")
            if job:
                _progress(job, is_stale, button)
            elif wanted:
                text.note(f"Press {button}. The results fill in here as they come.")
        if job:
            results(job)

    @st.fragment
    @guarded
    def part() -> None:
        if was_running and not session.is_running(name):
            st.rerun()  # the whole page, since its exports change too
        draw()
        if was_running:
            data = {"live": component.live_target(name)}
            component.mount("refresher", "refresher", data, component.receive("refresher"))

    part()


def _progress(job: ManyRuns, is_stale: bool, button: str) -> None:
    done, share, left = job.progress()
    if job.running:
        words = [f"{duration_text(left)} left" if left else "", job.delay_for(job.owner)]
    else:
        ends = {"done": "finished", "stopped": f"cancelled; {button} does the rest"}
        words = [ends.get(job.state, "")]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(share, " · ".join(filter(None, [done, *words])))
        st.button("Cancel", on_click=job.stop, disabled=not job.running)
    if job.error:
        text.note(job.error, "error")
    if job.has_old_code:
        text.note(f"Your code has changed since these results. Press {button}.", "warning")
    elif is_stale:
        text.note(f"The controls no longer match the results shown. Press {button}.", "warning")


def usual_seeds(instances: int, settings: int) -> int:
    """Enough for a verdict."""
    return max(_SEEDS, fewest_runs(settings)) if instances == 1 else _SEEDS_ACROSS


def _seed_count(session: Session, name: str, usual: int) -> int:
    about = "Runs of each setting, with seeds 1, 2, 3 and so on."
    field = {"label": "Seeds", "help": about, "min_value": 1, "max_value": MOST_SEEDS, "width": 140}
    return remembered(session.page_state, st.number_input, f"{name}-count", usual, **field)


def _budget(session: Session, name: str) -> Budget | None:
    about = (
        "An iteration of one setting can cost far more than another's. An evaluation is one "
        "solution that is built or tried; the moves of 2-opt are not counted, but cost CPU time."
    )
    state, label = session.page_state, "Budget of a run"
    kind = chosen(state, st.selectbox, f"{name}-budget", label, _BUDGETS, help=about, width=200)
    if kind == _OWN:
        return None
    field = number_limits(AMOUNTS[kind]) | {"label": AMOUNTS[kind].label, "width": 160}
    amount = remembered(state, st.number_input, f"{name}-{kind}", AMOUNTS[kind].default, **field)
    return Budget(kind, amount)


def _results(session: Session, name: str, batch: Batch) -> None:
    state, above, budget = session.page_state, st.container(), batch.plan.budget
    effort = budget.kind if budget and budget.kind in EFFORTS else "evaluations"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if has_curves(batch.plan):
            shown = {"label_visibility": "visible"}
            effort = chosen(
                state, st.segmented_control, "against", "x-axis", EFFORTS, effort, **shown
            )
        field = number_limits(TARGET_GAP) | {"label": TARGET_GAP.label, "help": TARGET_GAP.help}
        field |= {"value": None, "placeholder": "0", "width": 160}
        target = remembered(state, st.number_input, "margin", None, **field)
    comparison = batch.comparison(target)
    with above:
        findings.show_verdicts(comparison.verdicts)
        clicked = findings.show_charts(name, charts_of(comparison, effort))
        if batch.plan.axes:
            _open_in_solve(session, comparison, clicked)
    findings.show_tables(name, _stem(batch.plan), tables.tables_of(comparison))


def _open_in_solve(session: Session, comparison: Comparison, clicked: int | None) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        about = "Click a result above, or choose it here, to watch its median run"
        label = st.selectbox(about, comparison.labels, width=420)
        if st.button("Open in Solve"):
            clicked = comparison.labels.index(label)
    samples = comparison.samples
    if clicked is not None and clicked < len(samples) and (run := samples[clicked].typical):
        navigation.replay_on_solve(session, comparison.plan.instances[0], run)


def _exports(session: Session, name: str, wanted: Plan) -> None:
    """The results are named after their own plan, which may no longer be that of the controls."""
    batch, state = session.batch(name), session.page_state
    stem = _stem(batch.plan if batch else wanted)

    def file(write: Callable[[Comparison], bytes]) -> Callable[[], bytes]:
        """It holds the session and not the batch, so that a closed session frees the runs."""

        def content() -> bytes:
            if not (batch := session.batch(name)):
                raise InputError("The results are gone. Press Run.")
            return write(batch.comparison(state.get("margin")))

        return content

    def report(found: Comparison) -> bytes:
        findings = of_comparison(found, state.get("against", "evaluations"))
        return report_html(findings._replace(wall=_wall_of(session, name, found.plan)))

    def plan() -> str:
        return plan_text(replace(wanted, target_gap=state.get("margin")))

    st.subheader("Export", anchor=False)
    with st.container(horizontal=True, gap="xsmall"):
        has_ended = bool(batch and batch.state == "done")
        download("Report", f"{stem}-report.html", file(report), has_ended)
        for label, (ending, write) in _FILES.items():
            download(label, f"{stem}-{ending}", file(write), batch is not None)
        download("Plan TOML", f"{_stem(wanted)}.toml", plan)
    st.caption("`dsraco experiment PLAN.toml` runs the same plan from the command line.")


def _wall_of(session: Session, name: str, plan: Plan) -> dict[str, Any] | None:
    """The picture for a sweep's report, if the wall shows the same settings."""
    runs = shown_runs(session, name, plan.instances[0])
    if [replace(run.params, seed=1) for run in runs] != [each.params for each in plan.settings]:
        return None
    settings = [
        Setting(each.label, run.params) for each, run in zip(plan.settings, runs, strict=True)
    ]
    return wall_picture(settings, plan.axes, [run.whole_history() for run in runs])


def _stem(plan: Plan) -> str:
    return safe_filename(plan.instances[0].name) if len(plan.instances) == 1 else "instances"
