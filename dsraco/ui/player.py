"""The player's part of the page: its scene, its notice, and its Start and Stop.

Start comes with the browser's widget values, in order with the edits before it, so it runs what
the sidebar shows. Frames and details go another way; see server/live.py.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

import streamlit as st

from dsraco.analysis.reference import key_of, published
from dsraco.charts.earlier import EarlierRun
from dsraco.charts.scene import scene_of
from dsraco.errors import InputError
from dsraco.experiments.plan import Setting
from dsraco.problem.instance import Instance
from dsraco.solver.estimate import estimated_seconds, is_quick
from dsraco.solver.labels import contrast, differences
from dsraco.solver.own.saved import NO_CODE
from dsraco.solver.parameters import symbol_of
from dsraco.solver.params import Params, names_of
from dsraco.ui import component
from dsraco.ui.binding import bindings, take_edits
from dsraco.ui.server import warmup
from dsraco.ui.server.mid_run import why_not_applicable, without_changes
from dsraco.ui.server.playback import Viewing
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import current_session
from dsraco.ui.shell import guarded
from dsraco.words import duration_text, listed

_CACHED_CUSTOMERS = 200
_cached_scene = lru_cache(maxsize=32)(scene_of)


@dataclass(frozen=True)
class PlayerSpec:
    """What a player's Start button would run, and how the player looks."""

    name: str
    wanted: Callable[[Session], tuple[Instance, Sequence[Params]]]
    shareable: bool = True  # whether it has a link and exports
    labels: Sequence[str] = ()
    options: dict[str, Any] = field(default_factory=dict)  # passed on to assets/js/player.js
    keep: Callable[[Params], None] | None = None  # with this, it has "Apply from here"


def labelled(settings: Sequence[Params], labels: Sequence[str] = ()) -> list[Setting]:
    return [Setting(*pair) for pair in zip(labels or contrast(settings), settings, strict=True)]


def shown_runs(session: Session, name: str, instance: Instance) -> list[Viewing]:
    """The map follows the chosen instance; runs on another one are kept but not shown."""
    return [each for each in session.playback(name).viewings if each.instance == instance]


@st.fragment(key="player")
@guarded
def player(spec: PlayerSpec) -> None:
    session, key = current_session(), f"player-{spec.name}"
    message = component.receive(key)
    is_edited = (
        any(each["name"] == "start" for each in message.commands) and session.take_up_edits()
    )
    for command in message.commands:
        _handle(command, session, spec)
    if is_edited:  # the new code may have other controls
        st.rerun()
    instance, wanted = spec.wanted(session)
    playback, runs = session.playback(spec.name), shown_runs(session, spec.name, instance)
    settings = [run.params for run in runs] or list(wanted)
    common = player_data(session, spec.name, instance, wanted, runs)
    scene = _scene(instance, labelled(settings, spec.labels), playback.earlier if runs else [])
    if spec.shareable:
        scene = scene | {"share": share_of(session.link(instance, settings), settings)}
    changed = _changed(settings, wanted)
    obstacle = why_not_applicable(settings[0], wanted[0]) if changed and spec.keep else ""
    can_apply, remark = bool(changed and spec.keep and not obstacle), ""
    if changed:
        advice = "Apply them, or start a new run." if can_apply else "Start runs them."
        remark = (
            f"The controls no longer match the run shown ({changed}). {advice} {obstacle}".strip()
        )
    elif not runs and playback.viewings:
        remark = (
            f"Your run on {playback.viewings[0].instance.name} no longer matches the controls. "
            "It is kept until you press Start."
        )
    data = common | {
        "scene": scene,
        "options": spec.options,
        "stale": bool(changed or session.load_error),
        "canApply": can_apply,
        "notice": notice_for(session, instance, wanted, bool(changed or not runs), remark),
    }
    component.mount(key, "player", data, message, partial(_widen_rerun, key, spec))


