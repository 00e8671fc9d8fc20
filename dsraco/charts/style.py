"""What all figures share. The browser replaces each var(--…) with the theme's colour."""

import html
from typing import Any

from dsraco.problem.drawing import COLOURS as COLOURS

Figure = dict[str, Any]
Trace = dict[str, Any]

INK, MUTED, GRID, PAPER = "var(--ink)", "var(--muted)", "var(--grid)", "var(--paper)"
ACCENT, TRAIL, CLEAR = "var(--accent)", "var(--trail)", "rgba(0,0,0,0)"

# Dashes and symbols repeat what the colours say.
DASHES = ("solid", "dash", "dot", "dashdot")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "star")


def plain(text: str) -> str:
    """Plotly reads HTML in names and hovers; this keeps a user's text as text."""
    return html.escape(text, quote=False)


def line(index: int, width: float = 2.2) -> dict[str, Any]:
    """The line of the index-th setting."""
    return {"color": COLOURS[index % 8], "dash": DASHES[index % 4], "width": width}


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str = "", **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "font": {"size": 12, "color": MUTED}, "standoff": 6},
        "gridcolor": GRID,
        "zeroline": False,
        "automargin": True,
    } | more


def figure(traces: list[Trace], x: dict[str, Any], y: dict[str, Any], **more: Any) -> Figure:
    layout = {
        "xaxis": x,
        "yaxis": y,
        "font": {"size": 12, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "margin": {"l": 54, "r": 14, "t": 26, "b": 38},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "bgcolor": CLEAR},
        "hoverlabel": {"bgcolor": PAPER, "font": {"color": INK}, "namelength": -1},
        "modebar": {"bgcolor": PAPER, "color": MUTED, "activecolor": ACCENT},
        "uirevision": "kept",
    }
    return {"data": traces, "layout": layout | more}


def reference_line(cost: float, x: list[Any], name: str = "best known") -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": x,
        "y": [cost] * len(x),
        "line": {"color": INK, "width": 1, "dash": "dash"},
        "hoverinfo": "y+name",
    }
