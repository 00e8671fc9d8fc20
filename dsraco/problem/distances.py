"""Distances from coordinates, as TSPLIB defines them (Reinelt, TSPLIB 95, section 2).

Each function maps points of shapes (a, 2) and (b, 2) to distances of shape (a, b).
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Metric = Callable[[Floats, Floats], Floats]

EARTH_RADIUS_KM = 6371.0088
_BLOCK_ROWS = 128  # keeps each temporary near 5 MB on the largest instance
_LEG_BLOCK = 64
_SAMPLE_POINTS = 200


def read_only(array: Floats) -> Floats:
    array.flags.writeable = False
    return array


def nearest_integer(d: Floats) -> Floats:
    """TSPLIB's nint. Halves go up, whereas `np.round` sends them to the even neighbour."""
    return np.floor(d + 0.5)


def euclidean(a: Floats, b: Floats) -> Floats:
    return np.sqrt(_squared(a, b))  # unlike hypot, sqrt gives the same bits on every platform


def manhattan(a: Floats, b: Floats) -> Floats:
    return np.add(*_offsets(a, b))


def chebyshev(a: Floats, b: Floats) -> Floats:
    return np.maximum(*_offsets(a, b))


def pseudo_euclidean(a: Floats, b: Floats) -> Floats:
    return np.sqrt(_squared(a, b) / 10)


def great_circle(a: Floats, b: Floats) -> Floats:
    """Kilometres between (longitude, latitude) points in degrees, by the haversine formula."""
    a, b = np.radians(a), np.radians(b)
    d_lon, d_lat = _offsets(a, b)
    h = np.sin(d_lat / 2) ** 2 + np.outer(np.cos(a[:, 1]), np.cos(b[:, 1])) * np.sin(d_lon / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(h, 0, 1)))


def geo(a: Floats, b: Floats) -> Floats:
    """Whole kilometres between (latitude, longitude) points written as degrees.minutes."""
    pi, radius = 3.141592, 6378.388  # TSPLIB's constants: published optima depend on them
    a, b = geo_degrees(a) * pi / 180, geo_degrees(b) * pi / 180
    q2, q1 = np.cos(_offsets(a, b))
    q3 = np.cos(np.add.outer(a[:, 0], b[:, 0]))
    cosine = np.clip(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1, 1)
    return np.floor(radius * np.arccos(cosine) + 1)


def geo_degrees(points: Floats) -> Floats:
    """Decimal degrees from degrees.minutes: 16.30 is 16.5."""
    whole = np.trunc(points)
    return whole + 5 * (points - whole) / 3


# Name: (the distance, how it is rounded afterwards).
METRICS: dict[str, tuple[Metric, Callable[[Floats], Floats] | None]] = {
    "EUC_2D": (euclidean, nearest_integer),
    "EXACT_2D": (euclidean, None),
    "CEIL_2D": (euclidean, np.ceil),
    "FLOOR_2D": (euclidean, np.floor),
    "MAN_2D": (manhattan, nearest_integer),
    "MAX_2D": (chebyshev, nearest_integer),
    "ATT": (pseudo_euclidean, np.ceil),
    "GEO": (geo, None),
    "GREAT_CIRCLE": (great_circle, None),
}


def measure(a: Floats, b: Floats, metric: str) -> Floats:
    distance, rounding = METRICS[metric]
    return rounding(distance(a, b)) if rounding else distance(a, b)


def distance_matrix(coords: Floats, metric: str) -> Floats:
    """All distances between `coords`, with a zero diagonal."""
    matrix = np.empty((len(coords), len(coords)))
    for start in range(0, len(coords), _BLOCK_ROWS):
        rows = slice(start, start + _BLOCK_ROWS)
        matrix[rows] = measure(coords[rows], coords, metric)
    np.fill_diagonal(matrix, 0)
    return matrix


def leg_distances(points: Floats, metric: str) -> Floats:
    """The distance from each point to the next."""
    starts, ends = points[:-1], points[1:]
    blocks = (slice(k, k + _LEG_BLOCK) for k in range(0, len(starts), _LEG_BLOCK))
    return np.concatenate([measure(starts[k], ends[k], metric).diagonal() for k in blocks])


def rounding_error(coords: Floats, metric: str, routes: int) -> float:
    """By about what share the metric's rounding changes the cost of a good solution.

    Such a solution joins each node to its two nearest, and has two legs a route at node 0.
    """
    distance, rounding = METRICS[metric]
    if rounding is None or len(coords) < 3:
        return 0.0
    exact = distance(coords[:: 1 + len(coords) // _SAMPLE_POINTS], coords)
    short, from_depot = np.partition(exact, 2)[:, :3], exact[0]  # `short` includes a node itself

    def cost(change: Callable[[Floats], Floats]) -> float:
        return len(coords) * 1.5 * change(short).mean() + 2 * routes * change(from_depot).mean()

    return abs(cost(rounding) / cost(np.abs) - 1) if exact.any() else 0.0


def _offsets(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    return np.abs(a[:, :1] - b[:, 0]), np.abs(a[:, 1:] - b[:, 1])


def _squared(a: Floats, b: Floats) -> Floats:
    dx, dy = _offsets(a, b)
    return dx * dx + dy * dy
