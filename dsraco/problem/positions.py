"""Where to draw nodes that have no plane coordinates of their own."""

import numpy as np

from dsraco.problem.distances import EARTH_RADIUS_KM, Floats

_LANDMARKS = 200


def project(lon_lat: Floats) -> Floats:
    """Kilometres east and north of the first point, true to scale at the mean latitude."""
    east, north = (lon_lat - lon_lat[0]).T
    east = (east + 180) % 360 - 180  # neighbours across the date line stay neighbours
    east *= np.cos(np.radians(lon_lat[:, 1].mean()))
    return EARTH_RADIUS_KM * np.radians(np.column_stack([east, north]))


def embed(distances: Floats) -> Floats:
    """Plane points whose distances resemble the given ones.

    This is landmark multidimensional scaling: classical scaling places a few nodes, and
    every node is then triangulated from its distances to those.
    """
    marks = np.arange(0, len(distances), 1 + len(distances) // _LANDMARKS)
    squared = ((distances[:, marks] + distances[marks].T) / 2) ** 2
    among = squared[marks]
    mean = among.mean(axis=0)
    values, vectors = np.linalg.eigh(-(among - mean - mean[:, None] + mean.mean()) / 2)

    points = np.zeros((len(distances), 2))
    for axis, (value, vector) in enumerate(zip(values[:-3:-1], vectors.T[:-3:-1], strict=True)):
        if value > 1e-9 * abs(values[-1]):  # otherwise the nodes lie on a line or a point
            along = (mean - squared) @ vector / (2 * np.sqrt(value))
            points[:, axis] = along if along[0] <= 0 else -along  # an eigenvector has no sign
    return points
