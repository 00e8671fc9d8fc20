"""The picture of the claims: for each one and each reading, a dot with its interval.

It is HTML and not a Plotly chart, so that its words wrap on a phone and can be read aloud.
"""

import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

from dsraco.paper.claims import COUNT, FAILS, GAIN, GAP, HOLDS, SMALL, Claim

_TONES = {HOLDS: "success", SMALL: "success", FAILS: "error"}
_ABOUT = {
    GAP: "mean gap, %; lower is better",
    COUNT: "instances where a run reached the BKS",
    GAIN: "points of gap gained; above 0 is better",
}
_TICK_STEPS, _MOST_TICKS = (0.5, 1, 2, 5, 10, 20, 50), 9


class _Scale(NamedTuple):
    ticks: list[float]

    def at(self, value: float) -> str:
        return f"{100 * (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]):.2f}%"


def claims_html(by_reading: Mapping[str, Sequence[Claim]]) -> str:
    """Claims with the same unit share a scale."""
    keys = (
        f'<span class="ds-reading{k}"><i></i>{escape(name)}</span>'
        for k, name in enumerate(by_reading)
    )
    parts = [f'<p class="ds-claims-key">{"".join(keys)}</p>']
    for unit, about in _ABOUT.items():
        rows: dict[str, list[tuple[int, str, Claim]]] = {}
        for k, (reading, claims) in enumerate(by_reading.items()):
            for claim in (each for each in claims if each.unit == unit):
                rows.setdefault(claim.text, []).append((k, reading, claim))
        if not rows:
            continue
        scale = _scale([claim for row in rows.values() for *_, claim in row])
        parts.append(_axis(scale, about))
        for text, row in rows.items():
            lines = "".join(_line(scale, *each) for each in row)
            parts.append(f'<div class="ds-claim"><b>{escape(text)}</b><div>{lines}</div></div>')
    return f'<div class="ds-claims">{"".join(parts)}</div>'


def _scale(claims: Sequence[Claim]) -> _Scale:
    ends = [
        x for each in claims for x in (0, each.threshold, each.measured.low, each.measured.high)
    ]
    step = next((x for x in _TICK_STEPS if (max(ends) - min(ends)) / x < _MOST_TICKS - 1), 100)
    first, last = math.floor(min(ends) / step), math.floor(max(ends) / step) + 1
    return _Scale([k * step for k in range(first, last + 1)])


def _line(scale: _Scale, k: int, reading: str, claim: Claim) -> str:
    low, value, high = map(
        scale.at, (claim.measured.low, claim.measured.value, claim.measured.high)
    )
    tone = _TONES.get(claim.verdict, "info")
    marks = (
        f'<span class="ds-threshold" style="left:{scale.at(claim.threshold)}"></span>'
        f'<span class="ds-whisker" style="left:{low};width:calc({high} - {low})"></span>'
        f'<i style="left:{value}"></i>'
    )
    return (
        f'<div class="ds-measured ds-reading{k}" title="{escape(claim.evidence)}">'
        f'<span class="ds-track">{marks}</span><span class="ds-unseen">{escape(reading)}:</span>'
        f"<span>{claim.figure}</span>"
        f'<span class="ds-verdict ds-{tone}">{claim.verdict}</span></div>'
    )


def _axis(scale: _Scale, about: str) -> str:
    ticks = (f'<span style="left:{scale.at(x)}">{x:g}</span>' for x in scale.ticks)
    numbers = f'<div aria-hidden="true">{"".join(ticks).replace(">-", ">−")}</div>'
    return f'<div class="ds-claims-axis">{numbers}<span>{about}</span></div>'
