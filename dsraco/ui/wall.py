"""The wall's part of the page: a player whose runs are the cells of a sweep."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import streamlit as st

from dsraco.charts.cells import CellHistory
from dsraco.charts.wall import wall_scene
from dsraco.errors import InputError
from dsraco.experiments.formats.links import MOST_SETTINGS
from dsraco.experiments.plan import Axis, Setting
from dsraco.experiments.sweep import settings_of
from dsraco.problem.instance import Instance
from dsraco.solver.estimate import is_quick
from dsraco.solver.params import Params
from dsraco.ui import component, navigation, player
from dsraco.ui.server.playback import Viewing
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import current_session
from dsraco.ui.shell import guarded


@dataclass(frozen=True)
class WallSpec:
    name: str
    instance: Instance
    base: Params
    axes: Sequence[Axis]
    share: dict[str, Any] | None = None  # its link, if it has one
    options: dict[str, Any] = field(default_factory=dict)  # passed on to assets/js/player.js
    on_start: Callable[[], None] = lambda: None

    @cached_property
    def settings(self) -> list[Setting]:
        return settings_of(self.base, self.axes)

    @property
    def cells(self) -> list[Params]:
        return [each.params for each in self.settings]


def shown_cells(session: Session, spec: WallSpec) -> list[Viewing]:
    """The grid follows the controls. The runs of another grid are kept, but not shown."""
    runs = player.shown_runs(session, spec.name, spec.instance)
    return runs if [run.params for run in runs] == spec.cells else []


def start_if_quick(session: Session, spec: WallSpec, cue: int | None) -> None:
    """Without a cue, a wall that is already on show stays as it is."""
    if (cue or not shown_cells(session, spec)) and is_quick(spec.instance, spec.cells):
        _start(session, spec, cue)


@st.fragment(key="player")
@guarded
def wall(spec: WallSpec) -> None:
    session, key = current_session(), f"player-{spec.name}"
    message = component.receive(key)
    for command in message.commands:
        _handle(command, session, spec)
    runs = shown_cells(session, spec)
    data = player.player_data(session, spec.name, spec.instance, spec.cells, runs)
    scene = wall_scene(spec.instance, spec.settings, spec.axes) | {"share": spec.share}
    notice = player.notice_for(session, spec.instance, spec.cells, is_due=not runs)
    if added := session.message_at(key):
        notice = {"text": added[0], "kind": added[1]}
    data |= {"scene": scene, "options": spec.options, "notice": notice, "stale": False}
    component.mount(key, "player", data, message, partial(_widen_rerun, key))


def _widen_rerun(key: str) -> None:
    """Start may come with edits, which make another grid."""
    if any(command["name"] == "start" for command in component.peek(key)):
        st.rerun()


def _handle(command: dict[str, Any], session: Session, spec: WallSpec) -> None:
    if command["name"] == "stop":
        session.playback(spec.name).stop()
    elif command["name"] == "start":
        _start(session, spec, command.get("cue"))
        spec.on_start()
    elif command.get("cell") in range(len(spec.settings)):  # the grid may have changed meanwhile
        cell = spec.settings[command["cell"]]
        if command["name"] == "open":
            navigation.watch_on_solve(session, spec.instance, cell.params, command.get("cue"))
        else:
            _add_to_race(session, spec, cell)


def _start(session: Session, spec: WallSpec, cue: int | None) -> None:
    with suppress(InputError):  # the notice says why
        session.start(spec.name, spec.instance, spec.cells, cue, CellHistory)


def _add_to_race(session: Session, spec: WallSpec, cell: Setting) -> None:
    place = f"player-{spec.name}"
    if len(session.settings) == MOST_SETTINGS and cell.params not in session.settings:
        words = f"The race is full, with {MOST_SETTINGS} settings. Remove one under Compare, Race."
        session.show_message(place, words, "warning")
        return
    if spec.instance != session.instance:
        session.choose(spec.instance)
    session.add_to_race(cell.params, against=spec.base)
    count = len(session.settings)
    words = f"{cell.label} is now one of the {count} settings under Compare, Race."
    session.show_message(place, words, "success")
