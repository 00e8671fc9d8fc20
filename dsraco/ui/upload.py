"""Uploads and pasted cells. What is refused changes nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from dsraco.errors import InputError
from dsraco.experiments.formats.runfile import looks_like_run_file, read_run_file
from dsraco.problem.io.answers import Unclear
from dsraco.problem.io.reading import parse_instance
from dsraco.solver.own.output import looks_like_output
from dsraco.solver.own.saved import SavedOutput
from dsraco.ui import text
from dsraco.ui.question import UnclearFile, ask, keep_for_rereading, offer_rereading
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import STORE
from dsraco.ui.server.streamlit_internals import free_upload

PASTED, PASTED_OUTPUT = "Pasted cells", "Pasted output"


def take_files(session: Session, key: str, label: str, **more: Any) -> None:
    """An uploader that empties itself. `session.page_state[key]` gets each name and content."""
    count = session.page_state.get(f"{key}-count", 0)
    widget = f"{key}-{count}"

    def take() -> None:
        chosen = st.session_state.get(widget) or []
        files = chosen if isinstance(chosen, list) else [chosen]
        files = [file for file in files if hasattr(file, "read")]  # Streamlit may have lost one
        if files:
            session.page_state[key] = [(file.name, file.getvalue()) for file in files]
            session.page_state[f"{key}-count"] = count + 1
            for file in files:
                free_upload(file)
                file.close()
            st.rerun()  # of the whole page, even if the file came along with a player's command

    st.file_uploader(label, key=widget, on_change=take, **more)
    take()  # in case a newer message interrupted the callback


@contextmanager
def taken(session: Session, key: str) -> Iterator[tuple[str, bytes]]:
    """The first file that `take_files` has left, with the memory to read it."""
    name, data = session.page_state[key].pop(0)
    if not session.page_state[key]:
        del session.page_state[key]
    with STORE.reading(session, len(data)):
        yield name, data


def uploader(session: Session) -> None:
    about = (
        "A .vrp or .tsp file; a table of places or a distance matrix as CSV, text, .xlsx or JSON; "
        "a run file that was exported here; or the saved output of your own ACO program."
    )
    take_files(session, "upload", "Upload an instance or a run", help=about)
    with st.container(horizontal=True, key="other-ways"):
        paste = st.button("Paste cells", type="tertiary", icon=":material/content_paste:")
        offer_rereading(session)
    text.message(session.message_at("upload"))

    def dismiss() -> None:
        session.page_state.pop("question", None)

    if paste:
        st.dialog("Paste from a spreadsheet", width="medium")(_paste_box)(session)
    elif "question" in session.page_state:
        st.dialog("About this file", width="medium", on_dismiss=dismiss)(ask)(session)


def apply_upload(session: Session) -> bool:
    """Read what was uploaded, before the page is drawn. True if it is now the instance."""
    if "upload" not in session.page_state:
        return bool(session.page_state.pop("answered", False))
    with session.reporting("upload"), taken(session, "upload") as (name, data):
        return _open(session, name, data)
    return False


def _open(session: Session, name: str, data: bytes) -> bool:
    """False if it brings no instance, or if the user has to be asked first."""
    if looks_like_run_file(data):
        history = read_run_file(data)
        session.choose(history.instance)
        session.params = history.params
        session.show("solve", [history], history.steps[-1].iteration)
        return True
    if looks_like_output(data):
        session.open_output(SavedOutput(PASTED_OUTPUT if name == PASTED else name, data))
        return False
    try:
        session.choose(parse_instance(data, name))
    except Unclear as unclear:
        session.page_state["question"] = UnclearFile.about(name, data, unclear)
        return False
    keep_for_rereading(session, name, data)
    return True


def _paste_box(session: Session) -> None:
    """The paste dialog. After an error it stays open, so that the user can fix the text."""
    with st.form("paste", border=False):
        cells = st.text_area(
            "Copy the cells, with their header if they have one, and paste them here",
            height=240,
            placeholder="name\tx\ty\tdemand\nWarehouse\t40\t40\t0\nBakery\t22\t61\t7",
        )
        st.caption("The output of your own ACO program can be pasted here too.")
        if not st.form_submit_button("Use these cells", type="primary"):
            return
    try:
        with STORE.reading(session, len(cells)):
            session.page_state["answered"] = _open(session, PASTED, cells.encode(errors="replace"))
    except InputError as error:
        text.note(str(error), "error")
        return
    st.rerun()
