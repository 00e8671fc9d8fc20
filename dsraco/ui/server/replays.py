"""The server's answers when a player looks inside a run: an iteration's details, or its ants."""

import time
from collections.abc import Callable

from dsraco.charts import details
from dsraco.charts.ants import ants_of
from dsraco.charts.details import Detail
from dsraco.errors import failure_text
from dsraco.solver.replay.history import History
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.runtime.jit import interpreting
from dsraco.ui.server import warmup
from dsraco.ui.server.live_request import AntsRequest, DetailRequest
from dsraco.ui.server.playback import Viewing
from dsraco.ui.server.scheduler import SCHEDULER, CoreRequest, Interest, Need

_HEAD_START = 0.02  # seconds; most replays end sooner, and are not worth interrupting a run for
# The browser asks again for an answer that is pending.
_COMPILING = {"missing": "Compiling the inspector; this happens once.", "pending": True}
_NOT_YET = {"missing": "Waiting for the solver…", "pending": True}


def detail(viewing: Viewing, request: DetailRequest) -> Detail:
    def replay(history: History, clock: Clock) -> Detail:
        return _detail(history, request, clock)

    found = _scheduled(viewing, request.iteration, "ant" in request.wants, replay)
    if "missing" in found:
        found = dict.fromkeys(("ant", "leg", "trails"), found) | {"pending": "pending" in found}
    return {"request": request._asdict(), "iteration": request.iteration} | found


def ants(viewing: Viewing, request: AntsRequest) -> Detail:
    def replay(history: History, clock: Clock) -> Detail:
        followed = [] if request.follow is None else [request.follow]
        return ants_of(history, request.iteration, clock, followed)

    found = _scheduled(viewing, request.iteration, True, replay)
    return {"run": viewing.id, "iteration": request.iteration} | found


def _scheduled(
    viewing: Viewing, iteration: int, inspects: bool, replay: Callable[[History, Clock], Detail]
) -> Detail:
    """Rewinding builds ants again, so a long rewind takes turns on the cores as runs do."""
    run = viewing.run
    is_running, history = run.running, run.history
    if is_running and (not history.steps or (history.last and history.last.iteration < iteration)):
        return _NOT_YET
    if not history.steps:
        return {"missing": "This run ended before its first iteration."}
    can_interpret = warmup.can_interpret(run.instance, run.params)
    parts = warmup.kernels_for([run.params], inspects)
    is_ready = warmup.is_ready(parts, wait=0 if can_interpret else 0.3)
    if not (is_ready or can_interpret):
        return _COMPILING
    core = CoreRequest(SCHEDULER, Interest(viewing.owner, Need.REPLAY))
    core.turn_ends = time.monotonic() + _HEAD_START
    try:
        with SCHEDULER.holding(core, 0), interpreting(not is_ready):
            return replay(history, Clock(on_yield=core.take_turn))
    except Exception as error:
        return {"missing": failure_text(error, "Going back", "The run is kept.")}


def _detail(history: History, request: DetailRequest, clock: Clock) -> Detail:
    step, wants = history.step_at(request.iteration), request.wants
    found: Detail = {"iteration": step.iteration}
    if "ant" in wants:
        found["ant"] = details.ant(history, step, request.ant, clock)
    if "leg" in wants:
        ends = request.leg or step.elites[0].nodes[:2].tolist()
        i, j = (min(node, history.instance.n) for node in ends)
        found["leg"] = details.leg(history, step, i, j, clock)
    if "trails" in wants or "matrix" in wants:
        after = step.iteration - 1 if "ant" in wants else step.iteration  # what that ant saw
        found["trails"] = details.pheromone(history, after, "matrix" in wants, clock)
    if "elites" in wants:
        found["elites"] = details.elites(step)
    return found
