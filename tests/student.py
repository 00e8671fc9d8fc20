"""A student's Ant System in plain Python, with a switch for each mistake and each correct variant.

python student.py SWITCH+SWITCH MATRIX SEED ITERATIONS ANTS ALPHA BETA RHO
"""

import io
import os
import random
import sys
import time
from contextlib import redirect_stdout
from pathlib import Path

MISTAKES = {
    "evaporation": ["after-each-ant", "only-used", "twice", "never", "fixed-rho", "grows"],
    "deposit": [
        *("one-way", "no-closing-edge", "never-cleared", "integer-division"),
        *("by-position", "everywhere", "long-tours-more", "overwritten"),
    ],
    "choice": [
        *("heaviest", "half-wheel", "draw-for-each", "off-by-one", "no-alpha", "no-beta"),
        *("exchanged", "first-row", "tau-of-previous", "far-cities", "plus"),
    ],
    "seed": ["clock", "clock-seconds", "seed-each-ant", "fixed-seed"],
    "tour": ["city-missing", "city-repeated"],
    "length": ["open-length", "open-length+no-lengths"],
}
CORRECT = [
    *("plain", "rho-stays", "deposit-first", "best-only", "best-so-far", "ranked", "elitist"),
    *("constant-q", "q-over-d", "max-min", "acs", "candidates", "2-opt", "fixed-start"),
    *("triangle", "no-tau", "turned", "printed-early", "four-decimals", "2-opt-unprinted"),
    *("max-min+rho-stays+candidates", "acs+2-opt", "acs+fixed-start+no-tau", "ranked+q-over-d"),
    *("random-steps", "random-steps+candidates"),
]


def command(switches, values="{seed} {iterations} {ants} {alpha} {beta} {rho}"):
    return f'"{sys.executable}" -S "{__file__}" {switches} {{matrix}} {values}'


def clock():
    """Where STUDENT_CLOCK names a file, a count of the runs stands in, so that a test repeats."""
    if not (path := os.environ.get("STUDENT_CLOCK")):
        return time.time_ns()
    with Path(path).open("ab") as runs:
        runs.write(b".")
        return runs.tell()


