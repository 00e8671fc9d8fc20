"""The random parts of a question. A link must give the same questions in every release."""

import math
from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np

from dsraco.practice.question import MapLeg, Point, SmallMap
from dsraco.problem.instance import Instance
from dsraco.solver import plain
from dsraco.solver.plain import Random, Routes

T = TypeVar("T")


def one_of(random: Random, options: Sequence[T]) -> T:
    return options[random.below(len(options))]


def shuffled(random: Random, items: Iterable[T]) -> list[T]:
    return sorted(items, key=lambda _: random.uniform())


def around_a_circle(random: Random, count: int) -> list[Point]:
    """In order, and so that no leg between two of them passes through a third."""
    angles = [2 * math.pi * (k + 0.45 * random.uniform()) / count for k in range(count)]
    return [at_angle(angle, 4.2 + 1.2 * random.uniform()) for angle in angles]


def at_angle(angle: float, radius: float) -> Point:
    return round(radius * math.cos(angle), 2), round(radius * math.sin(angle), 2)


def small_tsp(random: Random, cities: int) -> Instance:
    return Instance.tsp("practice", np.array(shuffled(random, around_a_circle(random, cities))))


def any_tour(random: Random, instance: Instance) -> Routes:
    return [shuffled(random, range(1, instance.n + 1))]


def tour_text(tour: Routes) -> str:
    """Cities count from 1, as on the app's maps."""
    return "–".join(str(node + 1) for node in (0, *tour[0], 0))


def tour_sketch(
    title: str, instance: Instance, tour: Routes, marked: Sequence[set[int]] = ()
) -> SmallMap:
    legs = [MapLeg(i, j, is_marked={i, j} in marked) for i, j in plain.edges(tour)]
    names = [str(node + 1) for node in range(instance.n + 1)]
    return SmallMap(title, [(x, y) for x, y in instance.positions.tolist()], names, legs)
