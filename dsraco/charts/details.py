"""A closer look at one iteration: its elites, its pheromone, one leg, one ant."""

from typing import Any

import numpy as np

from dsraco.charts import recorded
from dsraco.charts.decisions import DecisionWords
from dsraco.charts.legs import strongest_legs
from dsraco.problem.instance import Instance
from dsraco.problem.solution import with_ties
from dsraco.solver.algorithms import TRAIL_CUSTOMERS, Shows
from dsraco.solver.params import Params
from dsraco.solver.replay.history import History
from dsraco.solver.replay.inspector import Decision, agrees_with, replay_ant
from dsraco.solver.replay.update_record import record_update
from dsraco.solver.run import Run
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.steps import Step

ANT_CUSTOMERS = 300
MATRIX_SIDE = 128  # a larger matrix is shown in blocks
LISTED = 6  # candidates in an ant's table; two fewer where exploiting needs the room
_AS_THEY_ARE = ("here", "load", "length", "how", "q", "draw", "choice", "fits")  # of a decision

Detail = dict[str, Any]


def elites(step: Step) -> list[Detail]:
    return [
        {"cost": each.cost, "origin": each.origin, "ant": each.ant, "walk": each.nodes.tolist()}
        for each in step.elites[:15]
    ]


def pheromone(history: History, iteration: int, with_matrix: bool, clock: Clock) -> Detail:
    if reason := _no_trails_reason(history):
        return {"missing": reason}
    if not history.recording:
        run = history.run_at(iteration, clock)
        shown, tau = run.iteration, run.pheromone.tau
    elif kept := history.recording.tau.up_to(iteration):
        shown, tau = kept.popitem()
    else:
        return {"missing": recorded.no_tau_reason(history, history.recording)}
    legs, strongest = strongest_legs(history.instance, tau), float(tau.max())
    detail: Detail = {"iteration": shown, "legs": legs, "strongest": strongest}
    if with_matrix:
        edges = np.arange(0, len(tau), -(-len(tau) // MATRIX_SIDE))
        blocks = np.maximum.reduceat(np.maximum.reduceat(tau, edges), edges, axis=1)
        shares = (100 * blocks / (strongest or 1)).round().astype(int).tolist()
        detail |= {"nodes": edges.tolist(), "matrix": shares}
    return detail


def no_ants_reason(instance: Instance, params: Params) -> str:
    """Why no ant of a run can be shown, or ""."""
    if not params.shows(Shows.TOURS):
        return f"{params.entry.label} has no ants that build new tours. Try DSRACO."
    if instance.n > ANT_CUSTOMERS:
        return f"Ants can be followed on up to {ANT_CUSTOMERS} customers."
    return ""


def run_before(history: History, step: Step, clock: Clock) -> Run | str:
    """The run as a step's ants found it, or the reason why they cannot be built again."""
    if reason := no_ants_reason(history.instance, history.params):
        return reason
    if not history.params.shows(Shows.DECISIONS):
        return f"{history.params.entry.label} does not show the decisions of its ants."
    run = history.run_at(step.iteration - 1, clock)
    if run.iteration != step.iteration - 1:
        nearest = f"The nearest that works is iteration {run.iteration + 1:,}."
        return f"{_why_not_kept(history)} {nearest}"
    if not agrees_with(step, run):
        return "These ants cannot be built again: the run or its rules have changed."
    return run


def leg(history: History, step: Step, i: int, j: int, clock: Clock) -> Detail:
    """The pheromone update on one leg, term by term."""
    if reason := _no_trails_reason(history):
        return {"missing": reason}
    if history.recording:
        return recorded.leg(history, history.recording, step, i, j)
    run = history.run_at(step.iteration - 1, clock)
    if run.iteration != step.iteration - 1 or not (record := record_update(history, run, (i, j))):
        return {"missing": _why_not_kept(history)}
    return {"from": i, "to": j, "terms": [term._asdict() for term in record.terms]}


def ant(history: History, step: Step, number: int | None, clock: Clock) -> Detail:
    """Every decision of an ant; by default, of the one that led to the best elite."""
    params, n = history.params.at(step.iteration), history.instance.n
    run = run_before(history, step, clock)
    if isinstance(run, str):
        return {"missing": run}
    ants = params.colony_size(n)
    number = min(max(step.elites[0].ant if number is None else number, 0), ants - 1)
    replay = replay_ant(run, step.sr, number)
    # Local search or a kept solution may stand between the ant's tour and the operators.
    between = replay.variants[0].origin != replay.built.origin
    family = [replay.built, *replay.variants] if between else replay.variants
    costs = with_ties([each.cost for each in family])
    words = DecisionWords(history.instance, params)
    return {
        "number": number,
        "ants": ants,
        "alpha": params.alpha,
        "beta": params.beta,
        "q0": params.value("q0"),
        "eta": words.heuristic,
        "rounds": params.value("rounds"),
        "decisions": [
            _decision(each, LISTED - 2 if params.value("q0") else LISTED) | said
            for each, said in zip(replay.decisions, words.of(replay.decisions), strict=True)
        ],
        "family": [
            vars(each) | {"cost": costs[k], "parent": int(between and k > 1)}
            for k, each in enumerate(family)
        ],
    }


def _no_trails_reason(history: History) -> str:
    if not history.params.shows(Shows.PHEROMONE):
        return "This run has no pheromone."
    too_large = f"Pheromone is shown for up to {TRAIL_CUSTOMERS:,} customers."
    return "" if history.keeps_state else too_large


def _why_not_kept(history: History) -> str:
    if not history.rule_repeats:
        return (
            "The update rule gave another result when it was called again, so it keeps state, "
            "draws random numbers or has changed. Only stored pheromone is shown."
        )
    if history.is_live and not history.params.entry.repeats:
        return "This iteration's pheromone can be rebuilt when the run has ended."
    return recorded.TOO_LONG


def _decision(decision: Decision, most: int) -> Detail:
    p, chosen = decision.probability, decision.candidates == decision.choice
    listed = np.sort(np.argsort(-(p + chosen), kind="stable")[:most])
    columns = (decision.candidates, decision.tau, decision.eta, p, np.cumsum(p) - p)
    rows = zip(*(column[listed].tolist() for column in columns), strict=True)
    return {name: getattr(decision, name) for name in _AS_THEY_ARE} | {
        "logWeight": decision.log_weight,
        "logTotal": decision.log_total,
        "candidates": decision.candidates.tolist(),
        "rows": [dict(zip(("node", "tau", "eta", "p", "start"), r, strict=True)) for r in rows],
    }
