"""How a player shows changes in mid-run: marks on its curves, and the values in force."""

from collections.abc import Sequence
from typing import Any

from dsraco.charts import style
from dsraco.experiments.plan import Setting
from dsraco.solver.labels import phrases, values_of
from dsraco.solver.params import Params

_MOST_MARKS = 12  # of one run; more would hide its curve
_LINES_OF_TEXT, _LINE_HEIGHT = 4, 0.09  # names take turns at these heights, as shares of the chart
_LABEL: dict[str, Any] = {"textposition": "end", "textangle": 0, "xanchor": "left"}
_LABEL |= {"yanchor": "top", "font": {"size": 12, "color": style.INK}}


def change_marks(settings: Sequence[Setting]) -> list[dict[str, Any]]:
    """A line with a name at each change, as Plotly's shapes."""
    marks: list[dict[str, Any]] = []
    for k, each in enumerate(settings):
        colour = style.colour(k) if len(settings) > 1 else style.INK
        for first, values in list(each.params.changes.items())[:_MOST_MARKS]:
            top = 1 - _LINE_HEIGHT * (len(marks) % _LINES_OF_TEXT)
            label = _LABEL | {"text": f" {phrases(values)}"}
            marks.append(
                {"type": "line", "x0": first, "x1": first, "yref": "paper", "y0": 0, "y1": top}
                | {"line": {"color": colour, "width": 1.2, "dash": "dot"}, "label": label}
            )
    return marks


def values_in_force(params: Params) -> list[tuple[int, str]]:
    """For each stage, its first iteration and its values of all parameters that ever change."""
    names = list(params.changes.up_to())
    return [(first, phrases(values_of(each, names))) for first, each in params.stages() if names]
