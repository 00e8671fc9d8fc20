"""Text that may hold a user's words. It goes out as escaped HTML, never as Markdown."""

from collections.abc import Iterable
from html import escape

import streamlit as st


def note(text: str, kind: str = "info") -> None:
    """`kind` is "info", "success", "warning" or "error"."""
    role = "alert" if kind == "error" else "status"
    st.html(f'<div class="ds-note ds-{kind}" role="{role}">{escape(text)}</div>')


def finding(verdict: str, topic: str, text: str, kind: str) -> None:
    """A row of a diagnosis."""
    parts = f"<b>{escape(verdict)}</b><i>{escape(topic)}</i><span>{escape(text)}</span>"
    st.html(f'<p class="ds-finding ds-{kind}">{parts}</p>')


def message(left: tuple[str, str] | None) -> None:
    """What `Session.message_at` gives."""
    if left:
        note(*left)


def caption(text: str) -> None:
    st.html(f'<p class="ds-caption">{escape(text)}</p>')


def title(text: str, remark: str = "") -> None:
    """The line above a chart."""
    st.html(f'<p class="ds-chart-title"><b>{escape(text)}</b> <span>{escape(remark)}</span></p>')


def steps(lines: Iterable[str]) -> None:
    """The numbered steps of a worked answer."""
    st.html(f'<ol class="ds-steps">{"".join(f"<li>{escape(line)}</li>" for line in lines)}</ol>')


def heading(text: str) -> None:
    st.html(f'<h3 class="ds-heading">{escape(text)}</h3>')
