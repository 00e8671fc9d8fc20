"""What every page shares: navigation, styles, the session, and error messages."""

from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Any

import streamlit as st

from dsraco.errors import failure_text
from dsraco.paths import ASSETS, ROOT
from dsraco.ui import static
from dsraco.ui.binding import bindings, take_edits
from dsraco.ui.server.page_turns import PAGE_TURNS
from dsraco.ui.text import note

ICON = str(ASSETS / "icon.svg")
# No Material icons here: Streamlit would fetch a page's icon from Google for the browser's tab.
PAGES = ("solve", "learn", "compare", "instances", "benchmark")


def page_file(name: str) -> str:
    return str(ROOT / "pages" / f"{name}.py")


def declare_pages() -> Any:
    pages = [
        st.Page(
            page_file(name),
            title=name.capitalize(),
            url_path="home" if name == "solve" else name,
            default=name == "solve",
        )
        for name in PAGES
    ]
    # The default page lives at / whatever its path is. This alias makes /solve work too.
    pages.append(
        st.Page(lambda: show("solve"), title="Solve", url_path="solve", visibility="hidden")
    )
    return st.navigation(pages, position="top")


def show(name: str) -> None:
    """Run one of PAGES inside the frame."""
    st.logo(str(ASSETS / "logo.svg"), size="large")
    static.preload()
    st.session_state["page"] = name
    guarded(_show_page)(name)


def _show_page(name: str) -> None:
    from dsraco.ui.server import visit, warmup  # after `preload`, since they import the solver

    handshake = st.container(key="handshake")
    with handshake:
        session = visit.begin(name)
    page = import_module(f"dsraco.ui.{name}.page")  # while the browser answers, the first time
    if session is None:
        return
    if (previous := st.session_state.get("drawn", name)) != name:
        session.clear_message(previous)
    st.session_state["drawn"] = name
    take_edits()
    session.take_up_edits()
    known = bindings()
    if known.refusal:
        session.show_message(name, known.refusal)
    known.has_new_edits, known.refusal = False, ""
    top = st.container(key="page-message")  # always there, so that a message remounts nothing
    guarded(page.show)()
    if message := session.message_at(name):
        with top:
            note(*message)
    with handshake:
        visit.save()
    warmup.start()  # last, so as not to hold up the first page


def guarded(part: Callable[..., None]) -> Callable[..., None]:
    """Show an error as a message. Fragments run apart from their page, so they need it too."""

    @wraps(part)
    def run(*args: Any) -> None:
        try:
            with PAGE_TURNS.turn():
                part(*args)
        except Exception as error:
            note(failure_text(error, "This part of the page", "Your runs are kept."), "error")

    return run
