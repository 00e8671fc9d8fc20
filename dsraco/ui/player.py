"""The server's half of the live player: it starts and stops runs, and feeds the browser.

The browser keeps the playhead and paces playback. It asks for frames while a run is going,
and each request reruns only this fragment.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from dsraco.charts.scene import frames_of, scene_of
from dsraco.errors import InputError
from dsraco.experiments.plan import Setting
from dsraco.problem.instance import Instance
from dsraco.solver.estimate import duration_text, estimated_seconds, is_quick
from dsraco.solver.labels import contrast, differences
from dsraco.solver.params import NAMES, PARAMETERS, Params
from dsraco.ui import component
from dsraco.ui.binding import bindings, take_edits
from dsraco.ui.server import replays, warmup
from dsraco.ui.server.jobs import Run
from dsraco.ui.server.scheduler import SCHEDULER
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import current_session
from dsraco.ui.shell import guarded


@dataclass(frozen=True)
class PlayerSpec:
    """What a player's Start button would run, and how the player looks."""

    name: str
    wanted: Callable[[Session], tuple[Instance, Sequence[Params]]]
    shareable: bool = True  # whether it has a link and exports
    labels: Sequence[str] = ()
    options: dict[str, Any] = field(default_factory=dict)  # passed on to assets/js/player.js


def labelled(settings: Sequence[Params], labels: Sequence[str] = ()) -> list[Setting]:
    return [Setting(*pair) for pair in zip(labels or contrast(settings), settings, strict=True)]


def shown_runs(session: Session, name: str, instance: Instance) -> list[Run]:
    """The map follows the chosen instance; runs on another one are kept but not shown."""
    return [run for run in session.playback(name).runs if run.instance == instance]


@st.fragment(key="player")
@guarded
def player(spec: PlayerSpec) -> None:
    session, key = current_session(), f"player-{spec.name}"
    instance, wanted = spec.wanted(session)
    message = component.receive(key)
    for command in message.commands:
        _handle(command, session, spec)
    runs = shown_runs(session, spec.name, instance)
    settings = [run.params for run in runs] or list(wanted)
    scene_key = str(hash((instance, *settings, *(run.id for run in runs))))
    have = message.ask.get("have", {}) if message.ask.get("key") == scene_key else None
    changed = _changed(settings, wanted)
    data: dict[str, Any] = {
        "key": scene_key,
        "options": spec.options,
        "runs": [_run_data(run, (have or {}).get(str(run.id), (0, 0))) for run in runs],
        "cue": session.playback(spec.name).cue,
        "pace": 2000 * SCHEDULER.seconds_between_turns(),  # one request for two turns
        "stale": bool(changed),
        "notice": _notice(session, spec, runs, changed),
        "compiling": warmup.is_compiling(warmup.parts_for(wanted)),
        "watch": not warmup.is_ready(warmup.parts_for(wanted, inspector=True)),
    }
    if have is None:
        earlier = session.playback(spec.name).earlier if runs else []
        data["scene"] = scene_of(instance, labelled(settings, spec.labels), earlier)
        if spec.shareable:
            data["scene"]["share"] = _share(session, instance, settings)
    else:
        data |= _replays(runs, message.ask)
    component.mount(key, "player", data, message, partial(_widen_rerun, key, spec))


def _replays(runs: list[Run], ask: dict[str, Any]) -> dict[str, Any]:
    """What the browser has asked to see inside the runs."""
    begun = {run.id: run for run in runs if run.history.steps}
    requests = [each for each in ask.get("ants", ()) if each["run"] in begun][: 2 * len(runs)]
    found: dict[str, Any] = {"ants": [replays.ants(begun[each["run"]], each) for each in requests]}
    if ask.get("detail") and len(runs) == 1 and begun:
        found["detail"] = replays.detail(runs[0], ask["detail"])
    return found


def _handle(command: dict[str, Any], session: Session, spec: PlayerSpec) -> None:
    if command["name"] == "stop":
        session.playback(spec.name).stop()
    elif command["name"] == "start":
        with suppress(InputError):  # the notice already says why
            session.start(spec.name, *spec.wanted(session), command.get("cue"))


def _widen_rerun(key: str, spec: PlayerSpec) -> None:
    """A new run also changes the exports and the snapshot, but not the rest of the page."""
    if any(command["name"] == "start" for command in component.peek(key)):
        take_edits()
        if bindings().has_new_edits:  # they came with Start, so the page must act on them first
            st.rerun()
        st.rerun(["player", *["exports"] * spec.shareable, "snapshot"])


def _run_data(run: Run, have: Sequence[int]) -> dict[str, Any]:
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
    session: Session, spec: PlayerSpec, runs: list[Run], changed: str
) -> dict[str, str] | None:
    """The one thing that the user most needs to know."""
    instance, wanted = spec.wanted(session)
    if not changed and (errors := [run.error for run in runs if run.error]):
        return {"kind": "error", "text": errors[0]}
    try:
        session.check(instance, wanted)
    except InputError as error:
        return {"kind": "error", "text": str(error)}
    texts = []
    if changed:
        texts.append(f"The controls no longer match the run shown ({changed}). Start runs them.")
    elif not runs and (hidden := session.playback(spec.name).runs):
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
    if not runs and warmup.is_compiling(warmup.parts_for(wanted)):
        return {"kind": "info", "text": "Compiling the solver, once. You can press Start already."}
    return None


def _changed(shown: Sequence[Params], wanted: Sequence[Params]) -> str:
    if len(shown) != len(wanted):
        return "the number of settings"
    found = {name for pair in zip(shown, wanted, strict=True) for name in differences(pair)}
    names = [name for name in NAMES if name in found]
    return ", ".join(PARAMETERS[name].symbol for name in names[:4]) + ", …" * (len(names) > 4)


def _share(session: Session, instance: Instance, settings: Sequence[Params]) -> dict[str, Any]:
    query = session.link(instance, settings)
    if query is None:
        caveat = "This instance is too large for a link. Share the run file from Export, below."
    elif any(params.time_limit for params in settings):
        caveat = (
            "A run with a time limit differs from one machine to the next; a run file does not."
        )
    else:
        caveat = ""
    return {"query": query, "caveat": caveat}
