"""One annealing chain: a solution that ants and ruin-and-recreate steps keep changing."""

import math
from typing import NamedTuple

import numpy as np

from dsraco.solver.aco.choice_info import ChoiceInfo
from dsraco.solver.aco.construction import AntMemory, build_tour, new_ant
from dsraco.solver.plus.recreate import reinsert, sort_absent
from dsraco.solver.plus.rewire import add_edge, choose_edge
from dsraco.solver.plus.routes import (
    LinkedRoutes,
    clear,
    depot_of,
    link,
    location,
    new_routes,
    undo,
)
from dsraco.solver.plus.ruin import MOST_STRINGS, ruin
from dsraco.solver.plus.tuning import Tuning
from dsraco.solver.problem_data import NODE, ProblemData, fits
from dsraco.solver.runtime.jit import copy_into, inlined, kernel
from dsraco.solver.runtime.streams import below, key_stream, uniform

_STATE = np.dtype(
    [
        ("penalty", "f8"),  # for a unit of overload
        ("initial", "f8"),  # the first penalty, at which any overload costs more than any detour
        ("floor", "f8"),  # the least penalty; it is raised after a long time infeasible
        ("settled", "?"),  # whether it has come down far enough to let an overload through
        ("best", "f8"),  # the distance of this burst's best feasible solution
        ("ant_total", "f8"),
    ],
    align=True,
)
_ADAPT_EVERY = 64
SAMPLES = 128


class AnnealingChain(NamedTuple):
    """The current solution of one simulated annealing, and its working memory."""

    routes: LinkedRoutes
    ant: AntMemory
    absent: np.ndarray  # (n,): the customers that a ruin has removed
    ruined: np.ndarray  # (MOST_STRINGS,): and the routes that they came from
    touched: np.ndarray  # the ends of an ant's new legs
    best: np.ndarray  # (nodes,): `routes.after` of the burst's best solution
    samples: np.ndarray  # (SAMPLES, nodes): and of solutions along the way, for the pool
    values: np.ndarray  # (SAMPLES,): their distance plus penalty
    state: np.ndarray  # one record of _STATE


class ChainInput(NamedTuple):
    """What all chains share and none changes."""

    data: ProblemData
    inward: np.ndarray  # the transposed distance matrix
    choice: ChoiceInfo
    tuning: Tuning


def new_chain(data: ProblemData, tuning: Tuning) -> AnnealingChain:
    n = len(data.demand) - 1
    routes = new_routes(data, 2 * n * (tuning.legs + tuning.repairs + 1))
    state = np.zeros(9, _STATE)[4:5]  # padded, so that two chains never share a cache line
    smallest = data.demand.min(where=data.demand > 0, initial=data.capacity)
    state["penalty"] = state["initial"] = 2 * max(data.longest, data.spacing) / smallest
    absent, ruined, touched = (np.zeros(k, NODE) for k in (n, MOST_STRINGS, 4 * tuning.legs + 1))
    samples, values = np.zeros((SAMPLES, len(routes.after)), NODE), np.full(SAMPLES, np.inf)
    best = routes.after.copy()
    return AnnealingChain(routes, new_ant(n), absent, ruined, touched, best, samples, values, state)


@kernel
def seed_chain(stream: np.ndarray, seed: int, number: int) -> None:
    key_stream(stream, seed, 0, number)


@kernel
def build_ant(
    ant: AntMemory,
    data: ProblemData,
    choice: ChoiceInfo,
    sr: int,
    tour: np.ndarray,
    route_starts: np.ndarray,
) -> float:
    return build_tour(ant, data, choice, sr, sr, tour, route_starts, None)


@kernel
def load_walk(chain: AnnealingChain, shared: ChainInput, walk: np.ndarray) -> None:
    """Start from a walk. Customers of routes beyond the fleet are inserted into the others."""
    routes, data, penalty = chain.routes, shared.data, chain.state[0].penalty
    clear(routes, data)
    route, left = -1, NODE(0)
    for node in walk:
        if not node:
            route += 1
            left = depot_of(data, route)
        elif route < data.fleet:
            link(routes, data, node, left)
            left = node
        else:
            stream, ruined = chain.ant.stream, chain.ruined[:1]
            reinsert(routes, data, shared.inward, shared.tuning, stream, penalty, node, ruined)


@kernel
def read_walk(data: ProblemData, after: np.ndarray, walk: np.ndarray) -> tuple[int, float, bool]:
    """Write linked routes as a walk. Returns its length, its distance and whether it fits."""
    length, cost, feasible = 1, 0.0, True
    for route in range(data.fleet):
        node, here, load, driven, stops = after[depot_of(data, route)], NODE(0), 0.0, 0.0, 0
        while location(data, node):
            walk[length + stops], leg = node, data.distance[here, node]
            cost, driven, load = cost + leg, driven + leg, load + data.demand[node]
            here, node, stops = node, after[node], stops + 1
        if stops:
            walk[length + stops], length = 0, length + stops + 1
            cost += data.distance[here, 0]
            feasible &= fits(data, load, driven, stops, here)
    return length, cost, feasible


