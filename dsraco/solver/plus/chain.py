"""One annealing chain: a solution that ants and ruin-and-recreate steps keep changing."""

import math
from typing import NamedTuple

import numpy as np

from dsraco.solver.construction import Ant, build_tour, new_ant
from dsraco.solver.families import copy_into
from dsraco.solver.network import NODE, Network
from dsraco.solver.plus.recreate import put_in_order, reinsert
from dsraco.solver.plus.rewire import choose_leg, lay_leg
from dsraco.solver.plus.routes import Routes, clear, depot_of, link, new_routes, site, undo
from dsraco.solver.plus.ruin import MOST_STRINGS, ruin
from dsraco.solver.plus.tuning import Tuning
from dsraco.solver.runtime.jit import inlined, kernel
from dsraco.solver.streams import below, key_stream, uniform
from dsraco.solver.trails import Scent

_STATE = np.dtype(
    [
        ("penalty", "f8"),  # for a unit of overload
        ("severe", "f8"),  # where it starts: no detour costs as much as the smallest overload
        ("floor", "f8"),  # below this it has led the anneal astray
        ("settled", "?"),  # whether it has come down far enough to let an overload through
        ("best", "f8"),  # the shortest feasible solution of this burst
        ("ant_total", "f8"),
    ],
    align=True,
)
_ADAPT_EVERY = 64
SAMPLES = 128


class Chain(NamedTuple):
    routes: Routes
    ant: Ant
    loose: np.ndarray  # (n,)
    ruined: np.ndarray  # (MOST_STRINGS,)
    touched: np.ndarray  # the ends of an ant's new legs
    best: np.ndarray  # (nodes,): `routes.after` of the burst's best solution
    samples: np.ndarray  # (SAMPLES, nodes): and of solutions along the way, for the pool
    merits: np.ndarray  # (SAMPLES,): their distance plus penalty
    state: np.ndarray  # one record of _STATE


class World(NamedTuple):
    """What all chains share and none changes."""

    network: Network
    inward: np.ndarray  # the transposed distance matrix
    scent: Scent
    tuning: Tuning


def new_chain(network: Network, tuning: Tuning) -> Chain:
    n = len(network.demand) - 1
    routes = new_routes(network, 2 * n * (tuning.legs + tuning.repairs + 1))
    state = np.zeros(9, _STATE)[4:5]
    smallest = network.demand.min(where=network.demand > 0, initial=network.capacity)
    state["penalty"] = state["severe"] = 2 * max(network.longest, network.spacing) / smallest
    loose, ruined, touched = (np.zeros(k, NODE) for k in (n, MOST_STRINGS, 4 * tuning.legs + 1))
    samples, merits = np.zeros((SAMPLES, len(routes.after)), NODE), np.full(SAMPLES, np.inf)
    best = routes.after.copy()
    return Chain(routes, new_ant(n), loose, ruined, touched, best, samples, merits, state)


@kernel
def seed_chain(stream: np.ndarray, seed: int, number: int) -> None:
    key_stream(stream, seed, 0, number)


@kernel
def build_ant(
    ant: Ant, network: Network, scent: Scent, sr: int, tour: np.ndarray, opens: np.ndarray
) -> float:
    return build_tour(ant, network, scent, sr, tour, opens)


@kernel
def load_walk(chain: Chain, world: World, walk: np.ndarray) -> None:
    """Start from a walk. Customers of routes beyond the fleet are squeezed into the others."""
    routes, network, penalty = chain.routes, world.network, chain.state[0].penalty
    clear(routes, network)
    route, left = -1, NODE(0)
    for node in walk:
        if not node:
            route += 1
            left = depot_of(network, route)
        elif route < network.fleet:
            link(routes, network, node, left)
            left = node
        else:
            stream, ruined = chain.ant.stream, chain.ruined[:1]
            reinsert(routes, network, world.inward, world.tuning, stream, penalty, node, ruined)


@kernel
def read_walk(network: Network, after: np.ndarray, walk: np.ndarray) -> tuple[int, float, bool]:
    """Write linked routes as a walk. Returns its length, its distance and whether it fits."""
    length, cost, fits = 1, 0.0, True
    for route in range(network.fleet):
        node, load = after[depot_of(network, route)], 0.0
        while site(network, node) or walk[length - 1]:
            walk[length] = site(network, node)
            cost += network.distance[walk[length - 1], walk[length]]
            load += network.demand[walk[length]]
            node, length = after[node] if walk[length] else node, length + 1
        fits &= load <= network.capacity
    return length, cost, fits


