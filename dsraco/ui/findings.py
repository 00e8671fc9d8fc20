"""Findings on a page: verdicts, charts and tables."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import groupby

import streamlit as st

from dsraco.analysis.verdicts import Verdict
from dsraco.report.findings import Chart
from dsraco.report.table_text import FILE_FORMATS, rows_html
from dsraco.report.tables import Table
from dsraco.ui import component, text
from dsraco.ui.exports import download


def show_verdicts(verdicts: Iterable[Verdict]) -> None:
    with st.container(key="verdicts"):
        for verdict in verdicts:
            text.note(*verdict)


def show_charts(key: str, charts: Sequence[Chart]) -> int | None:
    """Returns the `customdata` of a point that was just clicked."""
    clicks = []
    for width, group in groupby(charts, lambda chart: chart.in_a_row):
        alike = list(group)
        for first in range(0, len(alike), width):
            for column, chart in zip(st.columns(width), alike[first:], strict=False):
                with column:
                    text.title(chart.title, chart.caption)
                    view = f"{key}-{chart.name}"
                    clicks.append(component.chart(view, chart.figure, chart.name, chart.height))
    return next((point for point in clicks if point is not None), None)


def show_tables(key: str, stem: str, tables: Sequence[Table]) -> None:
    """The first is open. The others are drawn only when they are opened."""
    for k, table in enumerate(tables):
        name = f"{key}-table-{table.name}"
        with st.expander(table.title, expanded=k == 0, key=name, on_change="rerun") as section:
            if section.open:
                st.html(rows_html(table.rows))
                with st.container(horizontal=True, gap="xsmall"):
                    for label, (suffix, write) in FILE_FORMATS.items():
                        download(label, f"{stem}-{table.name}.{suffix}", partial(write, table.rows))
