"""What all figures share. The browser replaces each var(--…) with the theme's colour."""

import html
import json
from typing import Any

from dsraco.problem.drawing import COLOURS as COLOURS

Figure = dict[str, Any]
Trace = dict[str, Any]

INK, MUTED, GRID, PAPER = "var(--ink)", "var(--muted)", "var(--grid)", "var(--paper)"
ACCENT, TRAIL, CLEAR = "var(--accent)", "var(--trail)", "rgba(0,0,0,0)"
_LIGHT_THEME = {
    INK: "#1c2528",
    MUTED: "#5d6a6c",
    GRID: "#e9edec",
    PAPER: "#ffffff",
    ACCENT: "#0d7a70",
}

# A heat map whose cells show their `text`. Every colour of it is light enough for black type.
HEAT: Trace = {
    "type": "heatmap",
    "colorscale": [[0, "#8fd6c8"], [0.3, "#fff0b0"], [1, "#f0917c"]],  # as a wall's borders
    "xgap": 3,
    "ygap": 3,
    "texttemplate": "%{text}",
    "textfont": {"size": 14, "color": "#111111"},
    "hoverongaps": False,
}

DASHES = ("solid", "dash", "dot", "dashdot")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "star")


def plain(text: str) -> str:
    """Plotly reads HTML in names and hovers; this keeps a user's text as text."""
    return html.escape(text, quote=False)


def colour(index: int) -> str:
    """Of the index-th setting. `line` and `marker` repeat what it says."""
    return COLOURS[index % len(COLOURS)]


def line(index: int, width: float = 2.2, **more: Any) -> dict[str, Any]:
    return {"color": colour(index), "dash": DASHES[index % len(DASHES)], "width": width} | more


def marker(index: int, size: Any = 7, **more: Any) -> dict[str, Any]:
    return {"color": colour(index), "symbol": SYMBOLS[index % len(SYMBOLS)], "size": size} | more


def scatter(name: str, x: Any = None, y: Any = None, **more: Any) -> Trace:
    """Lines if it is given a `line`, and otherwise markers. The browser may fill in the points."""
    trace = {"type": "scatter", "mode": "lines" if "line" in more else "markers"}
    return trace | {"name": plain(name)} | ({} if x is None else {"x": x, "y": y}) | more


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


def reference_line(cost: float, x: list[Any], name: str) -> Trace:
    return scatter(name, x, [cost] * len(x), line=_dashed(), hoverinfo="y+name")


def reference_level(cost: float, name: str) -> dict[str, Any]:
    """The same as a shape across the whole chart, for one without a legend."""
    label = {"text": name, "textposition": "start", "yanchor": "bottom", "font": {"color": MUTED}}
    ends = {"xref": "paper", "x0": 0, "x1": 1, "y0": cost, "y1": cost}
    return {"type": "line", "line": _dashed(), "label": label, "layer": "below", **ends}


def _dashed() -> dict[str, Any]:
    return {"color": INK, "width": 1, "dash": "dash"}


def in_light_theme(figure: Figure) -> Figure:
    """For notebooks and reports. In the app, the browser fills in the theme's colours."""
    text = json.dumps(figure)
    for variable, colour in _LIGHT_THEME.items():
        text = text.replace(json.dumps(variable), json.dumps(colour))
    return json.loads(text)


def script_json(value: Any) -> str:
    """JSON that no name in it can close the surrounding script element from."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
