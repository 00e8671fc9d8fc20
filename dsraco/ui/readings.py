"""The ways to read a file, side by side, each with a map of the places that it gives."""

from contextlib import suppress
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
import streamlit as st

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.problem.io.answering import instance_of
from dsraco.problem.io.answers import Answers, Preview, Unclear
from dsraco.problem.io.reading import draft_of
from dsraco.words import format_number

_DRAWN = 300  # places


class Sketch(NamedTuple):
    meaning: str
    facts: str
    points: list[list[float]]  # in percent of a square


def preview_of(data: bytes, filename: str, answers: Answers) -> Preview:
    """How a file is understood when nothing but its encoding and its reading is given."""
    answers = Answers(encoding=answers.encoding, read_as=answers.read_as)
    try:
        draft = draft_of(data, filename, answers)
    except Unclear as unclear:
        return unclear.preview
    with suppress(InputError):  # for its guess at the depot; faults are told when the file is used
        instance_of(draft, answers, "")
    return draft.preview


def sketches_of(
    data: bytes, filename: str, answers: Answers, meanings: dict[str, str]
) -> dict[str, Sketch]:
    """For each of the readings that the data allow, after those in `answers`."""
    sketches = {}
    for name, meaning in meanings.items():
        reading = Answers(encoding=answers.encoding, read_as=",".join([*answers.readings, name]))
        with suppress(InputError):
            sketches[name] = _sketch(data, filename, reading, meaning)
    return sketches


def choose_reading(sketches: dict[str, Sketch], now: str, key: str) -> str:
    """The meanings are our own words, so a label may hold them."""
    names = list(sketches)
    if len(names) < 2:
        return now
    letters = dict(zip(names, ascii_uppercase, strict=False))
    index = names.index(now) if now in names else 0
    labels = {name: f"{letters[name]}: {sketches[name].meaning}" for name in names}
    chosen = st.radio("How to read it", names, index, labels.__getitem__, key=key)
    figures = (_figure(letters[name], sketches[name], name == chosen) for name in names)
    st.html(f'<div class="ds-sketches">{"".join(figures)}</div>')
    return chosen


def _sketch(data: bytes, filename: str, answers: Answers, meaning: str) -> Sketch:
    try:
        draft = draft_of(data, filename, answers)
    except Unclear:
        return Sketch(meaning, "its columns have to be chosen", [])
    coords = None if draft.coords is None else draft.coords[:_DRAWN]
    matrix = None if draft.matrix is None else draft.matrix[:_DRAWN, :_DRAWN]
    part = Instance.tsp("", coords, draft.metric, matrix)
    apart = part.distances[~np.eye(part.n + 1, dtype=bool)]
    span = f"{format_number(apart.min())} to {format_number(apart.max())} apart"
    points = part.positions - (part.positions.min(axis=0) + part.positions.max(axis=0)) / 2
    points = 50 + 50 * points / (np.abs(points).max() or 1)
    return Sketch(meaning, f"{len(draft.places):,} places, {span}", points.tolist())


def _figure(letter: str, sketch: Sketch, is_chosen: bool) -> str:
    dots = "".join(f'<i style="left: {x:.1f}%; bottom: {y:.1f}%"></i>' for x, y in sketch.points)
    caption = f"<figcaption><b>{letter}:</b> {sketch.facts}</figcaption>"
    return f'<figure class="{"ds-chosen" if is_chosen else ""}"><div>{dots}</div>{caption}</figure>'
