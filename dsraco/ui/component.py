"""The component behind every chart and map: assets/js/main.js draws the view that `data` names.

`st.plotly_chart` remounts on every update, which flickers and loses the zoom. These views
call `Plotly.react` on elements that stay.
"""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import streamlit as st

from dsraco.charts.maps import map_scene
from dsraco.charts.style import Figure
from dsraco.problem.instance import Instance
from dsraco.solver.steps import Routes, walk_of
from dsraco.ui import static
from dsraco.ui.server.routes import LIVE
from dsraco.ui.server.sessions import current_session

_MOUNT = """
export default function (component) {
  const complain = () => component.parentElement.replaceChildren("Reload to see the charts.");
  window.dsraco.then((main) => main.show(component), complain);
}
"""


@dataclass
class Message:
    """The latest that a view has sent; see assets/js/channel.js."""

    ask: dict[str, Any] = field(default_factory=dict)
    commands: list[dict[str, Any]] = field(default_factory=list)  # each is handed out once


def receive(key: str) -> Message:
    ask = (st.session_state.get(key) or {}).get("ask") or {}
    commands, done = peek(key), current_session().last_commands
    # After a reconnection, the browser repeats its last request, which Streamlit may have
    # forgotten. `peek` leaves those commands out, so that they are not carried out twice.
    done[key] = max([done.get(key, 0), *(each["id"] for each in ask.get("commands", ()))])
    return Message(ask, commands)


def peek(key: str) -> list[dict[str, Any]]:
    """The commands that `receive` will hand out next."""
    commands = ((st.session_state.get(key) or {}).get("ask") or {}).get("commands", [])
    last = current_session().last_commands.get(key, math.inf)
    return [each for each in commands if each["id"] > last]


def mount(
    key: str,
    view: str,
    data: dict[str, Any],
    message: Message | None = None,
    on_ask: Callable[[], None] = lambda: None,
) -> None:
    reply = message.ask.get("n") if message else None
    envelope = {"view": view, "id": key, "reply": reply, "page": st.session_state["page"]}
    # As bytes, because Streamlit would import pandas to search anything else for tables.
    payload = json.dumps(data | envelope, separators=(",", ":"), allow_nan=False).encode()
    _component()(key=key, data=payload, on_ask_change=on_ask)


def live_target(name: str) -> dict[str, str]:
    """What a view needs to ask about this session's player or batch on the live route."""
    return {"route": LIVE, "token": st.session_state["token"], "name": name}


def chart(key: str, figure: Figure, name: str, height: int = 320) -> int | None:
    """Draw a figure. Returns the `customdata` of a point that was just clicked."""
    message = receive(key)
    mount(key, "chart", {"figure": figure, "name": name, "height": height}, message)
    return int(message.commands[-1]["point"]) if message.commands else None


def still_map(key: str, instance: Instance, routes: Routes = (), height: int = 440) -> None:
    walk = walk_of(routes) if routes else None
    mount(key, "still", {"map": map_scene(instance), "walk": walk, "height": height})


def address(query: str | None, steps: Message | None = None) -> None:
    """Put a query in the address bar.

    With `steps`, which is `receive("address")`, a new query goes to the page's top and is a step in
    the browser's history. Back and Forward then come as commands with a `query`.
    """
    mount("address", "address", {"query": query, "stepwise": steps is not None}, steps)


@cache
def _component() -> Callable[..., Any]:
    # Plotly's styles are global, so the views cannot live in a shadow root.
    return st.components.v2.component("dsraco", js=static.loading() + _MOUNT, isolate_styles=False)
