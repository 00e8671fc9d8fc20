"""Our stored reproduction of the paper, beside its printed figures."""

from functools import cache

import streamlit as st

from dsraco.analysis.sample import Sample
from dsraco.charts.comparison import beside_the_paper
from dsraco.paper.claims import READINGS, claims
from dsraco.paper.parts import PARTS
from dsraco.paper.reproduction import Reproduction
from dsraco.report.table_text import rows_html, table_html
from dsraco.solver.labels import phrases
from dsraco.ui import component, navigation, picker
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import current_session
from dsraco.ui.shell import guarded

_stored = cache(Reproduction)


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
        help="The first is the app's default. The second is the preset Closest to the paper.",
    )  # fmt: skip
    with st.container(key="claims"):
        judged = [(c.text, c.verdict, c.evidence) for c in claims(stored, READINGS[reading])]
        st.html(table_html(("The paper's claim", "For us", "What we measured"), judged))

    st.subheader("Gap on each instance", anchor=False)
    figure = st.segmented_control(
        "Runs", ("mean", "best"), default="mean", required=True, label_visibility="collapsed",
        format_func=lambda figure: f"{figure.capitalize()} of the runs",
    )  # fmt: skip
    component.chart("gaps", beside_the_paper(stored.gaps(figure)), "gaps", 420)
    st.html(rows_html(stored.totals()))
    st.caption(
        "The paper's Table 6, counted afresh. Its best is of 30 runs, and ours of fewer. "
        "“Lowest” counts the instances where no printed result is shorter. A gap can be "
        "negative, because the fleet is free here and some BKS values assume a fixed one."
    )

    st.subheader("Tables 3 to 5", anchor=False)
    _instances(session, stored)

    st.subheader("Table 1: mean distance by number of elites", anchor=False)
    st.html(rows_html(stored.elites()))
    for title, rows in stored.own_tables().items():
        st.subheader(title, anchor=False)
        st.html(rows_html(rows))
    st.caption("p is from Wilcoxon's test on the instances' means, with Holm's correction.")

    st.subheader("Behind the figures", anchor=False)
    with st.container(key="commands"):
        parts = [(command, _changes(part)) for part, command in stored.commands.items()]
        st.html(table_html(("Command, with seeds from 1", "Changes to Table 2"), parts))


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
        guarded(_open)(session, stored.ours[label][name])


def _open(session: Session, sample: Sample) -> None:
    best = min(sample.runs, key=lambda run: run.cost)
    navigation.replay_on_solve(session, picker.fetch(sample.instance), best)


def _changes(part: str) -> str:
    return "; ".join(
        phrases(params.non_defaults()) or "Table 2 itself"
        for params in PARTS[part].settings.values()
    )
