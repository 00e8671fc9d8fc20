"""Uploads of instances and run files. One that is refused changes nothing."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from dsraco.errors import InputError
from dsraco.experiments.runfile import looks_like_run_file, read_run_file
from dsraco.problem.io.reading import ROLES, CapacityMissing, ColumnsUnclear, parse_instance
from dsraco.ui import text
from dsraco.ui.runtime.session import Session
from dsraco.ui.shell import guarded


@dataclass
class Question:
    """A file that can be read once the user has said a little more."""

    name: str
    data: bytes
    columns: ColumnsUnclear | None


def take_file(session: Session, key: str, label: str, **more: Any) -> None:
    """An uploader that moves its file into `session.page_state[key]` and empties itself."""
    widget = f"{key}-{session.page_state.get(f'{key}-count', 0)}"

    def take() -> None:
        if file := st.session_state.get(widget):
            session.page_state[key] = file.name, file.getvalue()
            session.page_state[f"{key}-count"] = session.page_state.get(f"{key}-count", 0) + 1
            st.rerun()  # of the whole page, even if the file came along with a player's request

    st.file_uploader(label, key=widget, on_change=take, **more)


def uploader(session: Session) -> None:
    about = "A .vrp, .tsp or .atsp file, a CSV, TSV or .xlsx table, or a run file from here."
    take_file(session, "upload", "Upload an instance or a run", help=about)
    if message := session.message_at("upload"):
        text.note(*message)
    if "question" in session.page_state:

        def dismiss() -> None:
            session.page_state.pop("question", None)

        st.dialog("About this file", width="medium", on_dismiss=dismiss)(_ask)(session)


def apply_upload(session: Session) -> bool:
    """Read what was uploaded, before the page is drawn. True if it is now the instance."""
    if "upload" not in session.page_state:
        return bool(session.page_state.pop("answered", False))
    name, data = session.page_state.pop("upload")
    try:
        if looks_like_run_file(data):
            history = read_run_file(data)
            session.choose(history.instance)
            session.params = history.params
            session.show("solve", [history], history.steps[-1].iteration)
        else:
            session.choose(parse_instance(data, name))
        return True
    except ColumnsUnclear as unclear:
        session.page_state["question"] = Question(name, data, unclear.with_traceback(None))
    except CapacityMissing:
        session.page_state["question"] = Question(name, data, None)
    except InputError as error:
        session.show_message("upload", str(error))
    return False


@guarded
def _ask(session: Session) -> None:
    question: Question = session.page_state["question"]
    columns = _map_columns(question.columns) if question.columns else None
    if columns is None:
        text.caption(f"{question.name} does not say how much a vehicle holds.")
    capacity = st.number_input(
        "Vehicle capacity",
        min_value=0.0,
        value=None,
        format="%g",
        help="In the unit of the demands. Leave it empty if a column holds it.",
    )
    if st.button("Use this file", type="primary"):
        session.choose(
            parse_instance(question.data, question.name, capacity=capacity, columns=columns)
        )
        del session.page_state["question"]
        session.page_state["answered"] = True
        st.rerun()


def _map_columns(unclear: ColumnsUnclear) -> dict[str, int]:
    st.write(
        "Which column is which? Choose x and y, or latitude and longitude, and the demand. "
        "With no demand and no capacity, it is a travelling salesman problem."
    )
    names = [f"{k}: {name}" for k, name in enumerate(unclear.header, start=1)]
    text.table(names, unclear.preview[:5])
    chosen = {}
    for role, column in zip(ROLES, [*st.columns(4), *st.columns(4)], strict=True):
        chosen[role] = column.selectbox(
            role if len(role) == 1 else role.capitalize(),
            range(-1, len(names)),
            index=unclear.guess.get(role, -1) + 1,
            format_func=[*names, "none"].__getitem__,
        )
    return {role: index for role, index in chosen.items() if index >= 0}
