"""The pictures of a practice question. They have no hover, which could give the answer away."""

import math
from itertools import accumulate
from typing import Any

from dsraco.charts.style import (
    ACCENT,
    INK,
    MUTED,
    PAPER,
    TRAIL,
    Figure,
    Trace,
    axis,
    colour,
    faded,
    figure,
    scatter,
)
from dsraco.practice.question import MapLeg, Picture, Schedule, SmallMap, Wheel

_HIDDEN = {"visible": False, "fixedrange": True}
_STILL = {"showlegend": False, "hovermode": False, "font": {"size": 14, "color": INK}}


def picture_figure(picture: Picture) -> Figure:
    if isinstance(picture, SmallMap):
        return _sketch(picture)
    return _wheel(picture) if isinstance(picture, Wheel) else _schedule(picture)


def _sketch(sketch: SmallMap) -> Figure:
    x, y = map(list, zip(*sketch.points, strict=True))
    circle = {"size": 26, "color": PAPER, "line": {"color": INK, "width": 1.5}}
    nodes = scatter("", x, y, mode="markers+text", text=sketch.names, marker=circle)
    labels = [_note(x[k], y[k], note) for k, note in (sketch.notes or {}).items()]
    margin = 56 if labels else 14
    return figure(
        [*(_leg(leg, x, y) for leg in sketch.legs), nodes | {"cliponaxis": False}],
        _HIDDEN | {"range": [min(x) - 0.1, max(x) + 0.1], "constrain": "domain"},
        _HIDDEN
        | {"range": [min(y) - 0.1, max(y) + 0.1], "constrain": "domain", "scaleanchor": "x"},
        annotations=labels,
        margin=dict.fromkeys("lrtb", margin),
        uirevision=str(sketch.points),  # so that the next question does not keep these ranges
        **_STILL,
    )


def _note(x: float, y: float, text: str) -> dict[str, Any]:
    """It stands on the far side from the centre, where there are no legs."""
    text = text.replace("\n", "<br>")
    if abs(x) > 3 * abs(y):
        return _words(x, y, text, xanchor="left" if x > 0 else "right", xshift=math.copysign(14, x))
    side = {"yanchor": "bottom", "yshift": 13} if y > 0 else {"yanchor": "top", "yshift": -13}
    return _words(x, y, text, bgcolor=PAPER, **side)


def _leg(leg: MapLeg, x: list[float], y: list[float]) -> Trace:
    line = {"color": MUTED, "width": leg.width or 1.5}
    if leg.route is not None:
        line = {"color": colour(leg.route), "width": 3}
    elif leg.is_marked:
        line = {"color": TRAIL, "width": leg.width or 5}
    return scatter("", [x[leg.start], x[leg.end]], [y[leg.start], y[leg.end]], line=line)


def _wheel(wheel: Wheel) -> Figure:
    """The borders between the slices get their numbers only with the draw."""
    ends = list(accumulate(wheel.chances))
    slices = {
        "type": "bar",
        "orientation": "h",
        "x": wheel.chances,
        "y": [0] * len(ends),
        "base": [0, *ends[:-1]],
        "text": wheel.names,
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": INK},
        "marker": {"color": [faded(colour(k), 0.45) for k in range(len(ends))]},
    }
    ticks, pointers = [0.0, 1.0], []
    if wheel.draw is not None:
        ticks = [0.0, *(round(end, 2) for end in ends)]
        arrow = {"showarrow": True, "arrowhead": 2, "arrowcolor": INK, "ax": 0, "ay": -44}
        pointers = [_words(wheel.draw, 0.4, f"{wheel.draw:.3f}", **arrow)]
    x = axis(range=[0, 1], tickvals=ticks, ticks="outside", showgrid=False, fixedrange=True)
    y, margin = _HIDDEN | {"range": [-0.4, 1.2]}, dict.fromkeys("lrtb", 28)
    return figure([slices], x, y, annotations=pointers, margin=margin, **_STILL)


def _schedule(schedule: Schedule) -> Figure:
    sizes, at, is_told = schedule.sizes, schedule.iteration, schedule.shows_values
    curve = {"color": ACCENT, "width": 2.5, "shape": "hv"}
    words = f"SR = {sizes[at - 1] if is_told else '?'} in iteration {at}"
    return figure(
        [
            scatter("", list(range(1, len(sizes) + 1)), sizes, line=curve),
            scatter("", [at], [sizes[at - 1]], marker={"color": INK, "size": 11}),
        ],
        axis("iteration", fixedrange=True),
        axis("SR", rangemode="tozero", showticklabels=is_told, showgrid=is_told, fixedrange=True),
        annotations=[_words(at, sizes[at - 1], words, xanchor="left", xshift=10, yshift=10)],
        uirevision=f"{sizes[0]} {len(sizes)}",
        **_STILL,
    )


def _words(x: float, y: float, text: str, **more: Any) -> dict[str, Any]:
    return {"x": x, "y": y, "text": text, "showarrow": False} | more
