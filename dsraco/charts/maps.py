"""The map of an instance, and the styles of all that the browser draws on it."""

from typing import Any

import numpy as np

from dsraco.charts.style import (
    ACCENT,
    CLEAR,
    COLOURS,
    DASHES,
    INK,
    MUTED,
    PAPER,
    TRAIL,
    Figure,
    Trace,
    figure,
    plain,
)
from dsraco.problem.instance import Instance
from dsraco.words import format_number

NUMBERED = 60  # a map of more customers shows their numbers on hover only


def base_map(instance: Instance, editing: bool = False) -> Figure:
    """The depot and the customers on equal axes. Marker area grows with demand.

    On a TSP the first city has the depot's trace, and looks like any other.

    For editing, the axes are the instance's own coordinates, so that a click can be stored.
    """
    points = instance.coords if editing and instance.coords is not None else instance.positions
    x, y = points.T.tolist()
    largest = float(np.clip(95 / instance.n**0.5, 5, 17))
    sizes = largest * (0.35 + 0.65 * np.sqrt(instance.demands / (instance.demands.max() or 1)))
    hovers = [
        f"<b>{plain(instance.describe(k)).replace('c', 'C', 1)}</b><br>demand {format_number(q)}"
        for k, q in enumerate(instance.demands.tolist())
    ]
    if instance.is_tsp:
        sizes.fill(0.6 * largest)
        hovers = [hover.partition("<br>")[0] for hover in hovers]
    customers: Trace = {
        "type": "scatter",
        "name": "customers",
        "mode": "markers+text" if instance.n <= NUMBERED else "markers",
        "x": x[1:],
        "y": y[1:],
        "text": [str(instance.number(k)) for k in range(1, instance.n + 1)],
        "textposition": "top center",
        "cliponaxis": False,
        "textfont": {"size": 10, "color": MUTED},
        "hovertext": hovers[1:],
        "hoverinfo": "text",
        "marker": {
            "size": sizes[1:].round(1).tolist(),
            "color": PAPER,
            "opacity": 1,
            "line": {"color": INK, "width": 1.3 if instance.n < 300 else 0.6},
        },
    }
    depot = {
        "type": "scatter",
        "name": "depot",
        "mode": "markers",
        "x": x[:1],
        "y": y[:1],
        "hovertext": [f"<b>{plain(instance.describe(0)).replace('the d', 'D', 1)}</b>"],
        "hoverinfo": "text",
        "marker": {"symbol": "square", "size": 15, "color": INK},
    }
    if instance.is_tsp:
        first = {"name": "first city", "x": x[:1], "y": y[:1], "text": ["1"]}
        marker = customers["marker"] | {"size": customers["marker"]["size"][0]}
        depot = customers | first | {"hovertext": hovers[:1], "marker": marker}
    low, high = points.min(axis=0), points.max(axis=0)
    pad = (float((high - low).max()) or 100.0) * (0.15 if editing else 0.05)
    ranges = np.column_stack([low - pad, high + pad]).tolist()
    on_globe = editing and instance.metric == "GREAT_CIRCLE"
    stretch = 1 / max(float(np.cos(np.radians(points[:, 1].mean()))), 0.05) if on_globe else 1
    return figure(
        [customers, depot],
        {"visible": False, "range": ranges[0]},
        {"visible": False, "range": ranges[1], "scaleanchor": "x", "scaleratio": stretch},
        margin={"l": 4, "r": 4, "t": 12, "b": 4, "autoexpand": False},
        showlegend=False,
        hovermode="closest",
        uirevision=instance.fingerprint,
    )


def map_scene(instance: Instance, editing: bool = False) -> dict[str, Any]:
    """All that assets/js/map.js needs to draw an instance and its routes."""
    return {
        "figure": base_map(instance, editing),
        "layers": layers(instance.n),
        "colours": COLOURS,
        "dashes": DASHES,
        "names": [instance.label(node) for node in range(instance.n + 1)],
        "demands": instance.demands.tolist(),
        "capacity": None if instance.is_tsp else instance.capacity,
        "maxLength": instance.max_length,
        "service": instance.service_time,
        "tsp": instance.is_tsp,
        "symmetric": instance.symmetric,
    }


def layers(n: int) -> dict[str, Trace]:
    """Traces with no points yet."""
    size, route = min(1, max(0.3, 5.5 / n**0.5)), 2.4 if n < 300 else 1.2
    trails = {}
    for k, width in enumerate((1.5, 3, 5, 8, 11)):
        trails[f"trail{k}"] = _lines(TRAIL, width * size, opacity=0.25 + 0.12 * k)
        # Under routes, a trail is a pale band that is wide enough to show on both sides of one.
        band = width * size + (route + 3) * min(k, 2) / 2
        trails[f"band{k}"] = _lines(TRAIL, band, opacity=0.16 + 0.03 * k)
    return trails | {
        "route": _lines(COLOURS[0], route),
        "casing": _lines(PAPER, route + 3),
        "badge": _marks("square", 16, PAPER, mode="markers+text", textfont={"size": 11}),
        "elite": _lines(INK, 1.4, "dash"),
        "before": _lines(MUTED, 5, opacity=0.35),
        "leg": _lines(INK, 4, "dot"),
        "option": _lines(ACCENT, 1.2, "dot"),
        "choice": _lines(INK, 3),
        "visited": _marks("circle", 9, MUTED),
        "cut": _marks("x-thin", 7, MUTED),
        "candidate": _marks("circle-open", 21, ACCENT),
        "here": _marks("star", 19, COLOURS[1]),
        "numbers": _marks("circle", 20, CLEAR, mode="text", textposition="top center"),
    }


def _lines(colour: str, width: float, dash: str = "solid", **more: Any) -> Trace:
    line = {"color": colour, "width": width, "dash": dash}
    return {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "line": line} | more


def _marks(symbol: str, size: float, colour: str, **more: Any) -> Trace:
    marker = {"symbol": symbol, "size": size, "color": colour}
    marker["line"] = {"color": colour, "width": 2}
    return {"type": "scatter", "mode": "markers", "hoverinfo": "skip", "marker": marker} | more
