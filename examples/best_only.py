"""A worked assignment: what if only the best solution so far lays pheromone?

    dsraco solve Ours-A-n45-k7 --plugin examples/best_only.py --algorithm best-only
    dsraco experiment examples/best_only.toml --plugin examples/best_only.py
    dsraco app --plugin examples/best_only.py

best_only.ipynb works through the same question in a notebook.
"""

from typing import Any

import numpy as np

import dsraco


def best_only(tau: np.ndarray, colony: Any) -> None:
    """Eq. 9 with one depositor. It edits tau in place, once an iteration."""
    tau *= 1 - colony.params.rho
    for a, b in colony.best.edges:
        tau[a, b] += 1 / colony.best.cost
        tau[b, a] = tau[a, b]


dsraco.register("best-only", base="aco", update=best_only)