def player_data(
    session: Session, name: str, instance: Instance, wanted: Sequence[Params], runs: list[Viewing]
) -> dict[str, Any]:
    """What every player tells the browser of its runs. Call it before making the scene."""
    playback, settings = session.playback(name), [run.params for run in runs] or wanted
    playback.kernels = warmup.kernels_for(wanted, inspector=True)
    fleets = dict.fromkeys(params.vehicles for params in settings)
    sought = [(instance, fleet) for fleet in fleets if not published(instance, fleet)]
    playback.sought = [key_of(*each) for each in sought]
    session.searches.want(sought)
    return {
        "key": str(hash((instance, *settings, *(run.id for run in runs)))),
        "runs": [run.id for run in runs],
        "cue": playback.cue,
        "sharesPast": playback.shares_past,
        "warming": not warmup.is_ready(playback.kernels),
        "searching": session.searches.running,
        "references": playback.references(),
        "live": component.live_target(name),
    }


def _scene(instance: Instance, lanes: list[Setting], earlier: list[EarlierRun]) -> dict[str, Any]:
    """A class asks for the same few scenes again and again."""
    may_change = not all(published(instance, each.params.vehicles) for each in lanes)
    if earlier or may_change or instance.n > _CACHED_CUSTOMERS:
        return scene_of(instance, lanes, earlier)
    return _cached_scene(instance, tuple(lanes))


def _handle(command: dict[str, Any], session: Session, spec: PlayerSpec) -> None:
    if command["name"] == "stop":
        session.playback(spec.name).stop()
    elif command["name"] == "start":
        with suppress(InputError):  # the notice already says why
            session.start(spec.name, *spec.wanted(session), command.get("cue"))
    elif command["name"] == "apply" and spec.keep:
        instance, (controls,) = spec.wanted(session)
        if command.get("run") in [run.id for run in shown_runs(session, spec.name, instance)]:
            with suppress(InputError):  # an edit came with the press, and the notice says why not
                spec.keep(session.apply_from(spec.name, command["iteration"], controls))


def _widen_rerun(key: str, spec: PlayerSpec) -> None:
    """A new run also changes the exports and the snapshot, but not the rest of the page."""
    names = {command["name"] for command in component.peek(key)}
    if "redraw" in names:
        st.rerun()
    if names & {"start", "apply"}:
        take_edits()
        if bindings().has_new_edits:  # they came with the press, so the page must act on them first
            st.rerun()
        st.rerun(["player", "exports", "snapshot"] if spec.shareable else ["player", "snapshot"])


def notice_for(
    session: Session, instance: Instance, wanted: Sequence[Params], is_due: bool, remark: str = ""
) -> dict[str, str] | None:
    """The one thing that the user most needs to know. `is_due`: the runs are yet to be started."""
    try:
        session.check(instance, wanted)
    except InputError as error:
        return {"kind": "error", "text": str(error)}
    if any(map(session.lacks_code, wanted)):
        return {"kind": "info", "text": NO_CODE}
    texts = [remark] if remark else []
    if is_due and not is_quick(instance, wanted):
        seconds = sum(estimated_seconds(instance, params) for params in wanted)
        texts.append(
            f"This will take about {duration_text(seconds)}. "
            "Fewer ants or iterations, a time limit or DSRACO+ would be quicker."
        )
    return {"kind": "warning", "text": " ".join(texts)} if texts else None


def _changed(shown: Sequence[Params], wanted: Sequence[Params]) -> str:
    if list(shown) == list(wanted):
        return ""
    if len(shown) != len(wanted):
        return "the number of settings"
    pairs = list(zip(shown, wanted, strict=True))
    found = {name for pair in pairs for name in differences(list(map(without_changes, pair)))}
    if not found and any(old.changes != new.changes for old, new in pairs):
        return "its changes in mid-run"
    return listed((symbol_of(name) for name in names_of([*shown, *wanted]) if name in found), 4)


def share_of(query: str | None, settings: Sequence[Params]) -> dict[str, Any]:
    caveat = ""
    if any(params.entry.is_saved for params in settings):
        caveat = "A link cannot hold a saved run. Share the run file from Export, below."
    elif query is None:
        caveat = "This instance is too large for a link. Share the run file from Export, below."
    elif any(params.time_limit for params in settings):
        caveat = "A run with a time limit differs between machines; a run file does not."
    return {"query": query, "caveat": caveat}
