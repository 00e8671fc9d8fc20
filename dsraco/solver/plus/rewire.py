"""An ant that changes a good solution along the trails, instead of building a new one."""

import numpy as np

from dsraco.solver.aco.choice_info import ChoiceInfo
from dsraco.solver.aco.construction import AntMemory, fill_wheel_in_logs, roulette_select
from dsraco.solver.plus.routes import LinkedRoutes, insert, location, remove
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.runtime.jit import inlined
from dsraco.solver.runtime.streams import uniform


@inlined
def choose_edge(
    ant: AntMemory, routes: LinkedRoutes, data: ProblemData, choice: ChoiceInfo, sr: int, here: int
) -> int:
    """Eq. 8 over the SR nearest customers that are not yet beside `here`; 0 if there is none."""
    count = 0
    for customer in data.nearest[here]:
        if count == sr:
            break
        ant.candidates[count] = customer
        count += customer not in (here, routes.before[here], routes.after[here])
    if not count:
        return NODE(0)
    total = fill_wheel_in_logs(ant, data, choice, here, count)
    return NODE(roulette_select(ant, count, uniform(ant.stream) * total))


@inlined
def add_edge(
    routes: LinkedRoutes, data: ProblemData, stream: np.ndarray, a: int, b: int, spare: np.ndarray
) -> None:
    """Make customers a and b adjacent.

    Within a route, the stretch between them turns around (2-opt). Between two routes, a's
    tail changes places with b and either what follows b or what precedes it (2-opt*).
    """
    if routes.route[a] == routes.route[b]:
        node = a
        while node != b and location(data, node):
            node = routes.after[node]
        if node != b:
            a, b = b, a
        while routes.after[a] != b:
            node = routes.after[a]
            remove(routes, data, node)
            insert(routes, data, node, b)
        return
    forward = not data.symmetric or uniform(stream) < 0.5
    onward = routes.after if forward else routes.before
    remainder = routes.before[b] if forward else routes.after[b]
    tail = _remove_tail(routes, data, routes.after[a], routes.after, spare, 0)
    both = _remove_tail(routes, data, b, onward, spare, tail)
    for k in range(both - 1, tail - 1, -1):
        insert(routes, data, spare[k], a)
    for k in range(tail - 1, -1, -1):
        insert(routes, data, spare[k], remainder if forward else routes.before[remainder])


@inlined
def _remove_tail(
    routes: LinkedRoutes,
    data: ProblemData,
    node: int,
    onward: np.ndarray,
    spare: np.ndarray,
    count: int,
) -> int:
    """Move the customers from `node` to the depot into `spare`, from position `count` on."""
    while location(data, node):
        spare[count], following = node, onward[node]
        remove(routes, data, node)
        node, count = following, count + 1
    return count
