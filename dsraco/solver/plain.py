"""DSRACO in plain Python, for reading beside the paper (Cai, Wang, Sun and Dong, 2022).

Start at `run`, which is Algorithm 1. This file shares no code with the compiled solver, and the
tests check that both give the same routes and pheromone. It is far slower, and it leaves
out the fleet limit, the time limit and the optimal split. `plain_classics.py` goes on with Ant
System and its successors.

    from dsraco import Params, read_instance
    from dsraco.solver import plain

    for state in plain.run(read_instance("Ours-P-n13-k4"), Params(iterations=20)):
        print(state.iteration, state.sr, state.best)
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

from dsraco.problem.instance import Instance
from dsraco.solver.parameters import OPERATORS
from dsraco.solver.params import Params
from dsraco.solver.plain_two_opt import local_search

Matrix = list[list[float]]
Tour = list[int]  # every customer once, with no depot: the paper's "TSP representation" (§3.2)
Routes = list[list[int]]  # each vehicle's customers. Node 0, the depot, is left out


class State(NamedTuple):
    """The run after one iteration."""

    iteration: int
    sr: int
    best: Routes
    elites: list[Routes]
    ants: list[Routes]  # each ant's own solution, before the operators
    tau: Matrix


def run(instance: Instance, params: Params) -> Iterator[State]:
    """Algorithm 1. With reduction, the operators and elitism off, it is the paper's plain ACO."""
    n, iterations = instance.n, params.value("iterations")
    tau = [[params.tau0] * (n + 1) for _ in range(n + 1)]  # line 3
    eta, length = heuristic(instance, params), partial(distance, instance)
    best: Routes = []
    kept: dict[int, Routes] = {}  # line 5, if it is read as a population that lasts
    for iteration in range(1, iterations + 1):  # line 6
        params = params.at(iteration)  # with any changes in mid-run; the paper has none
        sr = space_reduction(n, iteration, iterations, params)  # line 10
        ants, colony = list[Routes](), list[Routes]()
        for number in range(params.colony_size(n)):  # line 7
            random = Random(params.seed, iteration, number)
            ant = build_ant(instance, tau, eta, sr, params, random)  # lines 8 to 12
            ant = local_search(instance, ant, params)  # the paper has none
            ant = min(kept.get(number, ant), ant, key=length)
            variants = [ant, *neighbours(instance, ant, params, random)]  # line 13
            if params.kept_population:
                kept[number] = min(variants, key=length)
            ants.append(ant)
            colony += variants  # line 15
        elites = elites_of(instance, colony, params)  # line 16
        depositors = elites if params.uses("elitism") else colony
        for _ in range(len(elites) if params.update_per_elite and params.uses("elitism") else 1):
            tau = update_pheromone(instance, tau, depositors, params)  # lines 17 to 19
        if not best or length(elites[0]) < length(best):  # lines 20 to 22
            best = elites[0]
        yield State(iteration, sr, best, elites, ants, tau)


def distance(instance: Instance, routes: Routes) -> float:
    """Eq. 1, the objective: the total length of the routes."""
    return sum(instance.distances[edge] for edge in edges(routes))


def edges(routes: Routes) -> list[tuple[int, int]]:
    """Eq. 5: every route starts and ends at the depot."""
    return [edge for route in routes for edge in pairwise([0, *route, 0])]


def fits(instance: Instance, route: Sequence[int]) -> bool:
    """Eq. 4, the capacity constraint: a route's demand is at most what one vehicle holds.

    Some instances also limit a route's length, which includes the time at each customer.
    """
    if sum(instance.demands[customer] for customer in route) > instance.load_limit:
        return False
    service = instance.service_time * len(route)
    return (
        not instance.max_length or distance(instance, [[*route]]) + service <= instance.length_limit
    )


