"""Dynamic space reduction (the first of the paper's two sections numbered 3.4)."""

import math

from dsraco.solver.params import Params


def space_reduction(n: int, progress: float, params: Params) -> int:
    """Eq. 6: SR = floor(n · e^(−10 · Iter/MI) + 3), where `progress` is Iter/MI.

    An ant chooses among the SR nearest unvisited customers.
    """
    return math.floor(n * math.exp(-params.sr_decay * progress) + params.sr_floor)
