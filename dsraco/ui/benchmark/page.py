"""Our stored reproduction of the paper, beside its printed figures."""

from dataclasses import replace
from functools import cache

import streamlit as st

from dsraco.charts.comparison import gap_plot
from dsraco.experiments.claims import READINGS, claims
from dsraco.experiments.paper import PARTS
from dsraco.experiments.reproduction import Reproduction
from dsraco.problem.solution import format_number
from dsraco.solver.labels import phrase
from dsraco.ui import component, navigation, picker, text
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import current_session
from dsraco.ui.shell import guarded

_stored = cache(Reproduction)
_SETTINGS = {
    label: params
    for part in PARTS.values()
    if part.on_all
    for label, params in part.settings.items()
}
_STUDIES = {
    "mechanisms": "Each mechanism off",
    "readings": "Other readings",
    "population": "Readings in which ants may keep their best",
    "kept-mechanisms": "Each mechanism off with a kept population",
}


def show() -> None:
    session, stored = current_session(), _stored()
    st.title("Our runs beside the paper's", anchor=False)
    st.caption(
        "Cai, Wang, Sun and Dong (2022), on 73 of Augerat's instances. A gap is the percentage "
        "above their best-known solution (BKS). “Printed” marks their figures; the rest are ours."
    )
    st.subheader("Which claims hold for us", anchor=False)
    reading = st.segmented_control(
        "Reading of Algorithm 1", list(READINGS), default=next(iter(READINGS)), required=True,
        help="The first is the app's default. In the second, routes may also start anywhere.",
    )  # fmt: skip
    with st.container(key="claims"):
        judged = claims(stored, READINGS[reading])
        text.table(("The paper's claim", "For us", "What we measured"), judged)

    st.subheader("Gap on each instance", anchor=False)
    figure = st.segmented_control(
        "Runs", ("mean", "best"), default="mean", required=True, label_visibility="collapsed",
        format_func=lambda figure: f"{figure.capitalize()} of the runs",
    )  # fmt: skip
    component.chart("gaps", gap_plot(stored.gaps(figure)), "gaps", 420)
    text.records(stored.totals())
    st.caption(
        "The paper's Table 6, counted afresh. Its best is of 30 runs, and ours of fewer. "
        "“Lowest” counts the instances where no printed result is shorter. A gap can be "
        "negative, because the fleet is free here and some BKS values assume a fixed one."
    )

    st.subheader("Tables 3 to 5", anchor=False)
    _instances(session, stored)

    st.subheader("Table 1: mean distance by number of elites", anchor=False)
    text.records(stored.elites())
    for part, title in _STUDIES.items():
        st.subheader(f"{title}, on Table 1's ten instances", anchor=False)
        text.records(stored.against_table_2(part))
    st.caption("p is from Wilcoxon's test on the instances' means, with Holm's correction.")

    st.subheader("Behind the figures", anchor=False)
    with st.container(key="commands"):
        rows = [(command, _changes(part)) for part, command in stored.commands.items()]
        text.table(("Command, with seeds from 1", "Settings, as changes to Table 2"), rows)


def _instances(session: Session, stored: Reproduction) -> None:
    rows = stored.by_instance("ABP")
    chosen = st.dataframe(
        rows,
        hide_index=True,
        key="benchmark",
        on_select="rerun",
        selection_mode="single-row-required",
        column_config={"instance": st.column_config.Column(pinned=True)},
        placeholder="–",
    )
    name = rows[chosen["selection"]["rows"][0]]["instance"]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = st.selectbox("Setting", list(stored.ours), index=1, width=240)
        pressed = st.button(f"Open the best run on {name} in Solve", icon=":material/play_arrow:")
    if pressed:
        guarded(_open)(session, name, label, stored)


def _open(session: Session, name: str, label: str, stored: Reproduction) -> None:
    run = min(stored.ours[label][name], key=lambda run: run.cost)
    params = replace(_SETTINGS[label], seed=run.seed)
    navigation.replay_on_solve(session, picker.fetch(name), params, format_number(run.cost))


def _changes(part: str) -> str:
    return "; ".join(
        ", ".join(phrase(*change) for change in params.changes().items()) or "Table 2 itself"
        for params in PARTS[part].settings.values()
    )