def space_reduction(n: int, iteration: int, iterations: int, params: Params) -> int:
    """Eq. 6: SR = floor(n · e^(−10 · Iter/MI) + 3)."""
    if not params.uses("reduction"):
        return n
    if params.sr_schedule == "constant":
        return params.sr_floor
    if params.sr_schedule == "linear":
        return math.floor(n * (1 - iteration / iterations) + params.sr_floor)
    return math.floor(n * math.exp(-params.sr_decay * (iteration / iterations)) + params.sr_floor)


def heuristic(instance: Instance, params: Params) -> Matrix:
    """Eq. 7: η = 1 / d. A distance of 0 counts as half the shortest that is not 0.

    With savings, η between customers is what their leg saves over two trips from the depot.
    """
    d = instance.distances.tolist()
    least = min((x for row in d for x in row if x > 0), default=2) / 2
    eta = [[1 / max(x, least) for x in row] for row in d]
    if params.heuristic == "savings" and not instance.is_tsp:
        for i in range(1, len(d)):
            eta[i] = [max(d[i][0] + d[0][j] - d[i][j], least) for j in range(len(d))]
    return eta


def candidates(instance: Instance, here: int, unvisited: set[int], sr: int) -> list[int]:
    """Lines 9 and 11: F is the SR nearest of Ω, the unvisited customers."""
    return sorted(unvisited, key=lambda j: (instance.distances[here, j], j))[:sr]


def weights(tau: Matrix, eta: Matrix, here: int, options: list[int], params: Params) -> list[float]:
    """The top of eq. 8: τ^α · η^β for each candidate."""
    return [tau[here][j] ** params.alpha * eta[here][j] ** params.beta for j in options]


def probabilities(
    tau: Matrix, eta: Matrix, here: int, options: list[int], params: Params
) -> list[float]:
    """Eq. 8: each candidate's weight, as a share of the sum over F.

    The paper sums over Ω, but then the probabilities would not add up to 1.
    """
    each = weights(tau, eta, here, options, params)
    total = sum(each)
    return [weight / total for weight in each]


def build_ant(
    instance: Instance, tau: Matrix, eta: Matrix, sr: int, params: Params, random: "Random"
) -> Routes:
    """The second §3.4, steps (i) to (v). Each customer is visited once, as eqs. 2 and 3 demand."""
    unvisited = set(range(1, instance.n + 1))
    routes: Routes = [[]]
    while unvisited:
        route = routes[-1]
        here = route[-1] if route else 0
        is_free = params.free_first_choice and not (route or instance.is_tsp)
        options = candidates(instance, here, unvisited, instance.n if is_free else sr)
        chosen = roulette_select(options, probabilities(tau, eta, here, options, params), random)
        if fits(instance, [*route, chosen]):
            route.append(chosen)
            unvisited.remove(chosen)
        else:
            routes.append([])  # back to the depot, to draw again there
    return routes


def roulette_select(options: list[int], chances: list[float], random: "Random") -> int:
    """Each option has a slice of the range from 0 to 1, and one random number picks among them."""
    draw = random.uniform()
    return next(
        (j for j, end in zip(options, accumulate(chances), strict=True) if draw < end), options[-1]
    )


def elites_of(instance: Instance, colony: list[Routes], params: Params) -> list[Routes]:
    """§3.6: the NE shortest solutions."""
    return sorted(colony, key=lambda routes: distance(instance, routes))[: params.elites]


def update_pheromone(
    instance: Instance, tau: Matrix, depositors: list[Routes], params: Params
) -> Matrix:
    """Eq. 9: τ ← (1 − ρ) · τ + Σ Δτ, where a solution of length L lays Δτ = Q / L on its edges."""
    tau = [[(1 - params.rho) * value for value in row] for row in tau]
    for routes in depositors:
        delta_tau = params.q / distance(instance, routes)
        for i, j in edges(routes):
            tau[i][j] += delta_tau
            if instance.symmetric:
                tau[j][i] += delta_tau
    return tau


