"""An ant that changes a good solution along the trails, instead of building a new one."""

import numpy as np

from dsraco.solver.construction import Ant, fill_wheel_in_logs, spin
from dsraco.solver.network import NODE, Network
from dsraco.solver.plus.routes import Routes, insert, remove, site
from dsraco.solver.runtime.jit import inlined
from dsraco.solver.streams import uniform
from dsraco.solver.trails import Scent


@inlined
def choose_leg(ant: Ant, routes: Routes, network: Network, scent: Scent, sr: int, here: int) -> int:
    """Eq. 8 over the SR nearest customers that are not yet beside `here`; 0 if there is none."""
    count = 0
    for customer in network.nearest[here]:
        if count == sr:
            break
        ant.candidates[count] = customer
        count += customer not in (here, routes.before[here], routes.after[here])
    if not count:
        return NODE(0)
    total = fill_wheel_in_logs(ant, network, scent, here, count)
    return NODE(spin(ant, count, uniform(ant.stream) * total))


@inlined
def lay_leg(
    routes: Routes, network: Network, stream: np.ndarray, a: int, b: int, spare: np.ndarray
) -> None:
    """Make customers a and b adjacent.

    Within a route, the stretch between them turns around (2-opt). Between two routes, a's
    tail changes places with b and either what follows b or what precedes it (2-opt*).
    """
    if routes.route[a] == routes.route[b]:
        node = a
        while node != b and site(network, node):
            node = routes.after[node]
        if node != b:
            a, b = b, a
        while routes.after[a] != b:
            node = routes.after[a]
            remove(routes, network, node)
            insert(routes, network, node, b)
        return
    forward = not network.symmetric or uniform(stream) < 0.5
    onward = routes.after if forward else routes.before
    stump = routes.before[b] if forward else routes.after[b]
    tail = _lift(routes, network, routes.after[a], routes.after, spare, 0)
    both = _lift(routes, network, b, onward, spare, tail)
    for k in range(both - 1, tail - 1, -1):
        insert(routes, network, spare[k], a)
    for k in range(tail - 1, -1, -1):
        insert(routes, network, spare[k], stump if forward else routes.before[stump])


@inlined
def _lift(
    routes: Routes, network: Network, node: int, onward: np.ndarray, spare: np.ndarray, count: int
) -> int:
    """Move the customers from `node` to the depot into `spare`, from position `count` on."""
    while site(network, node):
        spare[count], following = node, onward[node]
        remove(routes, network, node)
        node, count = following, count + 1
    return count
