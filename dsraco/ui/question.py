"""The dialog that shows how a file was understood, and takes all the answers that it needs."""

from dataclasses import dataclass, field, replace

import streamlit as st

from dsraco.errors import InputError
from dsraco.problem.io.answers import Answers, Preview, Unclear
from dsraco.problem.io.reading import parse_instance
from dsraco.problem.io.table.columns import ROLES
from dsraco.report.table_text import table_html
from dsraco.ui import text
from dsraco.ui.readings import Sketch, choose_reading, preview_of, sketches_of
from dsraco.ui.server.ids import new_id
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import STORE
from dsraco.ui.shell import guarded

_KEPT_BYTES = 2_000_000  # a larger file is not kept for reading again
_ENCODINGS = {
    "utf-8": "Unicode",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1257": "Baltic",
    "cp1254": "Turkish",
    "cp1253": "Greek",
    "cp1251": "Cyrillic",
    "koi8-r": "Cyrillic",
    "cp866": "Cyrillic, DOS",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp932": "Japanese, Shift JIS",
    "euc_jp": "Japanese",
    "cp949": "Korean",
    "mac-roman": "Western European, old Mac",
}


@dataclass
class UnclearFile:
    """A file that waits for the user's answers."""

    name: str
    data: bytes
    asks: set[str]  # fields of Answers
    preview: Preview
    doubts: list[str]  # why it asks
    answers: Answers  # those given so far
    # For each choice between readings, by the readings that were chosen before it.
    sketches: dict[str, dict[str, Sketch]] = field(default_factory=dict)
    id: int = field(default_factory=new_id)  # so that its widgets start again

    @classmethod
    def about(cls, name: str, data: bytes, unclear: Unclear) -> "UnclearFile":
        doubts = list(unclear.doubts.values())
        return cls(name, data, set(unclear.doubts), unclear.preview, doubts, Answers())


def keep_for_rereading(
    session: Session, name: str, data: bytes, answers: Answers | None = None
) -> None:
    kept = (session.chosen, name, data, answers or Answers()) if len(data) <= _KEPT_BYTES else None
    session.page_state["last-file"] = kept


def offer_rereading(session: Session) -> None:
    """Whatever was inferred about the file on show can be overruled."""
    instance, *kept = session.page_state.get("last-file") or (None,)
    if instance is session.chosen and st.button("Read it differently", type="tertiary"):
        name, data, answers = kept
        preview, asks = preview_of(data, name, answers), {"read_as", "columns", "depot", "capacity"}
        asks |= {"ignore_constraints"} if answers.ignore_constraints else set()
        session.page_state["question"] = UnclearFile(name, data, asks, preview, [], answers)


@guarded
def ask(session: Session) -> None:
    question: UnclearFile = session.page_state["question"]
    text.caption(question.name)
    if question.doubts:
        text.note(" ".join(question.doubts), "warning")
    _offer_encodings(question)
    if "read_as" in question.asks:
        _offer_readings(session, question)
    answers, preview = question.answers, question.preview
    if preview.rows:
        numbered = enumerate(preview.header, start=1)
        titles = [title if title == f"Column {k}" else f"{k}: {title}" for k, title in numbered]
        st.html(table_html(preview.header if preview.columns is None else titles, preview.rows[:5]))
        if preview.columns is not None and question.asks & {"columns", "read_as"}:
            answers = replace(answers, columns=_columns(question, titles))
    answers = _with_other_answers(question, answers)
    if not st.button("Use this file", type="primary"):
        return
    try:
        with STORE.reading(session, len(question.data)):
            session.choose(parse_instance(question.data, question.name, answers))
    except Unclear as unclear:
        question.asks |= set(unclear.doubts)
        question.doubts = list(unclear.doubts.values())
        st.rerun(scope="fragment")
    except InputError as error:
        text.note(str(error), "error")
        return
    keep_for_rereading(session, question.name, question.data, answers)
    del session.page_state["question"]
    session.page_state["answered"] = True
    st.rerun()


