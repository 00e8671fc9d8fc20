"""One ant, built again by the kernel that built it, with all its numbers."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from dsraco.solver.aco.colony import AntColony
from dsraco.solver.aco.construction import HOW_CHOSEN, DecisionLog, new_decision_log
from dsraco.solver.aco.split import write_walk
from dsraco.solver.algorithms import Shows, find
from dsraco.solver.params import Params
from dsraco.solver.run import TOY, Run, data_for
from dsraco.solver.steps import Step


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
    log = new_decision_log(run.n, ant)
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
    if best.ant >= run.params.colony_size(run.n):  # a damaged run file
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


@cache
def load_inspector(algorithm: str) -> None:
    """Compile a built-in algorithm's kernel that logs decisions, or load it from disk."""
    params = Params(algorithm=find(algorithm).built_in.name)
    if params.shows(Shows.DECISIONS):
        replay_ant(Run(data_for(TOY, params), params), 3, 0)


def _decision(log: DecisionLog, row: int, tau0: float) -> Decision:
    entry = log.decisions[row]
    candidates = log.candidates[row, : entry["count"]].copy()
    tau, eta, wheel = log.terms[row, : entry["count"]].T.copy()
    weights, log_divisor = np.diff(wheel, prepend=0), entry["log_divisor"] / math.log(10)
    return Decision(
        **{name: entry[name].item() for name in ("here", "load", "length", "q", "draw", "fits")},
        candidates=candidates,
        tau=tau,
        eta=eta,
        probability=weights / wheel[-1],
        log_weight=math.log10(weights[candidates == entry["chosen"]][0]) + float(log_divisor),
        log_total=math.log10(wheel[-1]) + float(log_divisor),
        how=HOW_CHOSEN[entry["how"]],
        choice=int(entry["chosen"]),
        local_update=(float(entry["tau_before"]), tau0, float(entry["tau_after"])),
    )
