"""Figures of a comparison, on one instance and across several."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dsraco.analysis.comparison import Comparison
from dsraco.analysis.ranking import Ranking
from dsraco.analysis.sample import EFFORTS, LEAST_EFFORT, Sample
from dsraco.analysis.significance import mean_interval
from dsraco.charts import style
from dsraco.charts.style import Figure, Trace, axis, figure, line, marker, plain, scatter
from dsraco.words import format_number

_POINTS = 400  # of a curve of targets


def bands(comparison: Comparison, effort: str) -> Figure:
    """The median best-so-far, in a band that holds the middle half of the runs."""
    traces, span, first = [], list[float](), comparison.samples[0]
    for k, sample in enumerate(comparison.samples):
        x, (low, median, high) = (each.tolist() for each in sample.quartiles(effort))
        band = scatter("", x + x[::-1], low + high[::-1], line={"width": 0}, legendgroup=str(k))
        band |= {"fill": "toself", "fillcolor": style.faded(style.colour(k), 0.2)}
        traces.append(band | {"showlegend": False, "hoverinfo": "skip"})
        traces.append(scatter(sample.label, x, median, line=line(k), legendgroup=str(k)))
        span += x[:1] + x[-1:]
    if span:
        traces.append(style.reference_line(first.reference, [min(span), max(span)], first.kind))
    return figure(traces, _effort_axis(effort), axis("best distance so far"), uirevision=effort)


def boxes(comparison: Comparison) -> Figure:
    traces: list[Trace] = [
        {"type": "box", "name": _wrapped(sample.label), "y": sample.distances}
        | {"text": [f"seed {run.params.seed}" for run in sample.runs if run.curve]}
        | {"boxpoints": "all", "pointpos": 0, "jitter": 0.6, "line": {"width": 1.5}}
        | {"marker": marker(k), "fillcolor": style.faded(style.colour(k), 0.15)}
        for k, sample in enumerate(comparison.samples)
    ]
    first = comparison.samples[0]
    is_found = first.reference < math.inf
    levels = [style.reference_level(first.reference, first.kind)] if is_found else []
    axes = axis(type="category"), axis("final distance")
    return figure(traces, *axes, showlegend=False, shapes=levels)


def targets_reached(comparison: Comparison, effort: str) -> Figure:
    """The empirical distribution of the effort that a run needs for a target."""
    traces, targets = [], comparison.target_gaps
    for k, samples in enumerate(zip(*comparison.rows, strict=True)):
        needed = sorted(x for s in samples for gap in targets for x in s.efforts_to(gap, effort))
        totals = [run.spent(effort) for sample in samples for run in sample.runs]
        end = max(LEAST_EFFORT, *totals, *needed[-1:])
        x = np.geomspace(max(min(needed, default=end / 10), LEAST_EFFORT), end, _POINTS)
        y = np.searchsorted(needed, x, "right") / (len(targets) * len(totals))
        traces.append(scatter(samples[0].label, x.tolist(), y.tolist(), line=line(k, shape="hv")))
    y_axis = axis("targets reached", range=[-0.02, 1.02], tickformat=".0%")
    return figure(traces, _effort_axis(effort), y_axis, showlegend=True, uirevision=effort)


def sweep(comparison: Comparison) -> Figure:
    """Mean final distance: a curve with 95% intervals, or a heat map.

    Each point's `customdata` is the index of its sample.
    """
    axes, samples = comparison.plan.axes, comparison.samples
    labels, means = list(axes[-1].points), [each.mean for each in samples]
    points: Trace = {
        "hovertext": list(map(_hover, samples)),
        "customdata": list(range(len(samples))),
    }
    x_axis = axis(axes[-1].title, type="category", range=[-0.5, len(labels) - 0.5])
    if len(axes) == 1:
        errors = {"type": "data", "array": [mean_interval(each.distances) for each in samples]}
        curve = scatter("mean, with 95% interval", labels, means, error_y=errors, **points)
        curve |= {"hoverinfo": "text", "marker": {"size": 12, "color": style.ACCENT}}
        traces = [curve | {"mode": "lines+markers" if axes[0].ordered else "markers"}]
        if samples[0].reference < math.inf:
            traces.append(style.reference_line(samples[0].reference, labels, samples[0].kind))
        return figure(traces, x_axis, axis("final distance"), showlegend=True, height=340)

    def grid(values: Sequence[Any]) -> list[Sequence[Any]]:
        return [values[k : k + len(labels)] for k in range(0, len(values), len(labels))]

    texts = ["" if x is None else f"{x:.4g}" if x < 1000 else f"{x:.0f}" for x in means]
    heat = style.HEAT | {"x": labels, "y": list(axes[0].points), "hoverinfo": "text"}
    heat |= {"z": grid(means), "text": grid(texts)} | {key: grid(points[key]) for key in points}
    heat["colorbar"] = {"thickness": 12, "outlinewidth": 0, "title": {"text": "mean"}}
    y_axis = axis(axes[0].title, type="category", showgrid=False, autorange="reversed")
    return figure([heat], x_axis | {"showgrid": False}, y_axis, height=340)


def gap_map(comparison: Comparison) -> Figure:
    """Mean gaps. A star marks the best setting on an instance, so colour is not needed for that."""
    rows, labels = comparison.gaps.tolist(), comparison.labels
    heat = style.HEAT | {
        "x": list(map(_wrapped, labels)),
        "y": list(map(plain, comparison.row_names)),
        "z": rows,
        "text": [[f"★ {x:.1f}" if x == min(row) else f"{x:.1f}" for x in row] for row in rows],
        "hovertemplate": "%{x} on %{y}: %{z:.2f}%<extra></extra>",
        "showscale": False,
    }
    x = axis(type="category", showgrid=False, side="top")
    y = axis(type="category", showgrid=False, autorange="reversed", dtick=1)
    height = 50 + 24 * len(rows) + 15 * max(label.count(", ") for label in labels)
    return figure([heat], x, y, height=height, margin={"l": 54, "r": 14, "t": 26, "b": 8})


def rank_diagram(labels: Sequence[str], ranking: Ranking) -> Figure:
    """Demšar's critical-difference diagram: a bar joins settings that cannot be told apart."""
    ranks, groups, count = ranking.mean_ranks, ranking.groups(), len(labels)
    middle, traces = (count + 1) / 2, []
    # Settings far from the middle hang lowest, so that their names pass under the other lines.
    for place, k in enumerate(sorted(range(count), key=lambda k: abs(ranks[k] - middle))):
        traces.append(
            scatter("", [ranks[k]] * 2, [0, -1 - place - len(groups) / 2], cliponaxis=False)
            | {"line": line(k, 1.5, dash="solid"), "marker": marker(k, [0, 11], opacity=1)}
            | {"mode": "lines+markers+text", "text": ["", f"{plain(labels[k])}: {ranks[k]:.2f}"]}
            | {"textposition": "bottom right" if ranks[k] <= middle else "bottom left"}
        )
    for k, group in enumerate(groups):
        ends = [ranks[group[0]] - 0.02, ranks[group[-1]] + 0.02]
        traces.append(scatter("", ends, [-0.5 - k / 2] * 2, line={"color": style.INK, "width": 5}))
    if critical := ranking.critical_difference:
        traces.append(
            scatter("", [1, 1 + critical], [0.4, 0.4], line={"color": style.INK, "width": 1.5})
            | {"text": [f"critical difference, {critical:.2f}", ""], "textposition": "top right"}
            | {"mode": "lines+markers+text", "marker": {"symbol": "line-ns-open", "size": 9}}
        )
    x = axis("mean rank; 1 is the best", range=[0.9, count + 0.1], dtick=0.5 if count < 5 else 1)
    y = axis(visible=False, range=[-count - len(groups) / 2 - 1, 1.3 if critical else 0.1])
    words = ", ".join(f"{labels[k]} {ranks[k]:.2f}" for k in ranking.order)
    traces = [trace | {"hoverinfo": "skip"} for trace in traces]
    return figure(traces, x, y, showlegend=False, meta={"description": f"Mean ranks: {words}."})


