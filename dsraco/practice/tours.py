"""Questions on whole solutions: a tour's length, a 2-opt move, and a split into routes."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from dsraco.practice.draws import (
    any_tour,
    around_a_circle,
    one_of,
    shuffled,
    small_tsp,
    tour_sketch,
    tour_text,
)
from dsraco.practice.question import (
    MapLeg,
    PracticeQuestion,
    SmallMap,
    WorkedStep,
    result_text,
)
from dsraco.problem.instance import Instance
from dsraco.solver import plain, plain_two_opt
from dsraco.solver.plain import Random, Routes


def length(random: Random) -> PracticeQuestion:
    instance = small_tsp(random, 5)
    (route,) = tour = any_tour(random, instance)
    d, total = instance.distances.astype(int).tolist(), round(plain.distance(instance, tour))
    in_order = round(plain.distance(instance, [sorted(route)]))
    order = ", ".join(str(node + 1) for node in (0, *route))
    return PracticeQuestion(
        f"An ant visits the cities in the order {order}. The table has the distances.\n\n"
        "**How long is its tour?**",
        total,
        {
            "you forgot the leg back to the first city.": total - d[route[-1]][0],
            "you forgot the first leg.": total - d[0][route[0]],
            "you visited the cities in the order of their numbers.": in_order,
        },
        [
            WorkedStep(f"A tour ends where it starts: {tour_text(tour)}."),
            WorkedStep(
                "Add its legs", " + ".join(str(d[i][j]) for i, j in plain.edges(tour)), total
            ),
        ],
        [tour_sketch("The cities", instance, tour)._replace(legs=[])],
        [tour_sketch("The tour", instance, tour)],
        d,
    )


def two_opt_gain(random: Random) -> PracticeQuestion:
    instance = small_tsp(random, 6)
    before = any_tour(random, instance)
    cycle = [0, *before[0]]
    move = plain_two_opt.first_move(instance, before[0], cycle, one_of(random, cycle))
    if move is None:
        return two_opt_gain(random)
    after = [plain_two_opt.starting_at(move[0], 0)[1:]]
    gain = round(plain.distance(instance, before) - plain.distance(instance, after))
    (a, b), (c, e) = _legs_only_in(before, after)
    d = instance.distances.astype(int).tolist()
    out, joined = d[a][b] + d[c][e], d[a][c] + d[b][e]
    old = tour_sketch("Before", instance, before, [{a, b}, {c, e}])
    return PracticeQuestion(
        f"The tour is {tour_text(before)}. 2-opt takes out the legs {_names((a, b), (c, e))}, and "
        "joins the two parts the other way.\n\n**How much shorter does the tour get?**",
        gain,
        {
            "you subtracted the wrong way round. A gain is old minus new.": -gain,
            "you joined the wrong ends. That gives two loops.": out - d[a][e] - d[b][c],
            "you forgot the two new legs.": out,
            "you gave the new length. The gain is the difference.": (
                round(plain.distance(instance, after))
            ),
        },
        [
            WorkedStep(f"Take out {_names((a, b), (c, e))}", f"{d[a][b]} + {d[c][e]}", out),
            WorkedStep(f"Put in {_names((a, c), (b, e))}", f"{d[a][c]} + {d[b][e]}", joined),
            WorkedStep("All other legs stay. The gain", f"{out} − {joined}", gain),
        ],
        [old],
        [old, tour_sketch("After", instance, after, [{a, c}, {b, e}])],
        d,
    )


def _legs_only_in(tour: Routes, other: Routes) -> list[tuple[int, int]]:
    shared = [set(leg) for leg in plain.edges(other)]
    return [leg for leg in plain.edges(tour) if set(leg) not in shared]


def _names(*legs: tuple[int, int]) -> str:
    return " and ".join(f"{i + 1}–{j + 1}" for i, j in legs)


def split(random: Random) -> PracticeQuestion:
    tour, capacity = shuffled(random, range(1, 9)), one_of(random, (10, 12, 15))
    places = dict(zip(tour, around_a_circle(random, len(tour)), strict=True))
    points = [(0.0, 0.0), *(places[customer] for customer in sorted(tour))]
    demands = [0, *(2 + random.below(capacity // 2) for _ in tour)]
    instance = Instance("practice", capacity, np.array(demands), np.array(points))
    routes = plain.split(instance, tour)

    def load(route: list[int]) -> int:
        return sum(demands[customer] for customer in route)

    steps = [
        WorkedStep(
            f"The route {'–'.join(map(str, (0, *route, 0)))} has the load",
            " + ".join(str(demands[customer]) for customer in route),
            load(route),
        )
        for route in routes
    ]
    names = ["0", *map(str, sorted(tour))]
    notes = {0: "depot"} | {customer: f"needs {demands[customer]}" for customer in tour}
    path = [MapLeg(i, j) for i, j in pairwise(tour)]
    legs = [MapLeg(i, j, route=k) for k, r in enumerate(routes) for i, j in plain.edges([r])]
    giant = SmallMap("The giant tour", points, names, path, notes)
    return PracticeQuestion(
        f"A vehicle holds {capacity}. The giant tour is **{result_text([tour])}**. In that order, "
        f"the customers need {', '.join(str(demands[customer]) for customer in tour)}.\n\n"
        "**Which routes does DSRACO's greedy split make?**",
        routes,
        {
            "you started a new route too early. A vehicle may be exactly full.": (
                plain.split(replace(instance, capacity=capacity - 1), tour)
            ),
            "you kept the customer who does not fit. That one starts the next route.": (
                _cut(tour, lambda route: load(route[:-1]) > capacity)
            ),
            "you did not count the first customer of a new route in its load.": (
                _cut(tour, lambda r: load(r if r[0] == tour[0] else r[1:]) > capacity)
            ),
            "you filled a vehicle with later customers. The order must stay.": (
                _first_fit(tour, lambda route: load(route) > capacity)
            ),
        },
        [
            WorkedStep(
                f"Start a new route when the next customer would bring the load over {capacity}."
            ),
            *steps,
        ],
        [giant],
        [giant, giant._replace(title="The routes", legs=legs)],
    )


def _cut(tour: Iterable[int], is_too_full: Callable[[list[int]], bool]) -> Routes:
    """A split with a wrong test of the load."""
    routes: Routes = [[]]
    for customer in tour:
        if is_too_full([*routes[-1], customer]):
            routes.append([])
        routes[-1].append(customer)
    return routes


def _first_fit(tour: Iterable[int], is_too_full: Callable[[list[int]], bool]) -> Routes:
    routes: Routes = []
    for customer in tour:
        if with_room := [route for route in routes if not is_too_full([*route, customer])]:
            with_room[0].append(customer)
        else:
            routes.append([customer])
    return routes
