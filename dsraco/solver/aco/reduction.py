"""Dynamic space reduction (the first of the paper's two sections numbered 3.4)."""

import math

from dsraco.solver.parameters import BaseParams


def space_reduction(n: int, progress: float, params: BaseParams) -> int:
    """Eq. 6: SR = floor(n · e^(−10 · Iter/MI) + 3), where `progress` is Iter/MI.

    An ant chooses among the SR nearest unvisited customers. The other schedules replace the
    exponential by 1 − Iter/MI, or by 0.
    """
    shares = {"paper": math.exp(-params.sr_decay * progress), "linear": 1 - progress, "constant": 0}
    return math.floor(n * shares[params.sr_schedule] + params.sr_floor)
