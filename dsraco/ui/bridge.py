"""The one custom component. It loads assets/js/main.js, which draws the view that `data` names.

`st.plotly_chart` remounts on every update, which flickers and loses the zoom. These views
call `Plotly.react` on elements that stay.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

from dsraco.charts.animation import plotly_script
from dsraco.charts.maps import map_scene
from dsraco.charts.style import Figure
from dsraco.paths import ASSETS
from dsraco.problem.instance import Instance
from dsraco.solver.steps import Routes, walk_of

_LOADER = """
export default function (component) {
  const url = new URL(component.data.folders.scripts + "main.js", document.baseURI);
  import(url.href).then((main) => main.show(component));
}
"""


@dataclass
class Message:
    """The latest that a view has sent; see assets/js/channel.js."""

    ask: dict[str, Any] = field(default_factory=dict)
    commands: list[dict[str, Any]] = field(default_factory=list)  # each is handed out once


def receive(key: str) -> Message:
    ask = (st.session_state.get(key) or {}).get("ask") or {}
    done = st.session_state.get(f"{key}-done", 0)
    commands = [each for each in ask.get("commands", ()) if each["id"] > done]
    if commands:
        st.session_state[f"{key}-done"] = commands[-1]["id"]
    return Message(ask, commands)


def mount(key: str, view: str, data: dict[str, Any], message: Message | None = None) -> None:
    reply = message.ask.get("n") if message else None
    envelope = {"view": view, "id": key, "reply": reply, "folders": _folders()}
    _component()(key=key, data=data | envelope, on_ask_change=lambda: None)


def chart(key: str, figure: Figure, name: str, height: int = 320) -> int | None:
    """Draw a figure. Returns the `customdata` of a point that was just clicked."""
    message = receive(key)
    mount(key, "chart", {"figure": figure, "name": name, "height": height}, message)
    return int(message.commands[-1]["point"]) if message.commands else None


def still_map(key: str, instance: Instance, routes: Routes = (), height: int = 440) -> None:
    walk = walk_of(routes) if routes else None
    mount(key, "still", {"map": map_scene(instance), "walk": walk, "height": height})


@cache
def _component() -> Callable[..., Any]:
    # Plotly's styles are global, so the views cannot live in a shadow root.
    return st.components.v2.component("dsraco", js=_LOADER, isolate_styles=False)


@cache
def _folders() -> dict[str, str]:
    return {"scripts": _serve(ASSETS / "js"), "plotly": _serve(plotly_script().parent)}


def _serve(folder: Path) -> str:
    """Have Streamlit serve a folder, at an address that changes whenever its scripts do."""
    stamps = [(path.name, path.stat().st_mtime_ns) for path in sorted(folder.glob("*.js"))]
    digest = hashlib.sha256(repr(stamps).encode()).hexdigest()[:12]
    return f"component/{declare_component(digest, path=str(folder)).name}/"
