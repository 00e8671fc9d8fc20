"""Ant System for the travelling salesman problem. Fill in the four functions marked TODO.

Run it:    python aco.py matrix.txt 1 100 20 1 2 0.3 > output.txt
Check it:  dsraco diagnose --program "mine=python aco.py ARGUMENTS"
Watch it:  dsraco app --program "mine=python aco.py ARGUMENTS"

where ARGUMENTS is {matrix} {seed} {iterations} {ants} {alpha} {beta} {rho}
"""

import random
import sys
from pathlib import Path

Matrix = list[list[float]]


def choose(here: int, left: list[int], tau: Matrix, d: Matrix, alpha: float, beta: float) -> int:
    """Draw the next city j from `left`, with a chance in proportion to its weight.

    The weight is tau[here][j] to the power alpha, times 1 / d[here][j] to the power beta.
    Two cities may share a place, so count a distance of 0 as 0.5. Draw with random.random().
    """
    raise NotImplementedError("TODO 1: choose")


def tour_length(tour: list[int], d: Matrix) -> float:
    """The length of the round trip. `tour` has each city once."""
    raise NotImplementedError("TODO 2: tour_length")


def evaporate(tau: Matrix, rho: float) -> None:
    """Every leg loses the share rho of its pheromone."""
    raise NotImplementedError("TODO 3: evaporate")


def deposit(tau: Matrix, tour: list[int], length: float) -> None:
    """One ant lays 1 / length on each leg of its round trip."""
    raise NotImplementedError("TODO 4: deposit")


def build_tour(tau: Matrix, d: Matrix, alpha: float, beta: float) -> list[int]:
    left = list(range(len(d)))
    tour = [left.pop(random.randrange(len(d)))]
    while left:
        tour.append(choose(tour[-1], left, tau, d, alpha, beta))
        left.remove(tour[-1])
    return tour


def read_matrix(path: str) -> Matrix:
    """The file has the number of cities, and then a row of distances for each."""
    rows = Path(path).read_text().splitlines()[1:]
    return [[float(word) for word in row.split()] for row in rows]


def main() -> None:
    if len(sys.argv) != 8:
        sys.exit("Usage: python aco.py MATRIX SEED ITERATIONS ANTS ALPHA BETA RHO")
    d = read_matrix(sys.argv[1])
    seed, iterations, ants = (int(word) for word in sys.argv[2:5])
    alpha, beta, rho = (float(word) for word in sys.argv[5:8])
    random.seed(seed)
    first_trail = ants / sum(d[k - 1][k] for k in range(len(d)))  # about one iteration's deposit
    tau = [[first_trail] * len(d) for _ in d]

    for _ in range(iterations):
        tours = [build_tour(tau, d, alpha, beta) for _ in range(ants)]
        evaporate(tau, rho)
        for tour in tours:
            length = tour_length(tour, d)
            deposit(tau, tour, length)
            print("tour", *tour, "length", length)
        print("tau", " ".join(f"{value:.6g}" for row in tau for value in row))
        print("next", flush=True)


if __name__ == "__main__":
    main()
