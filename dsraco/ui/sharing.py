"""Opening a share link. The browser writes links; see assets/js/address.js."""

from collections.abc import Callable

import streamlit as st

from dsraco.errors import InputError
from dsraco.experiments.links import Link, read_link
from dsraco.ui.desk import Desk


def open_link(desk: Desk, apply: Callable[[Desk, Link], None]) -> None:
    """Once, at the start of a session. `apply` must check all before it changes anything."""
    if desk.memo.get("link-read"):
        return
    desk.memo["link-read"] = True
    before = desk.chosen
    try:
        if link := read_link(st.query_params.to_dict()):
            desk.choose(link.instance or desk.chosen, link.recipe)
            desk.use_exact(link.extras.get("exact") == "1")
            desk.check(desk.instance, link.settings)
            apply(desk, link)
    except InputError as error:
        desk.choose(before)
        problem = f"This link cannot be used, so the defaults are shown. {error}"
        desk.say(st.session_state["page"], problem)