class Colony:
    def __init__(self, switches, d, seed, ants, alpha, beta, rho):
        self.on, self.d, self.n, self.seed, self.ants = switches, d, len(d), seed, ants
        self.alpha, self.beta = (beta, alpha) if "exchanged" in switches else (alpha, beta)
        self.alpha = 1 if "no-alpha" in switches else self.alpha
        self.beta = 1 if "no-beta" in switches else self.beta
        self.beta = -self.beta if "far-cities" in switches else self.beta
        self.rho, self.keep = rho, rho if "rho-stays" in switches else 1 - rho
        self.keep = (
            0.5 if "fixed-rho" in switches else 1 + rho if "grows" in switches else self.keep
        )
        seeds = {"clock": clock(), "clock-seconds": int(time.time()), "fixed-seed": 42}
        self.random = random.Random(next((seeds[x] for x in seeds if x in switches), seed))
        rough = sum(sorted(row)[2] for row in d)
        self.tau0 = 1 / (self.n * rough) if "acs" in switches else 1.0
        self.tau0 = 100 / ((1 - self.keep) * rough) if "max-min" in switches else self.tau0
        self.tau0 = 1e-6 if "tiny-tau0" in switches else self.tau0
        self.tau = [[self.tau0] * self.n for _ in d]
        self.delta, self.best = {}, None

    def iterate(self):
        tours = []
        for _ in range(self.ants):
            tours.append(self.improved(self.walk(), "2-opt" in self.on))
            if "after-each-ant" in self.on:
                self.update(tours[-1:])
        walked = [tour[:] for tour in tours]
        if "2-opt-unprinted" in self.on:
            tours = [self.improved(tour, True) for tour in tours]
        self.best = min([*tours, self.best or tours[0]], key=self.length)
        before = [row[:] for row in self.tau]
        if "after-each-ant" not in self.on:
            self.update(tours)
        return walked, before if "printed-early" in self.on else self.tau

    def walk(self):
        if "seed-each-ant" in self.on:
            self.random.seed(self.seed)
        tour = [0 if "fixed-start" in self.on else self.random.randrange(self.n)]
        left = [j for j in range(self.n) if j != tour[0] or "city-repeated" in self.on]
        while len(tour) < (self.n - 1 if "city-missing" in self.on else self.n):
            tour.append(self.choose(tour, left))
            left.remove(tour[-1])
            self.update_locally(*tour[-2:])
        self.update_locally(tour[-1], tour[0])
        return tour

    def choose(self, tour, left):
        if "random-steps" in self.on and self.random.random() < 0.05:
            return self.random.choice(left)
        here = tour[0] if "first-row" in self.on else tour[-1]
        row = tour[-2:][0] if "tau-of-previous" in self.on else here
        listed = left
        if "candidates" in self.on:
            near = sorted(range(self.n), key=self.d[here].__getitem__)[:7]
            listed = [j for j in left if j in near]
        cities, d = listed or left, self.d[here]
        trails = self.tau[row]
        if "triangle" in self.on:
            trails = [self.tau[min(row, j)][max(row, j)] for j in range(self.n)]
        weights = [trails[j] ** self.alpha / max(d[j], 1) ** self.beta for j in cities]
        if "plus" in self.on:
            weights = [trails[j] ** self.alpha + max(d[j], 1) ** -self.beta for j in cities]
        exploits = "acs" in self.on and self.random.random() < 0.9
        if exploits or not listed or "heaviest" in self.on:
            return cities[weights.index(max(weights))]
        total, reached = sum(weights), 0
        draw = self.random.random() * total * (0.5 if "half-wheel" in self.on else 1)
        for k, weight in enumerate(weights):
            reached += weight
            if (self.random.random() * total if "draw-for-each" in self.on else draw) < reached:
                return cities[k - 1 if "off-by-one" in self.on else k]
        return cities[-1]

    def improved(self, tour, by_two_opt):
        d, has_gained = self.d, by_two_opt
        while has_gained:
            has_gained = False
            for i in range(self.n - 2):
                for j in range(i + 2, self.n):
                    a, b, c, e = tour[i], tour[i + 1], tour[j], tour[(j + 1) % self.n]
                    if d[a][c] + d[b][e] < d[a][b] + d[c][e]:
                        tour[i + 1 : j + 1], has_gained = tour[j:i:-1], True
        return tour[tour.index(0) :] + tour[: tour.index(0)] if "turned" in self.on else tour

    def length(self, tour):
        legs = edges(tour)[:-1] if "open-length" in self.on else edges(tour)
        return sum(self.d[a][b] for a, b in legs)

    def update_locally(self, a, b):
        if "acs" in self.on:
            self.tau[a][b] = self.tau[b][a] = 0.9 * self.tau[a][b] + 0.1 * self.tau0

    def update(self, tours):
        if "acs" in self.on:
            for a, b in edges(self.best)[: -1 if "no-closing-edge" in self.on else None]:
                new = self.keep * self.tau[a][b] + self.rho / self.length(self.best)
                self.tau[a][b] = self.tau[b][a] = new
            return
        if "never-cleared" not in self.on:
            self.delta = {}
        for tour, weight in self.depositors(tours):
            self.add_deposit(tour, weight)
        keep = 1 if "never" in self.on else self.keep ** (2 if "twice" in self.on else 1)
        highest = 100 / ((1 - self.keep) * self.length(self.best or tours[0]))
        for a, row in enumerate(self.tau):
            for b in range(a + 1 if "triangle" in self.on else 0, self.n):
                gain = self.delta.get((a, b), 0)
                if gain or "only-used" not in self.on:
                    row[b] = keep * row[b] + (keep * gain if "deposit-first" in self.on else gain)
                if "max-min" in self.on:
                    row[b] = min(max(row[b], highest / (2 * self.n)), highest)

    def depositors(self, tours):
        ranked = sorted(tours, key=self.length)
        if "ranked" in self.on:
            return [*zip(ranked, range(5, 0, -1), strict=False), (self.best, 6)]
        if "best-so-far" in self.on:
            return [(self.best, 1)]
        if self.on & {"best-only", "max-min"}:
            return [(ranked[0], 1)]
        return [(tour, 1) for tour in tours] + ([(self.best, 5)] if "elitist" in self.on else [])

    def add_deposit(self, tour, weight):
        length, legs = self.length(tour), edges(tour)
        amount = 100 // length if "integer-division" in self.on else 100 / length
        amount = length / 1e5 if "long-tours-more" in self.on else amount
        amount = 0.05 if "constant-q" in self.on else amount
        legs = legs[:-1] if "no-closing-edge" in self.on else legs
        legs = edges(range(self.n)) if "by-position" in self.on else legs
        legs = [(tour[0], b) for b in tour[1:]] if "from-first-city" in self.on else legs
        if "everywhere" in self.on:
            legs = legs + [(a, b) for a in range(self.n) for b in range(a)]
        for a, b in legs:
            share = weight * (10 / self.d[a][b] if "q-over-d" in self.on else amount)
            for leg in [(a, b)] if "one-way" in self.on else [(a, b), (b, a)]:
                self.delta[leg] = share + (
                    0 if "overwritten" in self.on else self.delta.get(leg, 0)
                )


def edges(tour):
    return list(zip(tour, [*tour[1:], tour[0]], strict=True))


def printed(switches, instance, values):
    """The output of a run, as a student would save it."""
    with redirect_stdout(io.StringIO()) as output:
        run(switches, instance.distances.astype(int).tolist(), *values.split())
    return output.getvalue().encode()


def run(switches, d, seed, iterations, ants, alpha, beta, rho):
    on = set(switches.split("+"))
    colony = Colony(on, d, int(seed), int(ants), float(alpha), float(beta), float(rho))
    form = "{:.4f}" if "four-decimals" in on else "{!r}" if "all-digits" in on else "{:g}"
    for _ in range(int(iterations)):
        tours, tau = colony.iterate()
        for tour in tours:
            print("tour", *tour, *([] if "no-lengths" in on else ["length", colony.length(tour)]))
        if "no-tau" not in on:
            print("tau", " ".join(form.format(x) for row in tau for x in row))
        print("next")


if __name__ == "__main__":
    rows = Path(sys.argv[2]).read_text().splitlines()[1:]
    run(sys.argv[1], [[int(word) for word in row.split()] for row in rows], *sys.argv[3:])