def beside_the_paper(gaps: Mapping[str, Mapping[str, float]]) -> Figure:
    """Each method's gap on each instance. Our runs are filled, and printed figures are open."""
    methods, traces = list(dict.fromkeys(label.removeprefix("printed ") for label in gaps)), []
    for label, by_instance in gaps.items():
        look = marker(methods.index(label.removeprefix("printed ")))
        if label.startswith("printed"):
            look["symbol"] += "-open"
        points = list(by_instance), list(by_instance.values())
        traces.append(scatter(label, *points, marker=look, hovertemplate="%{y:.2f}%"))
    x = axis(type="category", tickangle=-60, tickfont={"size": 10}, showgrid=False)
    y = axis("gap to the paper's BKS", ticksuffix="%", zeroline=True)
    return figure(traces, x, y, hovermode="x unified")


def _effort_axis(effort: str) -> dict[str, Any]:
    return axis(f"{EFFORTS[effort]} (log scale)", type="log", dtick=1)


def _wrapped(label: str) -> str:
    return plain(label).replace(", ", "<br>")


def _hover(sample: Sample) -> str:
    if sample.mean is None or not (run := sample.typical):
        return ""
    mean = f"mean {format_number(sample.mean)} of {len(sample.distances)} runs"
    median = f"the median run: seed {run.params.seed}, {format_number(run.cost)}"
    return f"<b>{plain(sample.label)}</b><br>{mean}<br>{median}"
