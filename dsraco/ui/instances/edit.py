"""Editing the current instance, on the map or in a table."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from dsraco.charts.maps import map_scene
from dsraco.errors import InputError
from dsraco.problem import editing
from dsraco.problem.instance import Instance
from dsraco.ui import component, picker, text
from dsraco.ui.binding import bound
from dsraco.ui.instances.actions import actions
from dsraco.ui.server.session import Session

_UNDO_STEPS = 50


class Editor:
    """Each edit becomes the session's current instance at once, so nothing needs saving."""

    def __init__(self, session: Session) -> None:
        self.session = session
        past = session.page_state.get("edits")
        if not past or past[-1] != session.instance:
            past = session.page_state["edits"] = [session.instance]
            session.page_state["edit-view"] = session.instance.fingerprint
        self.past: list[Instance] = past

    def keep(self, edited: Instance) -> None:
        self.past.append(edited)
        del self.past[1:-_UNDO_STEPS]
        self.session.choose(edited)

    def apply(self, change: Callable[[Instance], Instance]) -> None:
        with self.session.reporting("editor"):
            self.keep(change(self.past[-1]))

    def undo(self) -> None:
        if len(self.past) > 1:
            self.past.pop()
            self.session.choose(self.past[-1])

    def reset_table(self) -> None:
        self.session.page_state["table-resets"] = self.session.page_state.get("table-resets", 0) + 1

    def handle(self, command: dict[str, Any]) -> None:
        node, x, y = (command.get(key, 0) for key in ("node", "x", "y"))
        changes: dict[Any, Callable[..., Instance]] = {
            "add": lambda now: editing.add_customer(now, x, y, command["demand"]),
            "move": lambda now: editing.move_node(now, node, x, y),
            "remove": lambda now: editing.remove_customer(now, node),
        }
        self.apply(changes[command["name"]])


def show(session: Session) -> None:
    editor, instance = Editor(session), session.instance
    text.heading(instance.name)
    if instance.matrix is not None:
        text.note("Its distances come from a matrix, so its points cannot be edited.")
        component.still_map("fixed", instance)
        actions(session, instance, edit=False)
        return
    message = component.receive("editor")
    for command in message.commands:
        editor.handle(command)
    if message.commands:
        st.rerun()  # the sidebar has already shown the instance as it was
    left, right = st.columns([3, 2])
    with left:
        scene = map_scene(instance, editing=True)
        usual = min(float(f"{np.median(instance.demands[1:]):.2g}"), instance.capacity)
        data = {"map": scene, "usualDemand": usual, "subject": session.page_state["edit-view"]}
        component.mount("editor", "editor", data, message)
    with right:
        with st.container():
            pending = _table(editor, instance)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if not instance.is_tsp:
                _capacity(editor, instance)
            untouched = len(editor.past) == 1 and not pending
            undo = editor.reset_table if pending else editor.undo
            st.button("Undo", icon=":material/undo:", on_click=undo, disabled=untouched)
            if not instance.is_tsp:
                about = "Drop the demands, and visit all places on one tour."
                st.button("Make a TSP", help=about, on_click=editor.apply, args=(editing.as_tsp,))
        with st.container():
            text.message(session.message_at("editor"))
        text.caption(
            picker.describe(instance) + ("" if instance.is_tsp else ". Node 0 is the depot.")
        )
        actions(session, instance, edit=False)


def _capacity(editor: Editor, instance: Instance) -> None:
    def change(capacity: float) -> None:
        editor.apply(lambda now: replace(now, capacity=capacity, name=editing.edited_name(now)))

    more = {"label": "Vehicle capacity", "step": 1.0, "format": "%g"}
    bound(st.number_input, "edit-capacity", instance.capacity, change, **more)


def _table(editor: Editor, instance: Instance) -> bool:
    """True while the table holds changes that cannot be applied, such as an unfinished row."""
    columns = ("name", *instance.axis_names, "demand")[: 3 if instance.is_tsp else 4]
    rows = [
        {"node": instance.number(k)} | dict(zip(columns, node, strict=False))
        for k, node in enumerate(editing.nodes_of(instance))
    ]
    edited = st.data_editor(
        rows,
        key=f"nodes-{hash(instance)}-{len(editor.past)}-{editor.session.page_state.get('table-resets')}",
        num_rows="dynamic",
        disabled=["node"],
        hide_index=True,
        height=330,
        column_config={
            name: st.column_config.Column(width=48 if name == "node" else 76)
            for name in ("node", *columns)
        },
    )
    nodes: list[Any] = [(*map(row.get, columns), 0.0)[:4] for row in edited]  # a city's demand is 0
    if nodes == editing.nodes_of(instance):
        return False
    if not instance.is_tsp and (not edited or edited[0].get("node") != 0):
        text.note("The depot, node 0, cannot be deleted. Undo brings it back.", "warning")
        return True
    try:
        editor.keep(editing.with_nodes(instance, nodes))
    except InputError as error:
        text.note(f"Not applied yet. {error}", "warning")
        return True
    st.rerun()
