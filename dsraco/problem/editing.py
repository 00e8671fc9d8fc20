"""Changes to an instance. Each returns a new, checked instance."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.instance import Instance

Node = tuple[str, Any, Any, Any]  # name, two coordinates, demand
_SUFFIX = " (edited)"


def nodes_of(instance: Instance) -> list[Node]:
    """The depot, then the customers."""
    if instance.matrix is not None or instance.coords is None:
        raise InputError("Its distances come from a matrix, so its points cannot be edited.")
    names = instance.labels or [""] * (instance.n + 1)
    x, y = instance.coords.T.tolist()
    return list(zip(names, x, y, instance.demands.tolist(), strict=True))


def with_nodes(instance: Instance, nodes: Sequence[Node]) -> Instance:
    if len(nodes) < 2:
        least = "two cities" if instance.is_tsp else "a depot and one customer"
        raise InputError(f"An instance needs at least {least}.")
    for row, (_, *numbers) in enumerate(nodes):
        if any(number is None or number != number for number in numbers):
            demand = "" if instance.is_tsp else " and a demand"
            raise InputError(f"Node {instance.number(row)} needs both coordinates{demand}.")
    return replace(
        instance,
        name=edited_name(instance),
        labels=tuple(node[0] or "" for node in nodes),
        coords=np.array([node[1:3] for node in nodes]),
        demands=np.array([node[3] for node in nodes]),
        vehicles=None,
        notes=(),
    )


def as_tsp(instance: Instance) -> Instance:
    """The same places, to be visited on one tour."""
    zeros, name = np.zeros(instance.n + 1), edited_name(instance)
    unlimited = replace(instance, max_length=None, service_time=0.0)
    return replace(unlimited, name=name, capacity=math.inf, demands=zeros, vehicles=None, notes=())


def with_route_limit(
    instance: Instance, max_length: float | None, service_time: float | None
) -> Instance:
    """None or 0 stands for no limit, and for no service time."""
    notes = tuple(note for note in instance.notes if not note.startswith("Service times"))
    return replace(
        instance,
        name=edited_name(instance),
        max_length=max_length or None,
        service_time=service_time or 0.0,
        notes=notes,
    )


def edited_name(instance: Instance) -> str:
    return instance.name.removesuffix(_SUFFIX) + _SUFFIX


def add_customer(instance: Instance, x: float, y: float, demand: float) -> Instance:
    return with_nodes(instance, [*nodes_of(instance), ("", *_snapped(instance, x, y), demand)])


def move_node(instance: Instance, node: int, x: float, y: float) -> Instance:
    nodes = nodes_of(instance)
    name, _, _, demand = nodes[_known(instance, node)]
    nodes[node] = (name, *_snapped(instance, x, y), demand)
    return with_nodes(instance, nodes)


def remove_customer(instance: Instance, customer: int) -> Instance:
    if _known(instance, customer) == 0 and not instance.is_tsp:
        raise InputError("The depot can be moved, but not removed.")
    nodes = nodes_of(instance)
    return with_nodes(instance, nodes[:customer] + nodes[customer + 1 :])


def _known(instance: Instance, node: int) -> int:
    if not 0 <= node <= instance.n:
        raise InputError(f"There is no customer {node}.")
    return node


def _snapped(instance: Instance, x: float, y: float) -> tuple[float, float]:
    """A click, rounded to between 50 and 500 steps across the instance."""
    assert instance.coords is not None
    span = float(np.ptp(instance.coords, axis=0).max()) or 100.0
    digits = int(np.ceil(np.log10(50 / span)))
    return round(x, digits), round(y, digits)
