"""Practice on the Learn page: a question, its mark and its worked steps."""

import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dsraco.charts.practice import picture_figure
from dsraco.errors import InputError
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
_MOST_LARGE_PICTURES = 2


@dataclass(frozen=True)
class Quiz:
    """Where a visitor is. Its parts are plain values in the page's state, for the snapshot."""

    topics: str  # ALL, or kinds with commas
    seed: int
    marks: str  # "1" or "0" for each question that is done
    given: str  # the answer to the question on show, once it is marked

    @property
    def number(self) -> int:
        return len(self.marks) if self.given else len(self.marks) + 1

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
    """The latest, if there is one. A snapshot comes from a browser, so it is checked."""
    topics, marks, given = (
        str(state.get(f"quiz-{key}", "")) for key in ("topics", "marks", "given")
    )
    with suppress(InputError):
        quiz = Quiz(_checked(topics), SEED.checked("seed", state.get("quiz-seed")), marks, given)
        if given:
            mark(quiz.question, given)
        return quiz
    return None


def open_practice(session: Session, topics: str, seed: object = None) -> None:
    """Without a seed, the numbers are fresh. The latest quiz keeps its marks."""
    state, topics, latest = session.page_state, _checked(topics), quiz_of(session.page_state)
    seed = 1 + secrets.randbelow(99_999) if seed is None else SEED.checked("The seed", seed)
    if not latest or (topics, seed) != (latest.topics, latest.seed):
        state |= {"quiz-topics": topics, "quiz-seed": seed, "quiz-marks": "", "quiz-given": ""}
    state["practice"] = True


def open_from_lesson(session: Session, lesson: str, topics: str = ALL) -> None:
    """The latest quiz goes on if it has these topics, or if its question sent the visitor here."""
    latest = quiz_of(session.page_state)
    is_reading_again = latest and topics == ALL and KINDS[latest.kind].taught_in[0] == lesson
    if latest and (latest.topics == topics or is_reading_again):
        open_practice(session, latest.topics, latest.seed)
    else:
        open_practice(session, topics)


def _checked(topics: str) -> str:
    return ALL if topics.strip().lower() in ("", ALL) else ",".join(kinds_in(topics))


def show_question(session: Session, quiz: Quiz) -> None:
    kind, question = KINDS[quiz.kind], quiz.question
    st.title(kind.title, anchor=False)
    score = f" · {quiz.marks.count('1')} of {len(quiz.marks)} right" if quiz.marks else ""
    st.caption(f"Question {quiz.number}{score}")
    st.markdown(question.text.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"))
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
    with st.container(horizontal=True, vertical_alignment="bottom", key="quiz-choices"):
        bound(
            st.selectbox,
            "topic",
            quiz.topics,
            lambda new: open_practice(session, new, quiz.seed),
            **field,
        )
        field = number_limits(SEED) | {"label": "Seed", "width": 170}
        bound(
            st.number_input,
            "quiz-seed",
            quiz.seed,
            lambda new: open_practice(session, quiz.topics, new),
            **field,
        )
        st.caption("Share this page's address, and a class gets the same questions.", width=230)


def show_pictures(question: PracticeQuestion, is_solved: bool) -> None:
    pictures = (is_solved and question.solved_pictures) or question.pictures
    with st.container(horizontal=True, key="pictures"):
        for k, picture in enumerate(pictures):
            with st.container(gap=None, key=f"picture-{k}"):
                text.title(picture.title)
                height = 370 if len(pictures) <= _MOST_LARGE_PICTURES else 220
                component.chart(f"sketch-{k}", picture_figure(picture), "practice-picture", height)
        if question.distances:
            with st.container(gap=None, key="picture-table"):
                text.title("Distances")
                names = [str(k) for k in range(1, len(question.distances) + 1)]
                rows = ([name, *row] for name, row in zip(names, question.distances, strict=True))
                st.html(table_html(["City", *names], rows))
    if is_solved:
        text.steps(map(str, question.steps))


def show_example(kind: str, seed: int) -> None:
    """A question with its solution, for a step of a lesson."""
    question = question_of(kind, seed, 1)
    first, *_, last = question.text.split("\n\n")
    st.markdown(f"**Example.** {first} {last}")
    show_pictures(question, is_solved=True)


def _hint(question: PracticeQuestion) -> str:
    if isinstance(question.answer, list):
        return "such as 4, 2 | 3, 1, 5"
    return (
        "a whole number"
        if isinstance(question.answer, int)
        else "two digits or more: 0.057 or 4/70"
    )


def _check(session: Session, quiz: Quiz, key: str) -> None:
    state, given = session.page_state, st.session_state.get(key, "").strip()
    if quiz != quiz_of(state):  # a second press of the same button
        return
    with session.reporting("answer"):
        is_right = mark(quiz.question, given).is_right
        session.clear_message("answer")
        state |= {"quiz-marks": quiz.marks + str(int(is_right)), "quiz-given": given}


def _go_on(session: Session) -> None:
    session.page_state["quiz-given"] = ""
