"""Questions on how an ant chooses: the probabilities, the wheel, and space reduction."""

import copy
import math
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from dsraco.practice.draws import at_angle, one_of, shuffled
from dsraco.practice.question import (
    MapLeg,
    PracticeQuestion,
    Result,
    Schedule,
    SmallMap,
    Wheel,
    WorkedStep,
    result_text,
)
from dsraco.problem.instance import Instance
from dsraco.solver import plain
from dsraco.solver.params import Params
from dsraco.solver.plain import Matrix, Random

_POWERS = "⁰¹²³"
_NEAREST_TO_A_BORDER = 0.01  # so that rounding the draw cannot change the answer


def choice(random: Random) -> PracticeQuestion:
    """The ant stands at node 0. One of the four other nodes is visited already."""
    d = [0, *shuffled(random, (4, 5, 6, 8, 10))[:4]]
    points = [at_angle(math.pi / 2 * (k + 0.3 + 0.4 * random.uniform()), d[k]) for k in range(5)]
    trails = [0.0, *shuffled(random, (1.0, 2.0, 3.0, 4.0, 5.0))[:4]]
    asked, *others, visited = shuffled(random, range(1, 5))
    options = sorted([asked, *others])
    params = Params(alpha=one_of(random, (1, 1, 2)), beta=one_of(random, (1, 2, 2, 3)))
    alpha, beta = int(params.alpha), int(params.beta)
    tau, eta = [trails], plain.heuristic(Instance.tsp("practice", np.array(points)), params)

    def chance(among: list[int] = options, nearness: Matrix = eta, **powers: Any) -> float:
        chances = plain.probabilities(tau, nearness, 0, among, params.changed(**powers))
        return chances[among.index(asked)]

    weights = dict(zip(options, plain.weights(tau, eta, 0, options, params), strict=True))
    total, a, b = sum(weights.values()), _POWERS[alpha], _POWERS[beta]
    steps = [
        WorkedStep(f"City {j + 1} has the weight", f"{trails[j]:g}{a} × (1/{d[j]}){b}", w)
        for j, w in weights.items()
    ]
    steps += [
        WorkedStep("Add them up", " + ".join(map(result_text, weights.values())), total),
        WorkedStep("Divide", f"{result_text(weights[asked])} / {result_text(total)}", chance()),
    ]
    legs = [MapLeg(0, j, j == asked, width=1.5 * trails[j]) for j in range(1, 5)]
    notes = {j: f"d = {d[j]}, τ = {trails[j]:g}" for j in range(1, 5)}
    notes[visited] += "\nvisited"
    sketch = SmallMap("The ant is at city 1", points, list("12345"), legs, notes)
    solved = notes | {j: f"{notes[j]}\np = {w / total:.2f}" for j, w in weights.items()}
    facts = "\n".join(f"- City {j + 1}: d = {d[j]}, τ = {trails[j]:g}" for j in range(1, 5))
    return PracticeQuestion(
        f"An ant is at city 1, and has visited city {visited + 1}. It has α = {alpha} and "
        f"β = {beta}.\n\n{facts}\n\n**What is the probability that it goes to city {asked + 1}?**",
        chance(),
        {
            "you used the distance d. Nearness is 1/d.": chance(nearness=[list(map(float, d))]),
            "you left out the powers α and β.": chance(alpha=1, beta=1),
            "you swapped α and β.": chance(alpha=beta, beta=alpha),
            "you left out the pheromone.": chance(alpha=0),
            "you left out the distances.": chance(beta=0),
            "you counted the visited city. It is no candidate.": chance([*options, visited]),
            "you gave the weight. Divide it by the sum of all weights.": weights[asked],
        },
        steps,
        [sketch],
        [sketch._replace(notes=solved)],
    )


def spin(random: Random) -> PracticeQuestion:
    cities = sorted(shuffled(random, range(2, 10))[:5])
    cuts = [0, *sorted(shuffled(random, range(8, 96, 7))[:4]), 100]
    chances = [(end - start) / 100 for start, end in pairwise(cuts)]
    ends, draw = list(accumulate(chances)), copy.copy(random).uniform()
    chosen = plain.roulette_select(cities, chances, random)  # it makes that same draw
    if min(abs(draw - border) for border in (0, *ends)) < _NEAREST_TO_A_BORDER:
        return spin(random)
    k = cities.index(chosen)
    slips: dict[str, Result] = {
        "you took the likeliest city. The draw decides.": cities[chances.index(max(chances))],
        "you stopped one city too early. Take the first sum above the draw.": cities[max(k - 1, 0)],
        "you went one city too far. Take the first sum above the draw.": cities[min(k + 1, 4)],
    }
    steps = [
        WorkedStep(f"City {cities[m]} ends at", f"{ends[m - 1]:.2f} + {chances[m]:.2f}", ends[m])
        for m in range(1, k + 1)
    ]
    wheel = Wheel("Each candidate has a slice", list(map(str, cities)), chances)
    facts = "\n".join(f"- City {j}: p = {p:.2f}" for j, p in zip(cities, chances, strict=True))
    return PracticeQuestion(
        f"These candidates share the range from 0 to 1, in this order:\n\n{facts}\n\n"
        f"The ant draws the number {draw:.3f}. **Which city does it choose?**",
        chosen,
        slips,
        [
            WorkedStep(f"The slice of city {cities[0]} goes from 0 to {ends[0]:.2f}."),
            *steps,
            WorkedStep(f"That is the first end above {draw:.3f}. So the ant takes city {chosen}."),
        ],
        [wheel],
        [wheel._replace(draw=draw)],
    )


def reduction(random: Random) -> PracticeQuestion:
    n, last = 20 + random.below(81), one_of(random, (100, 200, 500, 1500))
    iteration = last * (3 + random.below(25)) // 100

    params = Params()
    sizes = [plain.space_reduction(n, k, last, params) for k in range(1, last + 1)]

    def sr(**constants: Any) -> int:
        return plain.space_reduction(n, iteration, last, Params(**constants))

    power, floor = -10 * iteration / last, params.sr_floor
    schedule = Schedule("SR shrinks in a run", sizes, iteration)
    return PracticeQuestion(
        f"An instance has n = {n} customers, and the run has MI = {last} iterations. The "
        f"constants are the paper's, 10 and 3.\n\n**What is SR in iteration {iteration}?**",
        sr(),
        {
            "you rounded up. The brackets ⌊ ⌋ round down.": sr() + 1,
            "you forgot to add the 3.": sr() - floor,
            "you left out the 10 in the power.": sr(sr_decay=1),
            "you took a power of 10. The base is e = 2.718…": sr(sr_decay=10 * math.log(10)),
        },
        [
            WorkedStep("The power", f"−10 × {iteration} / {last}", power),
            WorkedStep("Shrink n", f"{n} × e^({result_text(power)})", n * math.exp(power)),
            WorkedStep("Add 3, and round down", f"⌊{n * math.exp(power):.3f} + {floor}⌋", sr()),
        ],
        [schedule],
        [schedule._replace(shows_values=True)],
    )
