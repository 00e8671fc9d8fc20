"""A closer look at one iteration: its elites, its pheromone, one leg, one ant."""

from typing import Any

import numpy as np

from dsraco.problem.solution import with_ties
from dsraco.solver.crew import Crew
from dsraco.solver.history import TRAIL_CUSTOMERS, History
from dsraco.solver.inspection import Decision, passes, replay_ant
from dsraco.solver.steps import Step
from dsraco.solver.trails import Trails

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


def pheromone(history: History, iteration: int, with_matrix: bool, crew: Crew) -> Detail:
    """The strongest legs. Strength is a leg's lead over the faintest, as a share of the top."""
    if history.instance.n > TRAIL_CUSTOMERS:
        return {"missing": f"Pheromone is shown for up to {TRAIL_CUSTOMERS:,} customers."}
    reached, trails = history.trails_at(iteration, crew)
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


def leg(history: History, step: Step, i: int, j: int, crew: Crew) -> Detail:
    """Eq. 9 on one leg."""
    if history.instance.n > TRAIL_CUSTOMERS:
        return {"missing": _NOT_KEPT}
    update = history.update_at(step.iteration, crew)
    if update is None:
        return {"missing": _NOT_KEPT}
    params, symmetric = history.params, history.instance.symmetric
    depositors = [
        {"elite": place, "cost": elite.cost}
        for place, elite in enumerate(step.elites if params.uses("elitism") else ())
        for _ in range(passes(elite, i, j, symmetric))
    ]
    terms = {name: float(matrix[i, j]) for name, matrix in update._asdict().items()}
    rule = Trails(history.network, params)
    floored = terms["evaporated"] == rule.floor > terms["before"] * (1 - params.rho)
    detail = {"from": i, "to": j, "rho": params.rho, "q": rule.q, "floored": floored}
    return detail | terms | {"depositors": depositors}


def ant(history: History, step: Step, number: int | None, crew: Crew) -> Detail:
    """Every decision of an ant; by default, of the one that led to the best elite."""
    params, n = history.params, history.instance.n
    if params.plus:
        return {"missing": "DSRACO+ has no operators, and its ants only rewire. Try DSRACO."}
    if n > ANT_CUSTOMERS:
        return {"missing": f"Ants can be followed on up to {ANT_CUSTOMERS} customers."}
    reached, trails = history.trails_at(step.iteration - 1, crew)
    if reached != step.iteration - 1:
        return {"missing": f"{_NOT_KEPT} The nearest that works is iteration {reached + 1:,}."}
    ants = params.colony_size(n)
    number = min(max(step.elites[0].ant if number is None else number, 0), ants - 1)
    replay = replay_ant(trails, step.iteration, step.sr, number)
    costs = with_ties([member.cost for member in replay.family])
    return {
        "number": number,
        "ants": ants,
        "alpha": params.alpha,
        "beta": params.beta,
        "rounds": params.rounds,
        "decisions": [_decision(each) for each in replay.decisions],
        "family": [vars(m) | {"cost": cost} for m, cost in zip(replay.family, costs, strict=True)],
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
        "logWeight": decision.log_weight,
        "logTotal": decision.log_total,
        "candidates": decision.candidates.tolist(),
        "rows": [dict(zip(("node", "tau", "eta", "p", "start"), r, strict=True)) for r in rows],
    }
