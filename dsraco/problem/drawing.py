"""Places and routes as a small SVG picture, which is how notebooks show them."""

from collections.abc import Sequence
from html import escape

import numpy as np

# Okabe and Ito's colours for colour-blind readers, with olive and grey in place of the
# yellow and black that vanish on a light or a dark page.
COLOURS = ("#1f7fc4", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#999933", "#8c8c8c")
_SIDE, _MARGIN, _CAPTION = 380, 20, 24


def svg_of(
    caption: str, positions: np.ndarray, is_tsp: bool, routes: Sequence[Sequence[int]] = ()
) -> str:
    points = positions * (1, -1)
    points = points - points.min(axis=0)
    points = points * _SIDE / (points.max() or 1) + (_MARGIN, _MARGIN + _CAPTION)
    width, height = _SIDE + 2 * _MARGIN, points[:, 1].max() + _MARGIN
    parts = [
        f'<rect width="{width}" height="{height:.0f}" fill="white"/>',
        f'<text x="{_MARGIN}" y="22" font-family="sans-serif">{escape(caption)}</text>',
    ]
    for k, route in enumerate(routes):
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points[[0, *route]])
        parts.append(
            f'<polygon points="{path}" fill="none" stroke="{COLOURS[k % 8]}" stroke-width="2"/>'
        )
    places = points if is_tsp else points[1:]
    radius = float(np.clip(25 / len(points) ** 0.5, 1.2, 4))
    parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}"/>' for x, y in places]
    if not is_tsp:
        x, y = points[0] - 6
        parts.append(f'<rect x="{x:.1f}" y="{y:.1f}" width="12" height="12"/>')
    frame = f'role="img" width="{width}" height="{height:.0f}" fill="#1c2528"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>{"".join(parts)}</svg>'
