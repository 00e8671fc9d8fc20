"""Practice on the Learn page: a question, its mark and its worked steps."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dsraco.charts.practice import picture_figure
from dsraco.practice.kinds import KINDS, kinds_in, question_of
from dsraco.practice.marking import mark
from dsraco.practice.question import PracticeQuestion
from dsraco.report.table_text import table_html
from dsraco.solver.parameters import Parameter
from dsraco.ui import component, text
from dsraco.ui.binding import bound, number_limits
from dsraco.ui.server.session import Session

ALL = "all"
SEED = Parameter(limits=(0, 999_999_999))
_EXAMPLE_SEED = 3
_ABOUT_SEED = "The same seed gives the same questions. For a class, share this page's address."
_PICTURES_IN_A_ROW = 3


@dataclass(frozen=True)
class Quiz:
    """Where a visitor is. Its parts are plain values in the page's state, for the snapshot."""

    topics: str  # ALL, or kinds with commas
    seed: int
    marks: str  # "1" or "0" for each question that is done
    given: str  # the answer to the question on show, once it is marked

    @property
    def number(self) -> int:
        return len(self.marks) + (not self.given)

    @property
    def kind(self) -> str:
        kinds = list(KINDS) if self.topics == ALL else kinds_in(self.topics)
        return kinds[(self.number - 1) % len(kinds)]

    @property
    def question(self) -> PracticeQuestion:
        return question_of(self.kind, self.seed, self.number)

    @property
    def query(self) -> str:
        return f"practice={self.topics}&seed={self.seed}"


def quiz_of(state: Mapping[str, Any]) -> Quiz | None:
    if not state.get("practice"):
        return None
    parts = (str(state.get(f"practice{key}", "")) for key in ("", "-marks", "-given"))
    topics, marks, given = parts
    return Quiz(topics, SEED.checked("seed", state.get("practice-seed")), marks, given)


def open_practice(session: Session, topics: str, seed: object = None) -> None:
    """Without a seed, the numbers are fresh. A quiz that is open already keeps its marks."""
    state, topics = session.page_state, topics.strip().lower()
    topics = ALL if topics in ("", ALL) else ",".join(kinds_in(topics))
    seed = 1 + secrets.randbelow(99_999) if seed is None else SEED.checked("The seed", seed)
    if (topics, seed) != (state.get("practice-topics"), state.get("practice-seed")):
        state |= {"practice-marks": "", "practice-given": ""}
    state |= {"practice": topics, "practice-topics": topics, "practice-seed": seed}


def show_question(session: Session, quiz: Quiz) -> None:
    kind, question = KINDS[quiz.kind], quiz.question
    st.title(kind.title, anchor=False)
    score = f" · {quiz.marks.count('1')} of {len(quiz.marks)} right" if quiz.marks else ""
    st.caption(f"Question {quiz.number}{score}")
    st.markdown(question.text)
    if quiz.given:
        marked = mark(question, quiz.given)
        text.caption(f"You answered {quiz.given}")
        text.note(marked.message, "success" if marked.is_right else "warning")
        st.button("Next question", type="primary", on_click=_go_on, args=(session,))
        return
    key = f"answer-{quiz.topics}-{quiz.seed}-{quiz.number}"
    with (
        st.form("answer", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            "Your answer", key=key, max_chars=60, placeholder=_hint(question), autocomplete="off"
        )
        st.form_submit_button("Check", type="primary", on_click=_check, args=(session, quiz, key))
    text.message(session.message_at("answer"))
    if kind.formula:
        with st.expander("Show the formula", key=f"formula-{key}"):
            st.latex(kind.formula)


def show_choices(session: Session, quiz: Quiz) -> None:
    """The topic and the seed."""
    titles = {ALL: "All topics"} | {name: kind.title for name, kind in KINDS.items()}
    titles.setdefault(quiz.topics, f"These {quiz.topics.count(',') + 1} topics")
    field = {"label": "Topic", "options": list(titles), "format_func": titles.get, "width": 260}
    with st.container(horizontal=True):
        bound(
            st.selectbox,
            "topic",
            quiz.topics,
            lambda new: open_practice(session, new, quiz.seed),
            **field,
        )
        field = number_limits(SEED) | {"label": "Seed", "help": _ABOUT_SEED, "width": 170}
        bound(
            st.number_input,
            "quiz-seed",
            quiz.seed,
            lambda new: open_practice(session, quiz.topics, new),
            **field,
        )


def show_pictures(question: PracticeQuestion, is_solved: bool) -> None:
    pictures = (is_solved and question.solved_pictures) or question.pictures
    with st.container(horizontal=True, key="pictures"):
        for k, picture in enumerate(pictures):
            with st.container(gap=None, key=f"picture-{k}"):
                text.title(picture.title)
                height = 340 if len(pictures) < _PICTURES_IN_A_ROW else 220
                component.chart(f"sketch-{k}", picture_figure(picture), "practice-picture", height)
        if question.distances:
            with st.container(gap=None, key="picture-table"):
                text.title("Distances")
                names = [str(k) for k in range(1, len(question.distances) + 1)]
                rows = ([name, *row] for name, row in zip(names, question.distances, strict=True))
                st.html(table_html(["City", *names], rows))
    if is_solved:
        text.steps(map(str, question.steps))


def show_example(kind: str) -> None:
    """A question with its solution, for a step of a lesson."""
    question = question_of(kind, _EXAMPLE_SEED, 1)
    first, *_, last = question.text.split("\n\n")
    st.markdown(f"**Example.** {first} {last}")
    show_pictures(question, is_solved=True)


def _hint(question: PracticeQuestion) -> str:
    if isinstance(question.answer, list):
        return "such as 4 2 | 3 1 5"
    return "a whole number" if isinstance(question.answer, int) else "such as 0.57 or 4/7"


def _check(session: Session, quiz: Quiz, key: str) -> None:
    state, given = session.page_state, st.session_state.get(key, "").strip()
    if quiz != quiz_of(state):  # a second press of the same button
        return
    with session.reporting("answer"):
        is_right = mark(quiz.question, given).is_right
        session.clear_message("answer")
        state |= {"practice-marks": quiz.marks + str(int(is_right)), "practice-given": given}


def _go_on(session: Session) -> None:
    session.page_state["practice-given"] = ""
