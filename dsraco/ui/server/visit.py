"""Matching a connection to a session, at the start of a page. assets/js/visit.js is the other half.

A new connection knows nothing of its visitor, so the page first asks the browser. The answer has
the tab's token and its snapshot. Neither is ever part of an address, so a link cannot carry them.
"""

import json
from collections.abc import Callable
from functools import cache
from typing import Any

import streamlit as st

from dsraco.errors import InputError
from dsraco.experiments.formats.links import INSTANCE_KEYS
from dsraco.paths import ASSETS
from dsraco.ui.server import settings
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import (
    STORE,
    attached_session,
    current_connection,
    current_session,
    start_sweeping,
)
from dsraco.ui.server.snapshot import restore, snapshot


def begin(page: str) -> Session | None:
    """The visitor's session, or None while the browser has yet to answer."""
    session = attached_session()
    if session is None and (hello := (st.session_state.get("visit") or {}).get("hello")):
        session = _receive(hello, page)
    if session is None:
        st.session_state.setdefault("entry", (page, st.query_params.to_dict()))
        st.session_state["asked"] = st.session_state.get("asked", 0) + 1
        _mount("visit", {"ask": st.session_state["asked"]})
        return None
    _mount("visit", {"token": st.session_state["token"]})  # in no fragment: see `greet` in visit.js
    if session.owner.loss:
        session.show_message(page, session.owner.loss, "warning")
        session.owner.loss = ""
    return session


@st.fragment(key="snapshot")
def save() -> None:
    """Give the browser a snapshot, once the page has made its changes."""
    _mount("snapshot", {"snapshot": snapshot(current_session())})


def take_new_address() -> dict[str, str]:
    """Once, the query that the visitor followed here. Empty after a reload or a reconnection."""
    page, query = st.session_state.pop("entry", ("", {}))
    if not st.session_state.pop("new-address", False):
        return {}
    if page != st.session_state["page"]:  # they moved on before the first page was drawn
        return {key: query[key] for key in INSTANCE_KEYS if key in query}
    return query


def _receive(hello: dict[str, Any], page: str) -> Session:
    token = str(hello.get("token") or "")
    known = STORE.find(token)
    # A duplicated tab starts with a copy of the token. It gets a session of its own.
    copy = bool(known and not hello.get("returning") and any(c.is_open for c in known.connections))
    session = None if copy else STORE.attach(token, current_connection())
    new_address = bool(hello.get("newAddress"))
    if session is None:
        session, restored = _rebuild(
            token, hello.get("snapshot"), page, quietly=copy or new_address
        )
        token, new_address = STORE.add(session, current_connection()), new_address or not restored
        start_sweeping()
    if not new_address:
        at = hello.get("at")
        player = session.page_state.get("mode", "race") if page == "compare" else page
        session.pause_at(player, at if isinstance(at, int) and at > 0 else None)
    st.session_state.update({"token": token, "new-address": new_address})
    return session


def _rebuild(token: str, text: object, page: str, quietly: bool) -> tuple[Session, bool]:
    """A session from the browser's snapshot, and whether there was one to use."""
    if not token or (quietly and not isinstance(text, str)):
        return Session(), False
    cause = (
        "The server no longer has your session: it was restarted, it had too little memory, or you "
        f"were away for over {settings.KEEP_MINUTES:g} minutes."
    )
    try:
        session, repeated, lost = restore(str(text))
    except InputError as error:
        session = Session()
        session.show_message(
            page, f"{cause} {error} The page starts from the beginning.", "warning"
        )
        return session, False
    words = [cause, "Your settings, pins and lesson are restored from this browser."]
    for heading, names in (("Repeated from the same seed", repeated), ("Not recovered", lost)):
        words += [f"{heading}: {', '.join(names)}."] if names else []
    if not quietly:
        session.show_message(page, " ".join(words), "warning" if lost else "info")
    elif lost:
        session.show_message(page, f"Not carried over: {', '.join(lost)}.", "info")
    return session, True


def _mount(key: str, data: dict[str, Any]) -> None:
    _component()(key=key, data=json.dumps(data).encode(), on_hello_change=lambda: None)


@cache
def _component() -> Callable[..., Any]:
    """Apart from the charts' component, so that the first page does not wait for Plotly."""
    source = (ASSETS / "js" / "visit.js").read_text(encoding="utf-8")
    return st.components.v2.component("dsraco_visit", js=source, isolate_styles=False)
