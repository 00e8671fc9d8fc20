"""Opening a share link. The browser writes links; see assets/js/address.js."""

from collections.abc import Callable

import streamlit as st

from dsraco.experiments.formats.links import Link, read_link
from dsraco.ui.server.session import Session
from dsraco.ui.server.visit import take_new_address


def open_link(session: Session, apply: Callable[[Session, Link], None]) -> None:
    """Once, when the visitor arrives. `apply` must check all before it changes anything."""
    if not (query := take_new_address()):
        return
    refusal = "This link cannot be used, so nothing has changed. "
    with session.reporting(st.session_state["page"], refusal), session.all_or_nothing():
        if link := read_link(query):
            session.choose(link.instance or session.chosen, link.recipe)
            session.use_exact(link.extras.get("exact") == "1")
            session.check(session.instance, link.settings)
            apply(session, link)
