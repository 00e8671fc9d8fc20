"""Figures of settings across instances."""

import math

import numpy as np

from dsraco.charts.style import (
    COLOURS,
    HEAT,
    INK,
    SYMBOLS,
    Figure,
    Trace,
    axis,
    figure,
    line,
    plain,
)
from dsraco.experiments.across import Across
from dsraco.experiments.statistics import AXES

_POINTS = 400


def gap_map(across: Across) -> Figure:
    """Mean gaps. A star marks the best setting on an instance, so colour is not needed for that."""
    rows = across.gaps.tolist()
    texts = [
        ["★ " * (gap == min(row)) + f"{gap:.1f}" if gap < math.inf else "✕" for gap in row]
        for row in rows
    ]
    trace = HEAT | {
        "x": [plain(label).replace(", ", "<br>") for label in across.labels],
        "y": [plain(name) for name in across.names],
        "z": [[gap if gap < math.inf else None for gap in row] for row in rows],
        "text": texts,
        "hovertemplate": "%{x} on %{y}: %{z:.2f}%<extra></extra>",
        "showscale": False,
    }
    x = axis(type="category", showgrid=False, side="top")
    y = axis(type="category", showgrid=False, autorange="reversed", dtick=1)
    height = 50 + 24 * len(rows) + 15 * max(label.count(", ") for label in across.labels)
    return figure([trace], x, y, height=height, margin={"l": 54, "r": 14, "t": 26, "b": 8})


def rank_diagram(across: Across) -> Figure:
    """Demšar's critical-difference diagram: a bar joins settings that cannot be told apart."""
    ranking, count = across.ranking, len(across.labels)
    ranks, groups = ranking.mean_ranks, ranking.groups()
    traces: list[Trace] = []
    # Settings far from the middle hang lowest, so that their names pass under the other lines.
    for place, k in enumerate(sorted(range(count), key=lambda k: abs(ranks[k] - (count + 1) / 2))):
        side = "right" if ranks[k] <= (count + 1) / 2 else "left"
        marker = {"size": [0, 11], "color": COLOURS[k % 8], "symbol": SYMBOLS[k % 6], "opacity": 1}
        traces.append(
            {"type": "scatter", "mode": "lines+markers+text", "hoverinfo": "skip", "marker": marker}
            | {"x": [ranks[k]] * 2, "y": [0, -1 - place - len(groups) / 2], "cliponaxis": False}
            | {"text": ["", f"{plain(across.labels[k])}: {ranks[k]:.2f}"]}
            | {"textposition": f"bottom {side}", "line": {"color": COLOURS[k % 8], "width": 1.5}}
        )
    bar: Trace = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    for k, group in enumerate(groups):
        ends = {"x": [ranks[group[0]] - 0.02, ranks[group[-1]] + 0.02], "y": [-0.5 - k / 2] * 2}
        traces.append(bar | ends | {"line": {"color": INK, "width": 5}})
    if critical := ranking.critical_difference:
        traces.append(
            bar
            | {"x": [1, 1 + critical], "y": [0.4, 0.4], "mode": "lines+markers+text"}
            | {"text": [f"critical difference, {critical:.2f}", ""], "textposition": "top right"}
            | {
                "marker": {"symbol": "line-ns-open", "size": 9},
                "line": {"color": INK, "width": 1.5},
            }
        )
    x = axis("mean rank; 1 is the best", range=[0.9, count + 0.1], dtick=0.5 if count < 5 else 1)
    y = axis(visible=False, range=[-count - len(groups) / 2 - 1, 1.3 if critical else 0.1])
    words = ", ".join(f"{across.labels[k]} {ranks[k]:.2f}" for k in ranking.order)
    return figure(traces, x, y, showlegend=False, meta={"description": f"Mean ranks: {words}."})


def targets_reached(across: Across, against: str) -> Figure:
    """The empirical distribution of the effort that a run needs for a target."""
    traces: list[Trace] = []
    for k, label in enumerate(across.labels):
        times, total = across.reached(k, against)
        end = max(run.spent(against) for row in across.rows for run in row[k].runs)
        end = max(end, 1e-5)
        x = np.geomspace(min(max(min(times, default=end), 1e-5), end), end, _POINTS)
        x[-1] = max(end, *times[-1:], 0)
        y = np.searchsorted(times, x, "right") / total
        traces.append(
            {"type": "scatter", "mode": "lines", "name": plain(label), "x": x.tolist()}
            | {"y": y.tolist(), "line": line(k) | {"shape": "hv"}}
        )
    x_axis = axis(f"{AXES[against]} (log scale)", type="log", dtick=1)
    y_axis = axis("targets reached", range=[-0.02, 1.02], tickformat=".0%")
    return figure(traces, x_axis, y_axis, showlegend=True, uirevision=against)
