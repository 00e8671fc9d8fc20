"""One ant, or one edge's update, done again by the kernels that did it, with all their numbers."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from dsraco.solver.aco.colony import AntColony
from dsraco.solver.aco.construction import (
    DRAWN,
    EXPLOITED,
    NONE_LEFT,
    DecisionLog,
    new_decision_log,
)
from dsraco.solver.aco.pheromone import EdgeUpdateLog, UpdateTerm
from dsraco.solver.aco.split import write_walk
from dsraco.solver.params import Params
from dsraco.solver.replay.history import History
from dsraco.solver.run import TOY, Run, data_for
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.steps import Step

_HOW = {DRAWN: "drawn", EXPLOITED: "exploited", NONE_LEFT: "none left"}


@dataclass(frozen=True)
class Decision:
    """One choice of an ant: eq. 8, and the draw."""

    here: int
    load: float
    length: float  # of the route so far, with its service times; only under a route-length limit
    candidates: np.ndarray  # F, nearest first; the three arrays below follow its order
    tau: np.ndarray
    eta: np.ndarray
    probability: np.ndarray
    log_weight: float  # log10 of the chosen one's τ^α · η^β, which may lie beyond a float's range
    log_total: float  # and of the sum over F
    how: str  # "drawn"; or the best was taken, as "exploited" or with "none left" on the list
    q: float  # the random number that decided between drawing and exploiting, if q₀ > 0
    draw: float
    choice: int
    fits: bool  # if not, the ant goes back to the depot and the customer stays unvisited
    local_update: tuple[float, float, float]  # if ξ > 0: τ on the edge crossed, τ₀, and the new τ


@dataclass(frozen=True)
class AntSolution:
    """An ant's own solution, or a neighbour that an operator made from it."""

    origin: str
    walk: list[int]
    cost: float


@dataclass(frozen=True)
class AntReplay:
    decisions: list[Decision]
    built: AntSolution  # what those decisions gave
    variants: list[AntSolution]  # the ant's own first, which may be better than `built`


def replay_ant(run: Run, sr: int, ant: int) -> AntReplay:
    """Build one ant of the run's next iteration. The run itself does not advance."""
    log = new_decision_log(len(run.data.demand) - 1, ant)
    variants = _build(run, sr, ant, log)
    rows = np.flatnonzero(log.decisions["count"]).tolist()
    decisions = [_decision(log, row, run.pheromone.tau0) for row in rows]
    cycle = [decisions[0].here, *(each.choice if each.fits else 0 for each in decisions)]
    walk = cycle[cycle.index(0) :] + cycle[: cycle.index(0) + 1]
    built = AntSolution("ant", walk, sum(run.data.distance[walk[:-1], walk[1:]].tolist()))
    return AntReplay(decisions, built, variants)


def agrees_with(step: Step, run: Run) -> bool:
    """Whether the run, built again, gives the best solution that the next step recorded."""
    best = step.elites[0]
    if best.ant >= run.params.colony_size(len(run.data.demand) - 1):  # a damaged run file
        return False
    return any(v.walk == best.nodes.tolist() for v in _build(run, step.sr, best.ant, None))


def _build(run: Run, sr: int, ant: int, log: DecisionLog | None) -> list[AntSolution]:
    colony = run.search
    assert isinstance(colony, AntColony)
    batch, row = colony.rebuild(run.iteration + 1, sr, ant, log)
    variants, walk = [], np.zeros(2 * colony.n + 1, batch.tours.dtype)
    for k, name in enumerate(colony.variant_names):
        length = write_walk(batch.tours[row, k], batch.route_starts[row, k], walk)
        variants.append(AntSolution(name, walk[:length].tolist(), float(batch.costs[row, k])))
    return variants


def trace_edge(
    history: History, iteration: int, edge: tuple[int, int], clock: Clock
) -> list[UpdateTerm]:
    """The terms of one iteration's update on one edge; empty if that cannot be rebuilt."""
    run = history.run_at(iteration - 1, clock)
    if run.iteration != iteration - 1:
        return []
    pheromone = run.pheromone
    trace = pheromone.trace = EdgeUpdateLog(edge)
    if not run.rule.REPEATABLE:  # a user's rule has no terms, so show only τ before and after
        after = history.run_at(iteration, clock)
        if after.iteration != iteration:
            return []
        if run.algorithm.search.changes_trails(run.params):
            run.search.build(iteration, history.step_at(iteration).sr)
        pheromone.note("Your rule", "It was given τ = {}", pheromone.traced())
        pheromone.tau[edge] = after.pheromone.tau[edge]
    elif not (history.can_repeat_next(run) and history.repeat_next(run)):
        return []
    pheromone.note(f"τ after {iteration:,}", "{}", pheromone.traced())
    return trace.terms


@cache
def load_inspector(algorithm: str) -> None:
    """Compile a built-in algorithm's kernel that logs decisions, or load it from disk."""
    params = Params(algorithm=algorithm)
    if params.entry.search.BUILDS_COLONY:
        replay_ant(Run(data_for(TOY, params), params), 3, 0)


def _decision(log: DecisionLog, row: int, tau0: float) -> Decision:
    entry = log.decisions[row]
    candidates = log.candidates[row, : entry["count"]].copy()
    tau, eta, wheel = log.terms[row, : entry["count"]].T.copy()
    weights, log_divisor = np.diff(wheel, prepend=0), entry["log_divisor"] / math.log(10)
    return Decision(
        here=int(entry["here"]),
        load=float(entry["load"]),
        length=float(entry["length"]),
        candidates=candidates,
        tau=tau,
        eta=eta,
        probability=weights / wheel[-1],
        log_weight=math.log10(weights[candidates == entry["chosen"]][0]) + float(log_divisor),
        log_total=math.log10(wheel[-1]) + float(log_divisor),
        how=_HOW[int(entry["how"])],
        q=float(entry["q"]),
        draw=float(entry["draw"]),
        choice=int(entry["chosen"]),
        fits=bool(entry["fits"]),
        local_update=(float(entry["tau_before"]), tau0, float(entry["tau_after"])),
    )
