"""Ant System and its four successors in plain Python, for reading beside chapter 3 of Dorigo and
Stützle's *Ant Colony Optimization* (2004). The equations have that book's numbers.

Start at `run`. The five share it, and differ in their `update`. The tests check that the compiled
solver gives the same routes and pheromone. This leaves out the fleet limit and the time limit.

    from dsraco import Params, read_instance
    from dsraco.solver import plain_classics as classics

    params = Params(algorithm="mmas", iterations=20)
    for colony in classics.run(read_instance("Ours-TSP-n10"), params, classics.max_min):
        print(colony.iteration, colony.best)
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from dsraco.problem.instance import Instance
from dsraco.solver import plain
from dsraco.solver.params import Params
from dsraco.solver.plain import Matrix, Random, Routes
from dsraco.solver.plain_two_opt import local_search, neighbour_list, starting_at


@dataclass
class Colony:
    """All that a run knows."""

    instance: Instance
    params: Params
    tau0: float
    tau: Matrix
    eta: Matrix
    iteration: int = 0
    ants: list[Routes] = field(default_factory=list)  # this iteration's solutions, best first
    best: Routes = field(default_factory=list)  # so far
    restart_best: Routes = field(default_factory=list)  # MAX–MIN's best since its last restart,
    found_at: int = 0  # the iteration that found it,
    restarted_at: int = 0  # and the iteration of that restart

    def length(self, routes: Routes) -> float:
        return plain.distance(self.instance, routes)


def run(instance: Instance, params: Params, update: Callable[[Colony], None]) -> Iterator[Colony]:
    """Build the ants' solutions, improve them, and update the pheromone, again and again."""
    nodes, iterations = instance.n + 1, params.value("iterations")
    scale = nodes if update is ant_colony_system else params.rho or 1
    tau0 = params.tau0 or params.tau_max or 1 / (scale * nearest_neighbour_length(instance))
    tau = [[tau0] * nodes for _ in range(nodes)]
    colony = Colony(instance, params, tau0, tau, plain.heuristic(instance, params))
    for colony.iteration in range(1, iterations + 1):
        colony.params = params = params.at(colony.iteration)  # with any changes in mid-run
        sr = plain.space_reduction(instance.n, colony.iteration, iterations, params)
        solutions = [local_search(instance, each, params) for each in build_solutions(colony, sr)]
        colony.ants = sorted(solutions, key=colony.length)
        colony.best = min(colony.best or colony.ants[0], colony.ants[0], key=colony.length)
        update(colony)
        yield colony


def nearest_neighbour_length(instance: Instance) -> float:
    """C_nn: the length of the solution that always goes to the nearest unvisited node."""
    unvisited = set(range(1, instance.n + 1))
    routes: Routes = [[]]
    while unvisited:
        (nearest,) = plain.candidates(instance, routes[-1][-1] if routes[-1] else 0, unvisited, 1)
        if plain.fits(instance, [*routes[-1], nearest]):
            routes[-1].append(nearest)
            unvisited.remove(nearest)
        else:
            routes.append([])
    return plain.distance(instance, routes)


def build_solutions(colony: Colony, sr: int) -> list[Routes]:
    """The ants move in step. On a TSP each starts at a random city, and otherwise at the depot."""
    instance, params, nodes = colony.instance, colony.params, colony.instance.n + 1
    ants = range(params.colony_size(instance.n))
    randoms = [Random(params.seed, colony.iteration, number) for number in ants]
    walks = [[random.below(nodes) if instance.is_tsp else 0] for random in randoms]
    while walking := [k for k in ants if len(set(walks[k])) < nodes or walks[k][-1] != walks[k][0]]:
        for k in walking:
            walks[k].append(next_node(colony, walks[k], sr, randoms[k]))
            local_update(colony, walks[k][-2], walks[k][-1])
    return [routes_of(walk) for walk in walks]


def next_node(colony: Colony, walk: list[int], sr: int, random: Random) -> int:
    """The node that an ant chooses; or its start, if it has finished or that node does not fit."""
    instance = colony.instance
    unvisited = set(range(instance.n + 1)) - set(walk)
    if not unvisited:
        return walk[0]
    chosen = choose(colony, walk[-1], unvisited, sr, random)
    route = [] if instance.is_tsp else walk[len(walk) - walk[::-1].index(0) :]
    return chosen if plain.fits(instance, [*route, chosen]) else 0


def choose(colony: Colony, here: int, unvisited: set[int], sr: int, random: Random) -> int:
    """Eq. 3.2: draw a candidate by τ^α · η^β. Eq. 3.10: with probability q₀, take the best."""
    instance, params = colony.instance, colony.params
    if params.uses("reduction") or not (here or instance.is_tsp):  # a depot has no list
        listed = plain.candidates(instance, here, unvisited, sr)
    else:
        listed = [j for j in neighbour_list(instance, here, params.candidates) if j in unvisited]
    options = listed or sorted(unvisited, key=lambda j: (j == 0, instance.distances[here, j], j))
    chances = plain.probabilities(colony.tau, colony.eta, here, options, params)
    if (params.q0 and random.uniform() < params.q0) or not listed:
        return options[chances.index(max(chances))]
    return plain.roulette_select(options, chances, random)


