"""The Learn page: a lesson or a practice question on the left, and its picture on the right."""

import re
from contextlib import suppress
from functools import partial
from pathlib import Path
from urllib.parse import parse_qsl

import streamlit as st

from dsraco.errors import InputError
from dsraco.practice.kinds import KINDS
from dsraco.ui import component
from dsraco.ui.binding import bound
from dsraco.ui.learn import experiment, practice, starters
from dsraco.ui.learn.code import show_code
from dsraco.ui.learn.guide import show_step
from dsraco.ui.learn.lessons import Lesson, lesson_files, read_lesson
from dsraco.ui.learn.steps import BUILDER, EXAMPLE, EXPERIMENT, EXPLANATION, STARTER_FILES
from dsraco.ui.navigation import turn_to_lesson
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import current_session
from dsraco.ui.server.visit import take_new_address
from dsraco.ui.shell import guarded, page_file

Titles = dict[str, str]  # of the lessons, by name and in order
_BACK, _ON, _PENCIL = ":material/arrow_back:", ":material/arrow_forward:", ":material/edit:"


def show() -> None:
    session, files = current_session(), lesson_files()
    titles = {name: name for name in files}
    for name, path in files.items():
        with suppress(InputError):  # one broken file says so when it is opened
            titles[name] = read_lesson(name, path).title
    history, asked = component.receive("address"), take_new_address()
    for command in history.commands:
        asked = dict(parse_qsl(command["query"], keep_blank_values=True))
    if asked:
        with session.reporting("learn"):
            _follow(session, asked, titles)
    state = session.page_state
    name = state["lesson"] if state.get("lesson") in titles else next(iter(titles))
    quiz, address = practice.quiz_of(state) if state.get("practice") else None, st.container()
    with st.container(key="lesson"):
        left, right = st.container(key="guide"), st.container(key="picture")
    with left:
        _contents(session, titles, None if quiz else name)
    if quiz:
        query = quiz.query
        with left:
            _question(session, quiz, titles, name, files[name])
        with right:
            practice.show_choices(session, quiz)
            practice.show_pictures(quiz.question, is_solved=bool(quiz.given))
    else:
        lesson = read_lesson(name, files[name])
        number = _step_number(session, lesson)
        query = f"lesson={name}" + (f"&step={number}" if number > 1 else "")
        experiment.forget_other_lessons(session, lesson)
        with left:
            _guide(session, lesson, number, titles)
        with right:
            guarded(_picture)(session, lesson, number)
    with address:
        component.address(query, history)


def _follow(session: Session, asked: dict[str, str], titles: Titles) -> None:
    if "practice" in asked:
        seed = practice.SEED.from_text(asked["seed"]) if "seed" in asked else None
        practice.open_practice(session, asked["practice"], seed)
    elif name := asked.get("lesson"):
        if name not in titles:
            raise InputError("There is no such lesson.")
        step = asked.get("step", "")
        turn_to_lesson(session, name, int(step) if re.fullmatch("[0-9]{1,3}", step) else 1)


def _step_number(session: Session, lesson: Lesson) -> int:
    number = session.page_state.get(f"step-{lesson.name}")
    return min(max(number, 1), len(lesson.steps)) if isinstance(number, int) else 1


def _contents(session: Session, titles: Titles, name: str | None) -> None:
    """`name` is the open lesson. The list has a key for each, so that it closes after a choice."""
    numbered = {each: f"{k} · {titles[each]}" for k, each in enumerate(titles, start=1)}
    label = f"Lesson {list(titles).index(name) + 1} of {len(titles)}" if name else "Lessons"
    field = {"label": "Lessons, about five minutes each", "options": list(titles)}
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover(label, icon=":material/menu_book:", key=f"contents-{name}"):
            turn = partial(turn_to_lesson, session)
            bound(st.radio, "lesson", name, turn, format_func=numbered.get, **field)
        if name:
            resume = partial(practice.open_from_lesson, session, name)
            st.button("Practice", icon=_PENCIL, on_click=resume)


def _guide(session: Session, lesson: Lesson, number: int, titles: Titles) -> None:
    step, is_last = lesson.steps[number - 1], number == len(lesson.steps)
    st.title(lesson.title, anchor=False)
    show_step(session, lesson, step)
    if step.title not in ("", EXPLANATION) and step.picture == EXPERIMENT:
        experiment.show_controls(session, lesson)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if number > 1:
            st.button(
                "Back", icon=_BACK, on_click=turn_to_lesson, args=(session, lesson.name, number - 1)
            )
        if not is_last:
            on = session, lesson.name, number + 1
            st.button(
                "Next step", icon=_ON, icon_position="right", on_click=turn_to_lesson, args=on
            )
        elif lesson.practice:
            topics = session, lesson.name, ",".join(lesson.practice)
            st.button(
                "Test yourself",
                icon=_PENCIL,
                on_click=practice.open_from_lesson,
                args=topics,
            )
        st.caption(f"Step {number} of {len(lesson.steps)}", width="content")
    if is_last:
        _next_lesson(session, titles, lesson.name)
    if (own := session.page_state.get(starters.LESSON)) in titles and own != lesson.name:
        st.button("Back to my program", icon=_BACK, on_click=turn_to_lesson, args=(session, own))


def _next_lesson(session: Session, titles: Titles, name: str) -> None:
    if later := list(titles)[list(titles).index(name) + 1 :]:
        label, args = f"Next lesson: {titles[later[0]]}", (session, later[0], 1)
        st.button(label, icon=_ON, icon_position="right", on_click=turn_to_lesson, args=args)
    else:
        st.page_link(page_file("compare"), label="Now test an idea of your own on Compare")


def _picture(session: Session, lesson: Lesson, number: int) -> None:
    step = lesson.steps[number - 1]
    with st.container():
        if step.picture == EXAMPLE:
            practice.show_example(*step.example)
        elif step.picture == BUILDER and lesson.by_hand:
            experiment.show_builder(lesson.by_hand)
            if lesson.by_hand == lesson.instance:  # then the ants try the same
                experiment.show_experiment(session, lesson, number)
        elif step.picture == STARTER_FILES and lesson.instance:
            starters.show_starters(session, lesson.name, lesson.instance)
        else:
            experiment.show_experiment(session, lesson, number)
    if lesson.settings and step.picture != STARTER_FILES:
        show_code(lesson.code, lesson.settings[0].entry.search.PLAIN_MODULE)


def _question(session: Session, quiz: practice.Quiz, titles: Titles, name: str, path: Path) -> None:
    """`name` is the lesson that was open last. If it led here, the course goes on from it."""
    practice.show_question(session, quiz)
    taught_in, step = KINDS[quiz.kind].taught_in
    if taught_in in titles:
        label, args = f"Read again: {titles[taught_in]}", (session, taught_in, step)
        st.button(label, type="tertiary", icon=_BACK, on_click=turn_to_lesson, args=args)
    with suppress(InputError):  # a broken lesson says so when it is opened
        if quiz.topics == ",".join(read_lesson(name, path).practice):
            _next_lesson(session, titles, name)
