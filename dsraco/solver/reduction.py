"""Dynamic space reduction (§3.4)."""

import math

from dsraco.solver.params import Params

PLUS_WIDEST = 100  # DSRACO+ starts from at most this many candidates, whatever n is


def space_reduction(n: int, progress: float, params: Params) -> int:
    """Eq. 6: SR = floor(n · e^(−10 · Iter/MI) + 3), where `progress` is Iter/MI.

    An ant chooses among the SR nearest unvisited customers; with reduction off, among all n.
    """
    if not params.uses("reduction"):
        return n
    if params.plus:
        n = min(n, PLUS_WIDEST)
    return math.floor(n * math.exp(-params.sr_decay * progress) + params.sr_floor)
