"""Our stored reproduction of the paper, beside its printed figures."""

from functools import cache

import streamlit as st

from dsraco.analysis.sample import Sample
from dsraco.charts.comparison import beside_the_paper
from dsraco.paper.claims import claim_rows, claims
from dsraco.paper.parts import PARTS
from dsraco.paper.reproduction import Reproduction
from dsraco.report.table_text import rows_html, table_html
from dsraco.solver.labels import phrases
from dsraco.ui import component, navigation, picker
from dsraco.ui.benchmark.picture import claims_html
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import current_session
from dsraco.ui.shell import guarded

_stored = cache(Reproduction)
_METHOD = (
    "The paper is by Cai, Wang, Sun and Dong (2022). It can be read in two ways: the first is the "
    "app's default, and the second is the preset Closest to the paper. A gap is the percentage "
    "above the best-known solution (BKS). The dashed line is the paper's figure, or no gain. All "
    "the intervals together have 95% confidence. “No effect” means less than 0.25 points, and "
    "“Consistent” that the paper's figure lies in our interval."
)


def show() -> None:
    session, stored = current_session(), _stored()
    picture, evidence = _verdicts()
    with st.container(key="claims"):
        st.title("Which of the paper's claims hold?", anchor=False)
        st.html(picture)
        st.caption(_METHOD)
    with st.expander("The runs behind each verdict"), st.container(key="evidence-rows"):
        st.html(evidence)

    st.subheader("Gap on each instance", anchor=False)
    figure = st.segmented_control(
        "Runs", ("mean", "best"), default="mean", required=True, label_visibility="collapsed",
        format_func=lambda figure: f"{figure.capitalize()} of the runs",
    )  # fmt: skip
    component.chart("gaps", beside_the_paper(stored.gaps(figure)), "gaps", 420)
    st.html(rows_html(stored.totals()))
    st.caption(
        "The paper's Table 6, as we count it. “Printed” marks its figures, and the rest are ours. "
        "“Lowest” counts the instances where no printed result is shorter. A gap can be "
        "negative, because the fleet is free here and some BKS values assume a fixed one."
    )

    st.subheader("Tables 3 to 5", anchor=False)
    _instances(session, stored)

    st.subheader("Table 1: mean distance by number of elites", anchor=False)
    st.html(rows_html(stored.elites()))
    st.subheader("Each setting's mean gap", anchor=False)
    for title, rows in stored.own_tables.items():
        with st.expander(title):
            st.html(rows_html(rows))

    st.subheader("Behind the figures", anchor=False)
    with st.container(key="commands"):
        parts = [(command, *_changes(part)) for part, command in stored.commands.items()]
        head = ("Command, with seeds from 1", "Changes to Table 2 in all its runs", "Settings")
        st.html(table_html(head, parts))


@cache
def _verdicts() -> tuple[str, str]:
    """The picture and its table."""
    judged = claims(_stored())
    return claims_html(judged), rows_html(claim_rows(judged))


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


def _changes(part: str) -> tuple[str, str]:
    """The changes that all of a part's settings share, and the settings' names."""
    first, *others = (params.non_defaults() for params in PARTS[part].settings.values())
    shared = dict(pair for pair in first.items() if all(pair in x.items() for x in others))
    return phrases(shared) or "–", "; ".join(PARTS[part].settings)
