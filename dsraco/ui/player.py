"""The server's half of the live player: it starts and stops runs, and feeds the browser.

The browser keeps the playhead and paces playback. It asks for frames while a run is going,
and each request reruns only this fragment.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from dsraco.charts import details
from dsraco.charts.scene import frames_of, scene_of
from dsraco.errors import InputError
from dsraco.experiments.plan import Setting
from dsraco.problem.instance import Instance
from dsraco.solver.estimate import LONG_SECONDS, duration_text, estimated_seconds
from dsraco.solver.history import History
from dsraco.solver.labels import WORDING, contrast, effective
from dsraco.solver.params import NAMES, Params
from dsraco.ui import bridge, warmup
from dsraco.ui.desk import Desk
from dsraco.ui.jobs import Run
from dsraco.ui.sessions import current_desk
from dsraco.ui.shell import guarded


@dataclass(frozen=True)
class Programme:
    """What a player's Start button would run, and how the player looks."""

    stage: str
    wanted: Callable[[Desk], tuple[Instance, Sequence[Params]]]
    shareable: bool = True
    labels: Sequence[str] = ()
    options: dict[str, Any] = field(default_factory=dict)  # passed on to assets/js/player.js


def labelled(settings: Sequence[Params], labels: Sequence[str] = ()) -> list[Setting]:
    return [Setting(*pair) for pair in zip(labels or contrast(settings), settings, strict=True)]


def shown_runs(desk: Desk, stage: str, instance: Instance) -> list[Run]:
    """The map follows the chosen instance; runs on another one wait out of sight."""
    return [run for run in desk.stage(stage).runs if run.instance == instance]


def is_quick(instance: Instance, settings: Sequence[Params]) -> bool:
    return sum(estimated_seconds(instance, params) for params in settings) <= LONG_SECONDS


@st.fragment
@guarded
def player(programme: Programme) -> None:
    desk, key = current_desk(), f"player-{programme.stage}"
    instance, wanted = programme.wanted(desk)
    message = bridge.receive(key)
    for command in message.commands:
        _obey(command, desk, programme)
    runs = shown_runs(desk, programme.stage, instance)
    settings = [run.params for run in runs] or list(wanted)
    scene_key = str(hash((instance, *settings, *(run.id for run in runs))))
    have = message.ask.get("have", {}) if message.ask.get("key") == scene_key else None
    changed = _changed(settings, wanted)
    data: dict[str, Any] = {
        "key": scene_key,
        "options": programme.options,
        "runs": [_feed(run, (have or {}).get(str(run.id), (0, 0))) for run in runs],
        "cue": desk.stage(programme.stage).cue,
        "stale": bool(changed),
        "notice": _notice(desk, programme, runs, changed),
        "watch": warmup.is_compiling(any(params.plus for params in wanted)),
    }
    if have is None:
        data["scene"] = scene_of(instance, labelled(settings, programme.labels))
        if programme.shareable:
            data["scene"]["share"] = _share(desk, instance, settings)
    elif (request := message.ask.get("detail")) and len(runs) == 1 and runs[0].history.steps:
        data["detail"] = _detail(runs[0].history, request)
    bridge.mount(key, "player", data, message)


def _obey(command: dict[str, Any], desk: Desk, programme: Programme) -> None:
    if command["name"] == "stop":
        desk.stage(programme.stage).stop()
    elif command["name"] == "start":
        try:
            desk.start(programme.stage, *programme.wanted(desk), command.get("cue"))
        except InputError:
            return  # the notice already says why
        st.rerun()  # the rest of the page has exports that depend on the run


def _feed(run: Run, have: Sequence[int]) -> dict[str, Any]:
    state = run.state  # read first: a run that is done here has all its frames below
    progress = run.history.last.progress if run.history.last else 0.0
    left = run.seconds_left(progress)
    return frames_of(run.history, *have) | {
        "id": run.id,
        "state": state,
        "delay": run.delay,
        "progress": progress,
        "left": duration_text(left) if left else "",
    }


def _notice(
    desk: Desk, programme: Programme, runs: list[Run], changed: str
) -> dict[str, str] | None:
    """The one thing that the user most needs to know."""
    instance, wanted = programme.wanted(desk)
    if not changed and (errors := [run.error for run in runs if run.error]):
        return {"kind": "error", "text": errors[0]}
    try:
        desk.check(instance, wanted)
    except InputError as error:
        return {"kind": "error", "text": str(error)}
    texts = []
    if changed:
        texts.append(f"The controls no longer match the run shown ({changed}). Start runs them.")
    elif not runs and (hidden := desk.stage(programme.stage).runs):
        texts.append(
            f"Your run on {hidden[0].instance.name} no longer matches the controls. "
            "It is kept until you press Start."
        )
    if (changed or not runs) and not is_quick(instance, wanted):
        seconds = sum(estimated_seconds(instance, params) for params in wanted)
        texts.append(
            f"This will take about {duration_text(seconds)}. "
            "Fewer ants or iterations, a time limit or DSRACO+ would be quicker."
        )
    if texts:
        return {"kind": "warning", "text": " ".join(texts)}
    if not runs and warmup.is_compiling(any(params.plus for params in wanted)):
        return {"kind": "info", "text": "Compiling the solver, once. You can press Start already."}
    return None


def _changed(shown: Sequence[Params], wanted: Sequence[Params]) -> str:
    if len(shown) != len(wanted):
        return "the number of settings"
    pairs = list(zip(shown, wanted, strict=True))
    names = [n for n in NAMES if any(getattr(a, n) != getattr(b, n) for a, b in pairs)]
    names = [n for n in names if any(effective(a, n) != effective(b, n) for a, b in pairs)]
    return ", ".join(WORDING[name].short for name in names[:4]) + ", …" * (len(names) > 4)


def _share(desk: Desk, instance: Instance, settings: Sequence[Params]) -> dict[str, Any]:
    query = desk.link(instance, settings)
    if query is None:
        caveat = "This instance is too large for a link. Share the run file from Export, below."
    elif any(params.time_limit for params in settings):
        caveat = (
            "A run with a time limit differs from one machine to the next; a run file does not."
        )
    else:
        caveat = ""
    return {"query": query, "caveat": caveat}


def _detail(history: History, request: dict[str, Any]) -> dict[str, Any]:
    step, wants = history.step_at(int(request["iteration"])), request["wants"]
    detail: dict[str, Any] = {"request": request, "iteration": step.iteration}
    if "ant" in wants:
        detail["ant"] = details.ant(history, step, request.get("ant"))
    if "leg" in wants:
        ends = request.get("leg") or step.elites[0].nodes[:2].tolist()
        i, j = (min(max(int(node), 0), history.instance.n) for node in ends)
        detail["leg"] = details.leg(history, step, i, j)
    if "trails" in wants or "matrix" in wants:
        detail["trails"] = details.pheromone(history, step.iteration, "matrix" in wants)
    if "elites" in wants:
        detail["elites"] = details.elites(step)
    return detail
