"""Many seeds for each setting, and what they allow us to say."""

from dataclasses import replace
from statistics import median

import streamlit as st

from dsraco.charts import comparison
from dsraco.charts.findings import budget_verdict, pair_verdicts
from dsraco.experiments.plan import Plan
from dsraco.experiments.statistics import Sample
from dsraco.problem.solution import format_number
from dsraco.ui import component, text
from dsraco.ui.binding import remembered
from dsraco.ui.compare import batches, findings
from dsraco.ui.player import labelled
from dsraco.ui.server.many_runs import Batch
from dsraco.ui.server.session import Session

_HEADER = ("Setting", "Runs", "No solution", "Best", "Mean", "Deviation", "Gap %", "Success %")


def show(session: Session) -> None:
    settings = [replace(params, seed=1) for params in session.settings]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seeds = batches.seed_count(session, "seeds", 10)
        plan = Plan([session.instance], labelled(settings), seeds, batches.budget(session, "seeds"))
        batches.launcher(session, "seeds", plan)
    batches.live_results(session, "seeds", plan, _results)
    batches.exports(session, "seeds", plan)
    batches.share(session.link(session.instance, settings, **batches.link_keys("seeds", plan)))


def verdicts(batch: Batch, found: list[Sample]) -> None:
    """Testing again after every run would find a difference sooner or later, so this waits."""
    with st.container():
        if batch.running:
            text.note("Whether a difference is real is tested when the runs have ended.")
        else:
            findings.show_verdicts(pair_verdicts(found) + budget_verdict(found))


def _results(session: Session, batch: Batch, found: list[Sample]) -> None:
    verdicts(batch, found)
    left, right = st.columns([3, 2])
    with left:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("**Median, and the middle half of the runs**")
            against = findings.x_axis(session)
        component.chart("bands", comparison.bands(found, against), "convergence", 300)
    with right:
        st.markdown("**Final distance of each run**")
        component.chart("boxes", comparison.boxes(found), "final-distances", 316)

    target = session.page_state["seeds-target"] = _target(session, found)
    text.table(
        [*_HEADER, "Seconds", "CPU seconds", "Evaluations"],
        [each.summary(target).values() for each in found],
    )
    st.markdown(f"**Effort to reach the target, {format_number(target)}**")
    component.chart(
        "target", comparison.time_to_target(found, target, against), "time-to-target", 260
    )
    st.caption(
        "The test is Mann–Whitney's, with Holm's correction for several pairs. p is the chance "
        "of so large a difference between settings that are equally good. A pairing sets one "
        "run of each against the other."
    )


def _target(session: Session, found: list[Sample]) -> float:
    costs = [cost for each in found for cost in each.solved] or [0.0]
    margin = remembered(
        session.page_state,
        st.number_input,
        "margin",
        None,
        value=None,
        label=f"Target, % above the best {'known' if found[0].reference else 'found'}",
        placeholder="the median run",
        min_value=0.0,
        step=0.5,
        format="%g",
        help="A run succeeds if it reaches the target. Empty: the median of all the runs.",
        width=260,
    )
    if margin is None:
        return median(costs)
    return (found[0].reference or min(costs)) * (1 + margin / 100)
