"""Algorithm 1 in plain Python, sharing no code with the solver. Only the random streams agree."""

import math
from itertools import combinations, pairwise

GOLDEN, MASK = 0x9E3779B97F4A7C15, 2**64 - 1


def scramble(z):
    z &= MASK
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & MASK
    z = (z ^ z >> 27) * 0x94D049BB133111EB & MASK
    return z ^ z >> 31


class Stream:
    def __init__(self, seed, iteration, ant):
        self.state = scramble(scramble(scramble(seed + GOLDEN) + iteration * GOLDEN) + ant * GOLDEN)

    def bits(self):
        self.state += GOLDEN
        return scramble(self.state)

    def uniform(self):
        return (self.bits() >> 11) / 2**53

    def below(self, count):
        return (self.bits() >> 32) * count >> 32


def cost_of(instance, routes):
    return sum(instance.distances[leg] for route in routes for leg in pairwise([0, *route, 0]))


def equation_8(instance, tau, params, here, unvisited, sr):
    d = instance.distances
    candidates = sorted(unvisited, key=lambda j: (d[here, j], j))[:sr]
    floor = d[d > 0].min() / 2
    weights = [
        tau[here][j] ** params.alpha * (1 / max(d[here, j], floor)) ** params.beta
        for j in candidates
    ]
    return candidates, [weight / sum(weights) for weight in weights]


def build(instance, tau, params, sr, stream):
    unvisited, routes = set(range(1, instance.n + 1)), [[]]
    while unvisited:
        route = routes[-1]
        candidates, chances = equation_8(instance, tau, params, (route or [0])[-1], unvisited, sr)
        draw = stream.uniform()
        choice = next(j for k, j in enumerate(candidates) if draw < sum(chances[: k + 1]))
        if sum(instance.demands[[*route, choice]]) > instance.capacity:
            routes.append([])
        else:
            route.append(choice)
            unvisited.remove(choice)
    return routes


def cut(instance, tour):
    routes = [[]]
    for customer in tour:
        if sum(instance.demands[[*routes[-1], customer]]) > instance.capacity:
            routes.append([])
        routes[-1].append(customer)
    return routes


def every_cut(instance, tour):
    for count in range(len(tour)):
        for cuts in combinations(range(1, len(tour)), count):
            routes = [list(tour[a:b]) for a, b in pairwise([0, *cuts, len(tour)])]
            if all(sum(instance.demands[route]) <= instance.capacity for route in routes):
                yield routes


def mutate(name, tour, stream):
    tour, n = list(tour), len(tour)
    if name == "random_sort":
        places = list(range(n))
        for k in range(min(n, 5 + stream.below(max(1, n // 2 - 4)))):
            other = k + stream.below(n - k)
            places[k], places[other] = places[other], places[k]
            a, b = places[k], places[stream.below(k + 1)]
            tour[a], tour[b] = tour[b], tour[a]
        return tour
    a, b = stream.below(n), stream.below(n - 1)
    a, b = sorted([a, b + (b >= a)])
    middle = tour[a : b + 1]
    tour[a : b + 1] = {
        "swap": [middle[-1], *middle[1:-1], middle[0]],
        "reverse": middle[::-1],
        "shift": [*middle[1:], middle[0]],
    }[name]
    return tour


def family(instance, tau, params, sr, stream):
    names = [name for name in ("swap", "reverse", "shift", "random_sort") if params.uses(name)]
    names = [name for name in names for _ in range(params.neighbours)]
    leader = build(instance, tau, params, sr, stream)
    members = [leader] + [None] * len(names)
    for _ in range(params.rounds):
        tour = [customer for route in leader for customer in route]
        for k, name in enumerate(names, start=1):
            trial = cut(instance, mutate(name, tour, stream))
            if members[k] is None or cost_of(instance, trial) < cost_of(instance, members[k]):
                members[k] = trial
            leader = min(leader, trial, key=lambda routes: cost_of(instance, routes))
    return members


def run(instance, params):
    """Yields each iteration's SR, elites, colony mean and pheromone."""
    n = instance.n
    tau = [[params.tau0] * (n + 1) for _ in range(n + 1)]
    for iteration in range(1, params.iterations + 1):
        sr = math.floor(n * math.exp(-10 * iteration / params.iterations) + 3)
        sr = sr if params.uses("reduction") else n
        streams = [Stream(params.seed, iteration, ant) for ant in range(params.ants)]
        families = [family(instance, tau, params, sr, stream) for stream in streams]
        colony = [routes for members in families for routes in members]
        elites = sorted(colony, key=lambda routes: cost_of(instance, routes))[: params.elites]
        tau = [[value * (1 - params.rho) for value in row] for row in tau]
        for routes in elites if params.uses("elitism") else colony:
            for i, j in (leg for route in routes for leg in pairwise([0, *route, 0])):
                tau[i][j] += params.q / cost_of(instance, routes)
                tau[j][i] += params.q / cost_of(instance, routes) * instance.symmetric
        yield sr, elites, sum(cost_of(instance, m[0]) for m in families) / params.ants, tau
