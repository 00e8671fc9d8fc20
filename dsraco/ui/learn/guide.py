"""The text beside a lesson's picture: one step at a time, with the prediction."""

import streamlit as st

from dsraco.ui import text
from dsraco.ui.binding import remembered, take_edits
from dsraco.ui.learn.lessons import Lesson
from dsraco.ui.learn.steps import EXPLANATION, STARTER_FILES, LessonStep
from dsraco.ui.server.session import Session
from dsraco.ui.shell import guarded


@st.fragment(key="guide")
@guarded
def show_step(session: Session, lesson: Lesson, step: LessonStep) -> None:
    guess, titles = session.page_state.get(f"guess-{lesson.name}"), [x.title for x in lesson.steps]
    tells_answer = (
        step in lesson.steps[titles.index(EXPLANATION) :] and step.picture != STARTER_FILES
    )
    if step.title:
        st.subheader(step.title, anchor=False)
    if tells_answer and guess not in lesson.choices:
        _prediction(session, lesson)
        return
    if step.title == EXPLANATION:
        right = lesson.choices[lesson.answer - 1]
        verdict = "You were right" if guess == right else "Your guess was wrong. The answer is"
        with st.container(key="asked"):
            st.markdown(lesson.question)
        text.note(f"{verdict}: {right}", "success" if guess == right else "warning")
    st.markdown(step.text)
    if not step.title:
        _prediction(session, lesson)


def _prediction(session: Session, lesson: Lesson) -> None:
    with st.container(key="question", border=True):
        remembered(
            session.page_state,
            st.radio,
            f"guess-{lesson.name}",
            None,
            label=f"**Guess first.** {lesson.question}",
            options=lesson.choices,
            on_change=_redraw,
        )


def _redraw() -> None:
    """A whole class answers at once, so the rest of the page is not drawn again."""
    take_edits()
    st.rerun(["guide", "snapshot"])
