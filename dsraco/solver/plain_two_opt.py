"""2-opt local search in plain Python. The tests hold `aco/two_opt.py` to the same routes."""

from itertools import pairwise

from dsraco.problem.instance import Instance
from dsraco.solver.params import Params

NEIGHBOURS = 20


def local_search(instance: Instance, routes: list[list[int]], params: Params) -> list[list[int]]:
    """Each route is improved on its own."""
    return [two_opt(instance, route) for route in routes] if params.uses_local_search else routes


def two_opt(instance: Instance, route: list[int]) -> list[int]:
    """Make moves until none is found.

    A node where no move was found gets a don't-look bit, and is skipped until a leg there changes.
    """
    cycle, dont_look = [0, *route], set[int]()
    while len(dont_look) < len(cycle):
        for a in (0, *route):
            if a in dont_look:
                continue
            if move := first_move(instance, route, cycle, a):
                cycle, ends = move
                dont_look -= ends
            else:
                dont_look.add(a)
    return starting_at(cycle, 0)[1:]


def first_move(
    instance: Instance, route: list[int], cycle: list[int], a: int
) -> tuple[list[int], set[int]] | None:
    """Replace the legs a–b and c–e by a–c and b–e, if that is shorter.

    b and e follow a and c, or else precede them. Only a c that is nearer to a than b is tried,
    which loses nothing on a symmetric problem: in every good move, one new leg is like that.
    """
    d, cycle = instance.distances, starting_at(cycle, a)
    near = neighbour_list(instance, a, NEIGHBOURS)
    if len(cycle) <= NEIGHBOURS + 1:  # a short route tries all of its own nodes
        near = [0, *route]
    for forward in (True, False):
        for c in (node for node in near if node in cycle and node != a):
            k = cycle.index(c)
            b, e = (cycle[1], cycle[(k + 1) % len(cycle)]) if forward else (cycle[-1], cycle[k - 1])
            if d[a, c] >= (d[a, b] if forward else d[b, a]):
                continue
            path, rest = cycle[1 : k + 1], [*cycle[k + 1 :], a]
            if not forward:
                path, rest = cycle[:k], cycle[k:]
            # With symmetric distances either part may turn around, and the shorter is quicker.
            turns_rest = instance.symmetric and len(path) > len(rest)
            moved = path + rest[::-1] if turns_rest else path[::-1] + rest
            if length(instance, moved) < length(instance, cycle) * (1 - 1e-12):
                return moved, {a, b, c, e}
    return None


def neighbour_list(instance: Instance, node: int, count: int) -> list[int]:
    """The nearest other nodes, nearest first."""
    others = (j for j in range(instance.n + 1) if j != node)
    return sorted(others, key=lambda j: (instance.distances[node, j], j))[:count]


def starting_at(cycle: list[int], node: int) -> list[int]:
    return cycle[cycle.index(node) :] + cycle[: cycle.index(node)]


def length(instance: Instance, cycle: list[int]) -> float:
    return sum(instance.distances[leg] for leg in pairwise([*cycle, cycle[0]]))