def neighbours(instance: Instance, ant: Routes, params: Params, random: "Random") -> list[Routes]:
    """§3.5: each operator makes one neighbour of the ant.

    The paper has one round. A further round starts from the best so far, and keeps what is better.
    """
    if instance.n < 2:
        return []
    operators = [swap, reverse, shift, random_sort]
    in_use = [each for each, name in zip(operators, OPERATORS, strict=True) if params.uses(name)]
    tries = [operator for operator in in_use for _ in range(params.value("neighbours"))]
    kept: dict[int, Routes] = {}
    best = ant
    for _ in range(params.value("rounds")):
        tour = [customer for route in best for customer in route]
        for k, operator in enumerate(tries):
            trial = split(instance, operator(tour, random))
            kept[k] = min(kept.get(k, trial), trial, key=lambda each: distance(instance, each))
            best = min(best, trial, key=lambda each: distance(instance, each))
    return list(kept.values())


def split(instance: Instance, tour: Sequence[int]) -> Routes:
    """§3.2, from a tour to routes: a new route starts wherever the next customer does not fit."""
    routes: Routes = [[]]
    for customer in tour:
        if not fits(instance, [*routes[-1], customer]):
            routes.append([])
        routes[-1].append(customer)
    return routes


def swap(tour: Tour, random: "Random") -> Tour:
    """Fig. 3, which the paper calls 2-opt: two customers change places."""
    a, b = random.two_positions(len(tour))
    return [*tour[:a], tour[b], *tour[a + 1 : b], tour[a], *tour[b + 1 :]]


def reverse(tour: Tour, random: "Random") -> Tour:
    """Fig. 4: a stretch of the tour turns around."""
    a, b = random.two_positions(len(tour))
    return [*tour[:a], *reversed(tour[a : b + 1]), *tour[b + 1 :]]


def shift(tour: Tour, random: "Random") -> Tour:
    """Fig. 5: the first customer of a stretch moves to its end."""
    a, b = random.two_positions(len(tour))
    return [*tour[:a], *tour[a + 1 : b + 1], tour[a], *tour[b + 1 :]]


def random_sort(tour: Tour, random: "Random") -> Tour:
    """Fig. 6: the customers at between 5 and n/2 random positions are shuffled."""
    tour, n = list(tour), len(tour)
    positions = list(range(n))
    for k in range(min(n, 5 + random.below(max(1, n // 2 - 4)))):
        other = k + random.below(n - k)  # draw one more position,
        positions[k], positions[other] = positions[other], positions[k]
        a, b = positions[k], positions[random.below(k + 1)]  # and shuffle it in among those drawn
        tour[a], tour[b] = tour[b], tour[a]
    return tour


class Random:
    """One ant's random numbers (SplitMix64). The compiled solver has the same."""

    GOLDEN, MASK = 0x9E3779B97F4A7C15, 2**64 - 1

    def __init__(self, seed: int, iteration: int, ant: int) -> None:
        self.state = self._scramble(seed + self.GOLDEN)
        for key in (iteration, ant):
            self.state = self._scramble(self.state + key * self.GOLDEN)

    def uniform(self) -> float:
        """From 0 to just under 1."""
        return (self._bits() >> 11) / 2**53

    def below(self, count: int) -> int:
        """From 0 to `count` − 1."""
        return (self._bits() >> 32) * count >> 32

    def two_positions(self, count: int) -> tuple[int, int]:
        """Two different ones, the lower first."""
        a, b = self.below(count), self.below(count - 1)
        return (a, b + 1) if b >= a else (b, a)

    def _bits(self) -> int:
        self.state += self.GOLDEN
        return self._scramble(self.state)

    def _scramble(self, z: int) -> int:
        z &= self.MASK
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & self.MASK
        z = (z ^ z >> 27) * 0x94D049BB133111EB & self.MASK
        return z ^ z >> 31
