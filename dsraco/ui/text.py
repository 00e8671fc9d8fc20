"""Text that may hold a user's words. It goes out as escaped HTML, never as Markdown."""

import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import streamlit as st

from dsraco.problem.solution import format_number


def note(text: str, kind: str = "info") -> None:
    """`kind` is "info", "success", "warning" or "error"."""
    role = "alert" if kind == "error" else "status"
    st.html(f'<div class="ds-note ds-{kind}" role="{role}">{escape(text)}</div>')


def caption(text: str) -> None:
    st.html(f'<p class="ds-caption">{escape(text)}</p>')


def title(text: str, remark: str = "") -> None:
    """The line above a chart."""
    st.html(f'<p class="ds-chart-title"><b>{escape(text)}</b> <span>{escape(remark)}</span></p>')


def heading(text: str) -> None:
    st.html(f'<h3 class="ds-heading">{escape(text)}</h3>')


def table(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    scrolling = 'class="ds-scroll" tabindex="0"'  # so that the arrow keys can scroll it
    st.html(f'<div {scrolling}><table class="ds-table"><tr>{head}</tr>{body}</table></div>')


def records(rows: Sequence[Mapping[str, Any]]) -> None:
    if rows:
        table([name[:1].upper() + name[1:] for name in rows[0]], (row.values() for row in rows))


def _cell(value: Any) -> str:
    if value is None or value == math.inf:
        return "<td>–</td>"
    if isinstance(value, bool):
        value = "yes" if value else "no"
    if isinstance(value, float):
        value = f"{value:.2f}" if value % 1 and abs(value) >= 0.01 else format_number(value)
    return f"<td>{escape(str(value))}</td>"
