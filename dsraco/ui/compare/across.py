"""The same settings on many instances, and whether one is better in general."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from dsraco.charts.findings import across_charts, of_experiment
from dsraco.errors import InputError
from dsraco.experiments.across import Across
from dsraco.experiments.links import Link, query_of
from dsraco.experiments.plan import Plan
from dsraco.experiments.statistics import Sample
from dsraco.problem.instance import Instance
from dsraco.ui import text
from dsraco.ui.compare import batches, findings, sets
from dsraco.ui.player import labelled
from dsraco.ui.server.many_runs import Batch
from dsraco.ui.server.session import Session


def show(session: Session, instances: Sequence[Instance]) -> None:
    if len(instances) < 2:
        raise InputError(
            "Choose or upload at least two instances in the sidebar. A verdict needs six."
        )
    settings = [replace(params, seed=1, vehicles=None) for params in session.settings]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seeds = batches.seed_count(session, "instances", 3)
        plan = Plan(instances, labelled(settings), seeds, batches.budget(session, "instances"))
        batches.launcher(session, "instances", plan)
    batches.live_results(session, "instances", plan, _results)
    batches.exports(session, "instances", plan)
    keys = batches.link_keys("instances", plan) | {"set": sets.name_of(session)}
    batches.share(query_of(Link(None, settings, extras=keys)) if sets.is_whole(session) else None)


def _results(session: Session, batch: Batch, found: list[Sample]) -> None:
    """Testing again after every run would find a difference sooner or later, so it waits."""
    done = batch.done.copy()
    across = Across(batch.plan, done)
    result = of_experiment(batch.plan, done) if across.rows and not batch.running else None
    with st.container():
        if result:
            findings.show_verdicts(result.verdicts)
        else:
            text.note("Whether a difference is real is tested when the runs have ended.")
    if across.rows:
        above = st.container()
        charts = across_charts(
            across, findings.x_axis(session, labelled=True), with_ranks=bool(result)
        )
        with above:
            findings.show_charts("instances", charts)
    if result:
        findings.show_tables("instances", result.tables)
