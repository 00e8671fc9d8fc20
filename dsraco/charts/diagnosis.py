"""The chart of a finding's evidence."""

import math

import numpy as np

from dsraco.charts import style
from dsraco.charts.style import INK, Figure, Trace, axis, figure, scatter
from dsraco.diagnosis.findings import Evidence, Series


def evidence_figure(evidence: Evidence) -> Figure:
    traces = [
        _trace(k, series, evidence.is_logarithmic) for k, series in enumerate(evidence.series)
    ]
    x, y = (axis(label, exponentformat="none") for label in (evidence.x_label, evidence.y_label))
    if evidence.is_logarithmic:
        y |= {"type": "log", "exponentformat": "power"}
    elif any(series.look == "bars" for series in evidence.series):
        x |= {"showgrid": False}
    has_legend = len(traces) > 1
    margin = {"l": 54, "r": 14, "t": 26 if has_legend else 10, "b": 38}
    return figure(traces, x, y, showlegend=has_legend, margin=margin)


def _trace(k: int, series: Series, is_logarithmic: bool) -> Trace:
    x, y = np.asarray(series.x).tolist(), np.asarray(series.y, float).tolist()
    y = [each if math.isfinite(each) and (each > 0 or not is_logarithmic) else None for each in y]
    if series.look == "bars":
        pattern = {"shape": "/" if k else ""}  # so that two colours are not the only difference
        marker = {"color": style.colour(k), "pattern": pattern}
        return scatter(series.name, x, y) | {"type": "bar", "mode": None, "marker": marker}
    if series.look == "expected":
        return scatter(series.name, x, y, line={"color": INK, "width": 1.5, "dash": "dash"})
    if series.look == "line":
        look = {"mode": "lines+markers", "marker": style.marker(k, 6)}
        return scatter(series.name, x, y, line=style.line(k)) | look
    return scatter(series.name, x, y, marker=style.marker(k, 8, opacity=0.75), cliponaxis=False)
