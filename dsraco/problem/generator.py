"""Seeded random instances in the manner of Augerat's sets, and TSPs.

Only `random.Random.random` and exact arithmetic are used. Python promises that this stream
never changes, so a seed names the same instance on every platform and version.
"""

import math
from collections.abc import Callable
from random import Random

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.problem.validation import check_size, positive_number, whole_number
from dsraco.words import quoted

LAYOUTS = ("uniform", "clustered")
DEPOTS = ("centre", "corner", "random")
_MEAN_DEMAND = 14

Point = tuple[int, int]
# The arguments of `generate`, or of `generate_tsp`.
Recipe = tuple[int, str, str, float, float, int] | tuple[int, str, int]


def generate(
    customers: int,
    layout: str = "uniform",
    depot: str = "centre",
    tightness: float = 0.9,
    route_size: float = 7,
    seed: int = 1,
    name: str | None = None,
) -> Instance:
    """An instance with whole coordinates and demands that k vehicles can serve.

    k is the number of routes of about `route_size` customers. `tightness` is the total
    demand divided by k times the capacity, up to the rounding of demands to whole numbers.
    """
    check_size(whole_number(customers, "The number of customers", 1))
    place = _placing(layout)
    if depot not in DEPOTS:
        raise InputError(f"The depot must be centre, corner or random, not {quoted(depot)}.")
    if not 0.1 <= positive_number(tightness, "The tightness") <= 1:
        raise InputError(f"The tightness must be between 0.1 and 1, not {tightness}.")
    if positive_number(route_size, "The route size") < 1:
        raise InputError(f"The route size must be at least 1, not {route_size}.")

    rng = Random(whole_number(seed, "The seed", 0))
    k = math.ceil(customers / route_size)
    side = 100 if customers <= 200 else 1000
    points = place(rng, customers, side)
    capacity, demands = _demands(rng, customers, k, tightness)
    fewest = math.ceil(sum(demands) / capacity)
    home = {"centre": (side // 2, side // 2), "corner": (0, 0), "random": _anywhere(rng, 0, side)}
    return Instance(
        name=name or f"{layout.capitalize()}-n{customers + 1}-k{fewest}-seed{seed}",
        capacity=capacity,
        demands=np.array([0, *demands]),
        coords=np.array([home[depot], *points]),
    )


def generate_tsp(cities: int, layout: str = "uniform", seed: int = 1) -> Instance:
    """Cities on a grid of 1,000 by 1,000, which is fine enough for few legs to tie."""
    check_size(whole_number(cities, "The number of cities", 2) - 1)
    points = _placing(layout)(Random(whole_number(seed, "The seed", 0)), cities, 1000)
    return Instance.tsp(f"{layout.capitalize()}-TSP-n{cities}-seed{seed}", np.array(points))


def from_recipe(recipe: Recipe) -> Instance:
    return generate_tsp(*recipe) if len(recipe) == 3 else generate(*recipe)


def _placing(layout: str) -> Callable[[Random, int, int], list[Point]]:
    if layout not in LAYOUTS:
        raise InputError(f"The layout must be uniform or clustered, not {quoted(layout)}.")
    return _uniform if layout == "uniform" else _clustered


def _between(rng: Random, low: int, high: int) -> int:
    return low + int(rng.random() * (high - low + 1))


def _anywhere(rng: Random, low: int, high: int) -> Point:
    return _between(rng, low, high), _between(rng, low, high)


def _uniform(rng: Random, count: int, side: int) -> list[Point]:
    points: dict[Point, None] = {}  # a set that keeps its order
    while len(points) < count:
        points[_anywhere(rng, 0, side)] = None
    return list(points)


def _clustered(rng: Random, count: int, side: int) -> list[Point]:
    reach = side // 12
    centres = [_anywhere(rng, reach, side - reach) for _ in range(max(2, math.isqrt(count)))]
    points: dict[Point, None] = {}
    while len(points) < count:
        x, y = centres[_between(rng, 0, len(centres) - 1)]
        # The difference of two uniform draws is densest at the centre.
        (right, up), (left, down) = _anywhere(rng, 0, reach), _anywhere(rng, 0, reach)
        points[x + right - left, y + up - down] = None
    return list(points)


def _demands(rng: Random, count: int, k: int, tightness: float) -> tuple[int, list[int]]:
    """The capacity and the demands. Filling k vehicles in secret proves that k are enough."""
    capacity = 10 * math.ceil(_MEAN_DEMAND * count / k / 10)
    total = round(tightness * k * capacity)
    demands = []
    for load, stops in zip(_even_parts(total, k), _even_parts(count, k), strict=True):
        demands += _shares(rng, load, stops)
    return capacity, sorted(demands, key=lambda _: rng.random())


def _shares(rng: Random, load: int, stops: int) -> list[int]:
    """`stops` random whole numbers of at least 1 that add up to `load`."""
    weights = [_between(rng, 1, 30) for _ in range(stops)]
    spare, whole = load - stops, sum(weights)
    shares = [1 + spare * weight // whole for weight in weights]
    rest = _even_parts(load - sum(shares), stops)
    return [share + more for share, more in zip(shares, rest, strict=True)]


def _even_parts(total: int, parts: int) -> list[int]:
    """Whole numbers that add up to `total` and differ by at most 1, the larger first."""
    size, larger = divmod(total, parts)
    return [size + 1] * larger + [size] * (parts - larger)