@inlined
def _value(chain: Chain) -> float:
    totals = chain.routes.totals[0]
    return totals.distance + (chain.state[0].penalty * totals.overload if totals.overloaded else 0)


@inlined
def _threshold(chain: Chain, temperature: float) -> float:
    """The annealing rule: a change is kept if it leaves the value below this."""
    return _value(chain) - temperature * math.log(1.0 - uniform(chain.ant.stream))


@inlined
def _keep_if_best(chain: Chain) -> None:
    totals, state = chain.routes.totals[0], chain.state[0]
    if not totals.overloaded and totals.distance < state.best:
        state.best = totals.distance
        copy_into(chain.best, chain.routes.after)


@inlined
def _step(chain: Chain, world: World, seed: int, threshold: float) -> None:
    """Ruin around `seed` and recreate; undo it all as soon as the value passes `threshold`."""
    routes, network, tuning, stream = chain.routes, world.network, world.tuning, chain.ant.stream
    mark, penalty = routes.totals[0].changes, chain.state[0].penalty
    count, strings = ruin(routes, network, tuning, stream, seed, chain.loose, chain.ruined)
    put_in_order(network, stream, chain.loose, count, chain.ant.wheel)
    ruined = chain.ruined[:strings]
    for k in range(count):
        reinsert(routes, network, world.inward, tuning, stream, penalty, chain.loose[k], ruined)
        if _value(chain) > threshold:
            undo(routes, network, mark)
            return
    _keep_if_best(chain)


@inlined
def _adapt_penalty(chain: Chain, tuning: Tuning, feasible: float) -> None:
    """Steer the share of feasible steps towards its aim.

    The penalty falls fast until the first overload shows the instance's scale. From then on it
    moves gently, or it would swing: a large solution answers slowly.
    """
    state, n = chain.state[0], len(chain.loose)
    state.settled |= feasible < 1
    rate = min(0.03, 1 / n) if state.settled else min(0.1, 30 / n)
    penalty = max(state.penalty * (1 + rate * (tuning.feasible - feasible)), state.floor)
    state.penalty = min(max(penalty, state.severe * 1e-9), state.severe * 1e3)


@kernel
def anneal(chain: Chain, world: World, steps: int, hot: float, cold: float) -> None:
    """Ruin-and-recreate steps, while the temperature falls from `hot` to `cold`."""
    totals, state, n = chain.routes.totals[0], chain.state[0], len(chain.loose)
    temperature, cooling, feasible = hot, (cold / hot) ** (1 / steps), 0
    _keep_if_best(chain)
    for step in range(1, steps + 1):
        totals.changes = 0
        _step(chain, world, NODE(1 + below(chain.ant.stream, n)), _threshold(chain, temperature))
        temperature *= cooling
        feasible += not totals.overloaded
        if step % _ADAPT_EVERY == 0:
            _adapt_penalty(chain, world.tuning, feasible / _ADAPT_EVERY)
            feasible = 0
        if step % 16 == 0:
            sample = step // 16 % SAMPLES
            chain.merits[sample] = _value(chain)
            copy_into(chain.samples[sample], chain.routes.after)
    chain.merits[0] = state.best
    copy_into(chain.samples[0], chain.best)


@kernel
def send_ants(chain: Chain, world: World, ants: int, sr: int, temperature: float) -> None:
    """Each ant lays a few legs, steps repair the damage, and the annealing rule judges it all."""
    routes, network, stream = chain.routes, world.network, chain.ant.stream
    for _ in range(ants):
        routes.totals[0].changes = 0
        threshold = _threshold(chain, temperature)
        here, touched = NODE(1 + below(stream, len(chain.loose))), 1
        chain.touched[0] = here
        for _ in range(1 + below(stream, world.tuning.legs)):
            there = choose_leg(chain.ant, routes, network, world.scent, sr, here)
            if not there:
                break
            for node in (there, routes.after[here], routes.before[there], routes.after[there]):
                chain.touched[touched] = node
                touched += site(network, node) > 0
            lay_leg(routes, network, stream, here, there, chain.loose)
            here = there
        for _ in range(world.tuning.repairs):
            _step(chain, world, chain.touched[below(stream, touched)], _value(chain))
        chain.state[0].ant_total += routes.totals[0].distance
        if _value(chain) > threshold:
            undo(routes, network, 0)