@inlined
def _value(chain: AnnealingChain) -> float:
    totals = chain.routes.totals[0]
    return totals.distance + (chain.state[0].penalty * totals.overload if totals.overloaded else 0)


@inlined
def _threshold(chain: AnnealingChain, temperature: float) -> float:
    """The annealing rule: a change is kept if it leaves the value below this."""
    return _value(chain) - temperature * math.log(1.0 - uniform(chain.ant.stream))


@inlined
def _keep_if_best(chain: AnnealingChain) -> None:
    totals, state = chain.routes.totals[0], chain.state[0]
    if not totals.overloaded and totals.distance < state.best:
        state.best = totals.distance
        copy_into(chain.best, chain.routes.after)


@inlined
def _step(chain: AnnealingChain, shared: ChainInput, seed_customer: int, threshold: float) -> None:
    """Ruin around a customer and recreate. Undo it all once the value passes `threshold`."""
    routes, data, tuning, stream = chain.routes, shared.data, shared.tuning, chain.ant.stream
    mark, penalty = routes.totals[0].changes, chain.state[0].penalty
    count, strings = ruin(routes, data, tuning, stream, seed_customer, chain.absent, chain.ruined)
    sort_absent(data, stream, chain.absent, count, chain.ant.wheel)  # the wheel is scratch here
    ruined = chain.ruined[:strings]
    for k in range(count):
        reinsert(routes, data, shared.inward, tuning, stream, penalty, chain.absent[k], ruined)
        if _value(chain) > threshold:
            undo(routes, data, mark)
            return
    _keep_if_best(chain)


@inlined
def _adapt_penalty(chain: AnnealingChain, tuning: Tuning, feasible: float) -> None:
    """Steer the share of feasible steps towards its aim.

    The penalty falls fast until the first overload shows the instance's scale. From then on it
    moves gently, since a large solution reacts slowly and it would otherwise oscillate.
    """
    state, n = chain.state[0], len(chain.absent)
    state.settled |= feasible < 1
    rate = min(0.03, 1 / n) if state.settled else min(0.1, 30 / n)
    penalty = max(state.penalty * (1 + rate * (tuning.feasible - feasible)), state.floor)
    state.penalty = min(max(penalty, state.initial * 1e-9), state.initial * 1e3)


@kernel
def anneal(chain: AnnealingChain, shared: ChainInput, steps: int, hot: float, cold: float) -> None:
    """Ruin-and-recreate steps, while the temperature falls from `hot` to `cold`."""
    totals, state, n = chain.routes.totals[0], chain.state[0], len(chain.absent)
    temperature, cooling, feasible = hot, (cold / hot) ** (1 / steps), 0
    _keep_if_best(chain)
    for step in range(1, steps + 1):
        totals.changes = 0
        _step(chain, shared, NODE(1 + below(chain.ant.stream, n)), _threshold(chain, temperature))
        temperature *= cooling
        feasible += not totals.overloaded
        if step % _ADAPT_EVERY == 0:
            _adapt_penalty(chain, shared.tuning, feasible / _ADAPT_EVERY)
            feasible = 0
        if step % 16 == 0:
            sample = step // 16 % SAMPLES
            chain.values[sample] = _value(chain)
            copy_into(chain.samples[sample], chain.routes.after)
    chain.values[0] = state.best
    copy_into(chain.samples[0], chain.best)


@kernel
def rewire_with_ants(
    chain: AnnealingChain, shared: ChainInput, ants: int, sr: int, temperature: float
) -> None:
    """Each ant adds a few edges and ruin-and-recreate follows. The whole is accepted or undone."""
    routes, data, stream = chain.routes, shared.data, chain.ant.stream
    for _ in range(ants):
        routes.totals[0].changes = 0
        threshold = _threshold(chain, temperature)
        here, touched = NODE(1 + below(stream, len(chain.absent))), 1
        chain.touched[0] = here
        for _ in range(1 + below(stream, shared.tuning.legs)):
            there = choose_edge(chain.ant, routes, data, shared.choice, sr, here)
            if not there:
                break
            for node in (there, routes.after[here], routes.before[there], routes.after[there]):
                chain.touched[touched] = node
                touched += location(data, node) > 0
            add_edge(routes, data, stream, here, there, chain.absent)
            here = there
        for _ in range(shared.tuning.repairs):
            _step(chain, shared, chain.touched[below(stream, touched)], _value(chain))
        chain.state[0].ant_total += routes.totals[0].distance
        if _value(chain) > threshold:
            undo(routes, data, 0)
