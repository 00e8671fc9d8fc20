"""Each layout offers a draft of the instance with its evidence, and `choose` takes one or asks."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.distances import Floats
from dsraco.problem.io import unsupported
from dsraco.problem.io.answers import Answers, Preview, Question
from dsraco.words import listed, quoted


@dataclass
class Draft:
    """What a file says, with its nodes in the file's order."""

    places: list[str]  # where each node is in the file, such as "Row 3"
    metric: str = "EXPLICIT"
    coords: Floats | None = None
    matrix: Floats | None = None  # NaN where there is no road
    demands: Floats | None = None  # NaN where one is blank; None for a TSP
    labels: list[str] | None = None
    depots: list[int] = field(default_factory=list)  # those that the file marks
    name: str = ""
    says_tsp: bool = False  # whether the file itself says that it is a TSP
    capacity: float | None = None
    vehicles: int | None = None
    max_length: float | None = None
    service_times: set[float] = field(default_factory=set)  # the different ones of customers
    constraints: list[tuple[str, str]] = field(default_factory=list)  # unsupported: where, what
    questions: dict[str, Question] = field(default_factory=dict)  # by the field of Answers
    notes: list[str] = field(default_factory=list)
    preview: Preview = field(default_factory=Preview)

    def describe(self, node: int) -> str:
        label = self.labels[node] if self.labels else ""
        return self.places[node] + (f" ({quoted(label)})" if label else "")

    def changed(self, note: str, **changes: Any) -> "Draft":
        """A copy for one reading, with a note that tells of it."""
        changes |= {"preview": replace(self.preview), "questions": dict(self.questions)}
        return replace(self, notes=[*self.notes, note] if note else [*self.notes], **changes)

    def set_limit(self, role: str, values: Iterable[float], place: str) -> None:
        """The "capacity" or "max_length", of each vehicle or row. 0 and NaN mean none."""
        different = {each for each in (*values, getattr(self, role)) if each and each > 0}
        if len(different) > 1:
            self.constraints.append((place, unsupported.MIXED[role]))
        setattr(self, role, max(different, default=None))

    def leave_out(self, kind: str, titles: Iterable[str]) -> None:
        """Each such column or key is a constraint that we lack, or else is named as unused."""
        features = {quoted(title): unsupported.feature_named(title) for title in titles if title}
        self.constraints += [(f"{kind.title()} {t}", what) for t, what in features.items() if what]
        if unused := [title for title, what in features.items() if not what]:
            self.notes.append(f"These {kind}s were not used: {listed(unused, 20)}.")

    def node_at(self, point: Sequence[float]) -> int:
        """The node with no demand that is at a point. If there is none, one is added in front."""
        assert self.coords is not None
        there = (self.coords == point).all(axis=1)
        if self.demands is not None:
            there &= np.nan_to_num(self.demands) == 0
        if not there.any():
            self.places, self.coords = ["The depot", *self.places], np.vstack([point, self.coords])
            self.demands = None if self.demands is None else np.append(0.0, self.demands)
            self.labels = self.labels and ["", *self.labels]
        return int(there.argmax())


class Strength(IntEnum):
    CERTAIN = 1  # the file says so, or has a pattern that is no accident
    LIKELY = 2  # files of this kind look like it, but so do some others
    POSSIBLE = 3


class Offer(NamedTuple):  # of one reading
    name: str  # what the user gives to --read-as
    meaning: str
    evidence: Strength
    draft: Callable[[], Draft]  # raises InputError if the data contradict this reading


def choose(readings: Sequence[Offer], answers: Answers, doubt: str) -> Draft:
    """The draft of the likeliest reading that fits the data. Among equals, the first is likelier.

    It has a question if another reading fits too, or if a likelier one is contradicted. The
    user's answer ends all doubt, and a certain reading leaves doubt only about other certain ones.
    """
    ranked = sorted(readings, key=lambda each: each.evidence)
    answered = [each for each in ranked if each.name in answers.readings][:1]
    rivals = answered or [each for each in ranked if each.evidence is Strength.CERTAIN] or ranked
    drafts, errors = {}, {}
    for reading in rivals:
        try:
            drafts[reading.name] = reading.draft()
        except InputError as error:
            errors[reading.name] = error
    if not drafts:
        raise errors[rivals[0].name]

    (best, draft), meanings = next(iter(drafts.items())), {r.name: r.meaning for r in ranked}
    offered = {name: meanings[name] for name in (best, *meanings) if name not in errors}
    draft.preview.choices = (offered, *draft.preview.choices)
    if (fault := errors.get(rivals[0].name)) or len(drafts) > 1:
        if fault:
            doubt += f" It cannot be that {rivals[0].meaning}. {fault} So perhaps {meanings[best]}."
        asked = " ".join(f"With --read-as {name}: {meanings[name]}." for name in drafts)
        asked += f" The best guess is --read-as {','.join([*answers.readings, best])}."
        draft.questions.pop("read_as", None)  # a choice that follows from this one comes later
        draft.questions = {"read_as": Question(doubt, asked)} | draft.questions
    return draft
