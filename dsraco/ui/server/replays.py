"""The server's answers when a player looks inside a run: an iteration's details, or its ants."""

import threading
from collections.abc import Callable
from typing import Any

from dsraco.charts import details
from dsraco.charts.ants import ants_of
from dsraco.charts.details import Detail
from dsraco.solver.replay.history import History
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.runtime.jit import interpreting
from dsraco.ui.server import warmup
from dsraco.ui.server.jobs import Run
from dsraco.ui.server.scheduler import SCHEDULER, CoreRequest

_COMPILING = {"missing": "Compiling the inspector; this happens once.", "pending": True}


def detail(run: Run, request: dict[str, Any]) -> Detail:
    inspects = "ant" in request.get("wants", ())
    if found := _scheduled(run, inspects, lambda clock: _detail(run.history, request, clock)):
        return found
    parts = dict.fromkeys(("ant", "leg", "trails"), _COMPILING)
    return {"request": request, "iteration": request.get("iteration")} | parts


def ants(run: Run, request: dict[str, Any]) -> Detail:
    """The request names an iteration, and perhaps an ant to follow."""
    iteration, followed = int(request["iteration"]), [request.get("follow", -1)]
    found = _scheduled(run, True, lambda clock: ants_of(run.history, iteration, clock, followed))
    return {"run": run.id, "iteration": iteration} | (found or _COMPILING)


def _scheduled(run: Run, inspects: bool, replay: Callable[[Clock], Detail]) -> Detail | None:
    """Rewinding builds ants again, so it takes turns on the cores as runs do.

    None if it has to wait for the compiler.
    """
    can_interpret = warmup.can_interpret(run.instance, run.params)
    parts = warmup.parts_for([run.params], inspects)
    is_ready = warmup.is_ready(parts, wait=0 if can_interpret else 0.3)
    if not (is_ready or can_interpret):
        return None
    core = CoreRequest(SCHEDULER, run.owner, threading.Event(), urgent=True)
    with SCHEDULER.admitted(core, 0), interpreting(not is_ready):
        return replay(Clock(on_yield=core.take_turn))


def _detail(history: History, request: dict[str, Any], clock: Clock) -> Detail:
    step, wants = history.step_at(int(request["iteration"])), request["wants"]
    found: Detail = {"request": request, "iteration": step.iteration}
    if "ant" in wants:
        found["ant"] = details.ant(history, step, request.get("ant"), clock)
    if "leg" in wants:
        ends = request.get("leg") or step.elites[0].nodes[:2].tolist()
        i, j = (min(max(int(node), 0), history.instance.n) for node in ends)
        found["leg"] = details.leg(history, step, i, j, clock)
    if "trails" in wants or "matrix" in wants:
        after = step.iteration - ("ant" in wants)  # an ant is shown with the trails that it saw
        found["trails"] = details.pheromone(history, after, "matrix" in wants, clock)
    if "elites" in wants:
        found["elites"] = details.elites(step)
    return found