def routes_of(walk: list[int]) -> Routes:
    """A closed walk, cut at node 0."""
    routes: Routes = []
    for node in starting_at(walk[:-1], 0):
        routes = [*routes[:-1], [*routes[-1], node]] if node else [*routes, []]
    return routes


def evaporate(colony: Colony) -> None:
    """Eq. 3.3: τ ← (1 − ρ) · τ on every edge."""
    colony.tau = [[(1 - colony.params.rho) * value for value in row] for row in colony.tau]


def deposit(colony: Colony, routes: Routes, weight: float = 1) -> None:
    """Eq. 3.5: a solution of length L lays weight / L on each of its edges."""
    for i, j in plain.edges(routes):
        set_trail(colony, i, j, colony.tau[i][j] + weight / colony.length(routes))


def set_trail(colony: Colony, i: int, j: int, value: float) -> None:
    colony.tau[i][j] = value
    if colony.instance.symmetric:
        colony.tau[j][i] = value


def ant_system(colony: Colony) -> None:
    """Eq. 3.4: every ant deposits."""
    evaporate(colony)
    for ant in colony.ants:
        deposit(colony, ant)


def elitist(colony: Colony) -> None:
    """Eq. 3.6: the best so far deposits too, as much as e ants."""
    ant_system(colony)
    deposit(colony, colony.best, colony.params.count("elitist_weight", colony.instance.n))


def rank_based(colony: Colony) -> None:
    """Eq. 3.8: the ant of rank r < w deposits with weight w − r, and the best so far with w."""
    w = colony.params.ranks
    evaporate(colony)
    for r, ant in enumerate(colony.ants[: w - 1], start=1):
        deposit(colony, ant, w - r)
    deposit(colony, colony.best, w)


def max_min(colony: Colony) -> None:
    """Eq. 3.9: one ant deposits, τ stays within limits, and a stagnant colony starts again."""
    params, leader = colony.params, colony.ants[0]
    if not colony.restart_best or colony.length(leader) < colony.length(colony.restart_best):
        colony.restart_best, colony.found_at = leader, colony.iteration
    every, age = 25, colony.iteration - colony.restarted_at
    if params.uses_local_search:  # then the best since the restart deposits ever more often
        every = (25, 5, 3, 2, 1)[sum(age > limit for limit in (25, 75, 125, 250))]
    evaporate(colony)
    deposit(colony, leader if colony.iteration % every else colony.restart_best)
    low, high = trail_limits(colony)
    colony.tau = [[min(max(value, low), high) for value in row] for row in colony.tau]

    is_due = params.uses("restarts") and colony.iteration - colony.found_at > params.restart_after
    if is_due and (not colony.instance.is_tsp or branching_factor(colony) < 1.00001):
        colony.tau = [[high] * len(row) for row in colony.tau]
        colony.restart_best, colony.restarted_at = [], colony.iteration


def trail_limits(colony: Colony) -> tuple[float, float]:
    """τ_max is where a trail settles if the best so far deposits every time.

    τ_min leaves an ant of a converged colony a chance of 5% to build exactly that best tour.
    """
    params, n = colony.params, colony.instance.n + 1
    high = params.tau_max or 1 / ((params.rho or 1) * colony.length(colony.best))
    listed = 20 if params.uses("reduction") else params.candidates
    p, choices = 0.05 ** (1 / n), min(listed, n - 1) / 2
    share = 1 / (2 * n) if params.uses_local_search else min(1, (1 - p) / (choices * p))
    return params.tau_min or high * share, max(high, params.tau_min or 0)


def ant_colony_system(colony: Colony) -> None:
    """Eq. 3.11: only the edges of the best so far change."""
    rho, length = colony.params.rho, colony.length(colony.best)
    for i, j in plain.edges(colony.best):
        set_trail(colony, i, j, (1 - rho) * colony.tau[i][j] + rho * (1 / length))


def local_update(colony: Colony, i: int, j: int) -> None:
    """Eq. 3.12: an edge that is crossed moves back towards τ₀. Only Ant Colony System has ξ > 0."""
    xi = colony.params.xi
    set_trail(colony, i, j, (1 - xi) * colony.tau[i][j] + xi * colony.tau0)


def branching_factor(colony: Colony) -> float:
    """The λ-branching factor, with λ = 0.05: how many strong trails lead on from a node."""
    instance, counts = colony.instance, []
    for i in range(0 if instance.is_tsp else 1, instance.n + 1):
        trails = [colony.tau[i][j] for j in neighbour_list(instance, i, 20)]
        cutoff = min(trails) + 0.05 * (max(trails) - min(trails))
        counts.append(sum(trail > cutoff for trail in trails))
    return sum(counts) / len(counts) / (2 if instance.symmetric else 1)
