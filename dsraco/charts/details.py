"""A closer look at one iteration: its elites, its pheromone, one leg, one ant."""

from typing import Any

import numpy as np

from dsraco.solver.history import TRAIL_CUSTOMERS, History
from dsraco.solver.inspection import Decision, passes, replay_ant
from dsraco.solver.steps import Step

ANT_CUSTOMERS = 300
MATRIX_SIDE = 128  # a larger matrix is shown in blocks
LISTED = 6  # candidates in an ant's table
_NOT_KEPT = "This run is too long or too large to keep the pheromone of every iteration."

Detail = dict[str, Any]


def elites(step: Step) -> list[Detail]:
    return [
        {"cost": each.cost, "origin": each.origin, "ant": each.ant, "walk": each.nodes.tolist()}
        for each in step.elites[:15]
    ]


def pheromone(history: History, iteration: int, with_matrix: bool) -> Detail:
    """The strongest legs. Strength is a leg's lead over the faintest, as a share of the top."""
    if history.instance.n > TRAIL_CUSTOMERS:
        return {"missing": f"Pheromone is shown for up to {TRAIL_CUSTOMERS:,} customers."}
    reached, trails = history.trails_at(iteration)
    tau, strongest = trails.tau, float(trails.tau.max())
    strength = (tau - tau.min()) / strongest
    if history.instance.symmetric:
        strength = np.triu(strength)
    flat = np.flatnonzero(strength > 0.001)
    flat = flat[np.argsort(-strength.flat[flat])[: 4 * len(tau)]]
    starts, ends = np.unravel_index(flat, tau.shape)
    legs = zip(starts.tolist(), ends.tolist(), strength.flat[flat].round(3).tolist(), strict=True)
    detail: Detail = {"iteration": reached, "legs": list(legs), "strongest": strongest}
    if with_matrix:
        edges = np.arange(0, len(tau), -(-len(tau) // MATRIX_SIDE))
        blocks = np.maximum.reduceat(np.maximum.reduceat(tau, edges), edges, axis=1)
        shares = (100 * blocks / strongest).round().astype(int).tolist()
        detail |= {"nodes": edges.tolist(), "matrix": shares}
    return detail


def leg(history: History, step: Step, i: int, j: int) -> Detail:
    """Eq. 9 on one leg."""
    if history.instance.n > TRAIL_CUSTOMERS:
        return {"missing": _NOT_KEPT}
    (start, before), (end, after) = (history.trails_at(step.iteration - k) for k in (1, 0))
    if (start, end) != (step.iteration - 1, step.iteration):
        return {"missing": _NOT_KEPT}
    params, symmetric = history.params, history.instance.symmetric
    depositors = [
        {"elite": place, "cost": elite.cost}
        for place, elite in enumerate(step.elites if params.uses("elitism") else ())
        for _ in range(passes(elite, i, j, symmetric))
    ]
    old, new = float(before.tau[i, j]), float(after.tau[i, j])
    left = max(old * (1 - params.rho), before.floor)
    detail = {"from": i, "to": j, "before": old, "left": left, "after": new, "rho": params.rho}
    floored = left > old * (1 - params.rho)
    return detail | {"q": before.q, "depositors": depositors, "floored": floored}


def ant(history: History, step: Step, number: int | None) -> Detail:
    """Every decision of an ant; by default, of the one that led to the best elite."""
    params, n = history.params, history.instance.n
    if params.plus:
        return {"missing": "DSRACO+ has no operators, and its ants only rewire. Try DSRACO."}
    if n > ANT_CUSTOMERS:
        return {"missing": f"Ants can be followed on up to {ANT_CUSTOMERS} customers."}
    reached, trails = history.trails_at(step.iteration - 1)
    if reached != step.iteration - 1:
        return {"missing": f"{_NOT_KEPT} The nearest that works is iteration {reached + 1:,}."}
    ants = params.colony_size(n)
    number = min(max(step.elites[0].ant if number is None else number, 0), ants - 1)
    replay = replay_ant(trails, step.iteration, step.sr, number)
    return {
        "number": number,
        "ants": ants,
        "alpha": params.alpha,
        "beta": params.beta,
        "rounds": params.rounds,
        "decisions": [_decision(each) for each in replay.decisions],
        "family": [vars(member) for member in replay.family],
    }


def _decision(decision: Decision) -> Detail:
    p, chosen = decision.probability, decision.candidates == decision.choice
    listed = np.sort(np.argsort(-(p + chosen), kind="stable")[:LISTED])
    columns = (decision.candidates, decision.tau, decision.eta, p, np.cumsum(p) - p)
    rows = zip(*(column[listed].tolist() for column in columns), strict=True)
    return {
        "here": decision.here,
        "load": decision.load,
        "draw": decision.draw,
        "choice": decision.choice,
        "fits": decision.fits,
        "candidates": decision.candidates.tolist(),
        "rows": [dict(zip(("node", "tau", "eta", "p", "start"), r, strict=True)) for r in rows],
    }