def _offer_readings(session: Session, question: UnclearFile) -> None:
    """Another reading has its own preview, and its own columns, depot and later choices."""
    file, names = (question.data, question.name), list[str]()
    while len(names) < len(choices := question.preview.choices):
        before, meanings = ",".join(names), choices[len(names)]
        answers = replace(question.answers, read_as=before, columns=None, depot=None)
        if before not in question.sketches:
            with STORE.reading(session, len(question.data)):
                question.sketches[before] = sketches_of(*file, answers, meanings)
        now, key = next(iter(meanings)), f"reading-{question.id}-{before}"
        names.append(choose_reading(question.sketches[before], now, key))
        if names[-1] != now:
            question.answers = replace(answers, read_as=",".join(names))
            with STORE.reading(session, len(question.data)):
                question.preview = preview_of(*file, question.answers)
            taken = {names[-1]: meanings[names[-1]]} | meanings
            question.preview.choices = question.preview.choices or (taken,)
    question.answers = replace(question.answers, read_as=",".join(names) or None)


def _offer_encodings(question: UnclearFile) -> None:
    """Another encoding changes the preview at once."""
    now = question.answers.encoding or question.preview.encoding
    if now is None:
        return
    options = list(dict.fromkeys([*_ENCODINGS, now]))
    chosen = st.selectbox(
        "Encoding, if the names look wrong",
        options,
        options.index(now),
        format_func=lambda name: f"{_ENCODINGS[name]} ({name})" if name in _ENCODINGS else name,
        key=f"encoding-{question.id}",
    )
    if chosen != now:
        try:
            answers = replace(question.answers, encoding=chosen)
            question.preview = preview_of(question.data, question.name, answers)
            question.answers = answers
        except InputError as error:
            text.note(str(error), "error")


def _columns(question: UnclearFile, titles: list[str]) -> dict[str, str | int | None]:
    st.caption("Choose x and y, or latitude and longitude. With no demand, it is a TSP.")
    given = question.answers.columns
    guess = given if isinstance(given, dict) else question.preview.columns or {}
    chosen: dict[str, str | int | None] = {}
    for role, column in zip(ROLES, [*st.columns(4), *st.columns(4)], strict=True):
        number = column.selectbox(
            {"depot": "Depot mark"}.get(role, role if len(role) == 1 else role.capitalize()),
            range(len(titles) + 1),
            index=min(int(guess.get(role) or 0), len(titles)),
            format_func=["none", *titles].__getitem__,
            key=f"{role}-column-{question.id}-{question.answers.read_as}",
        )
        chosen[role] = number or None
    return chosen


def _with_other_answers(question: UnclearFile, answers: Answers) -> Answers:
    """Other columns may call for a depot or a capacity, so those are offered along with them."""
    asks, key = question.asks, question.id
    left, right = st.columns(2)
    if question.preview.columns is not None and "read_as" in asks:
        asks = asks | {"columns"}
    if asks & {"capacity", "columns"}:
        capacity = left.number_input(
            "Vehicle capacity",
            min_value=0.0,
            value=answers.capacity,
            format="%g",
            help="In the unit of the demands. Leave it empty for a TSP, or if the file has it.",
            key=f"capacity-{key}",
        )
        answers = replace(answers, capacity=capacity)
    if asks & {"depot", "columns"}:
        is_guess = question.preview.depot and not answers.depot
        depot = right.text_input(
            "Where the depot is (a guess)" if is_guess else "Where the depot is",
            str(answers.depot or question.preview.depot),
            placeholder="as the file has it",
            help="A place's name or its number in the list, or a point: x, y or latitude, "
            "longitude. A point that is filled in is the middle of the places.",
            key=f"depot-{key}-{answers.read_as}",
        )
        answers = replace(answers, depot=depot.strip() or None)
    if "ignore_constraints" in asks:
        label = "Go on without the constraints that DSRACO does not support"
        ignore = st.checkbox(label, answers.ignore_constraints, key=f"ignore-{key}")
        answers = replace(answers, ignore_constraints=ignore)
    return answers
