"""Findings on a page: verdicts, charts and tables, and the files to hand in."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import groupby

import streamlit as st

from dsraco.charts.findings import Chart, Findings, Table, Verdict
from dsraco.charts.report import report_html
from dsraco.experiments.statistics import AXES
from dsraco.experiments.tables import heading_of, rows_csv, rows_latex
from dsraco.ui import component, text
from dsraco.ui.binding import remembered
from dsraco.ui.exports import download
from dsraco.ui.server.session import Session

_IN_A_ROW = 3


def show_verdicts(verdicts: Iterable[Verdict]) -> None:
    with st.container(key="verdicts"):
        for verdict in verdicts:
            text.note(*verdict)


def show_charts(key: str, charts: Sequence[Chart]) -> None:
    for is_small, group in groupby(charts, lambda chart: chart.is_small):
        alike, width = list(group), _IN_A_ROW if is_small else 1
        for first in range(0, len(alike), width):
            for column, chart in zip(st.columns(width), alike[first : first + width], strict=False):
                with column:
                    text.title(chart.title, chart.caption)
                    component.chart(f"{key}-{chart.name}", chart.figure, chart.name, chart.height)


def show_tables(key: str, tables: Sequence[Table]) -> None:
    """The first is open. The others are drawn only when they are opened."""
    for k, table in enumerate(tables):
        with st.expander(
            table.title, expanded=not k, key=f"{key}-table-{table.name}", on_change="rerun"
        ) as section:
            if section.open:
                text.table(
                    [heading_of(name) for name in table.rows[0]],
                    (row.values() for row in table.rows),
                )
                with st.container(horizontal=True, gap="xsmall"):
                    download("CSV", f"{table.name}.csv", partial(rows_csv, table.rows))
                    download("LaTeX", f"{table.name}.tex", partial(rows_latex, table.rows))


def report_button(stem: str, findings: Callable[[], Findings], enabled: bool = True) -> None:
    download("Report", f"{stem}-report.html", lambda: report_html(findings()), enabled)


def x_axis(session: Session, labelled: bool = False) -> str:
    """What the curves are drawn against."""
    return remembered(
        session.page_state,
        st.segmented_control,
        "against",
        "evaluations",
        label="x-axis",
        label_visibility="visible" if labelled else "collapsed",
        options=list(AXES),
        format_func=AXES.get,
        required=True,
    )
