"""A lesson's text, cut into steps at its headings. A step may say what to show beside it."""

import re
import tomllib
from dataclasses import dataclass, field
from typing import Any

from dsraco.charts.scene import TABS
from dsraco.errors import InputError
from dsraco.practice.kinds import kinds_in
from dsraco.solver.parameters import PARAMETERS, Parameter

EXPLANATION = "What happened"
EXPERIMENT, BUILDER, EXAMPLE, STARTER_FILES = "experiment", "builder", "example", "starters"
_SPEED = Parameter(limits=(0.001, 1e6))
_VIEW_KEYS = ("panel", "layers", "speed", "at")
_CODE_OR_HEADING = re.compile(r"^```(?s:.*?)^```|^## (.+?)( \{ *\w+ *=.*\})? *$", re.MULTILINE)


@dataclass(frozen=True)
class LessonStep:
    title: str  # the first step has none
    text: str
    picture: str = EXPERIMENT  # what stands beside the text
    view: dict[str, Any] = field(default_factory=dict)  # what the player changes to
    example: tuple[str, int] = ("", 0)  # the kind and seed of a practice question to work through


def steps_in(text: str) -> list[LessonStep]:
    headings = [found for found in _CODE_OR_HEADING.finditer(text) if found[1]]
    if EXPLANATION not in [found[1] for found in headings]:
        raise InputError(f"It needs the heading '## {EXPLANATION}'.")
    ends = [found.start() for found in headings] + [len(text)]
    later = [
        _step(found, text[found.end() : end]) for found, end in zip(headings, ends[1:], strict=True)
    ]
    return [LessonStep("", text[: ends[0]].strip()), *later]


def checked_view(view: dict[str, Any]) -> dict[str, Any]:
    if "panel" in view and view["panel"] not in TABS:
        raise InputError(f"`panel` must be one of {', '.join(TABS)}.")
    if "at" in view:
        PARAMETERS["iterations"].checked("`at`", view["at"])
    if "speed" in view:
        _SPEED.checked("`speed`", view["speed"])
    if not isinstance(view.get("layers", []), list):
        raise InputError('`layers` must be a list, such as ["trails"].')
    return view


def _step(heading: re.Match[str], text: str) -> LessonStep:
    title = heading[1]
    try:
        view = tomllib.loads(f"view = {heading[2] or '{}'}")["view"]
    except ValueError:
        raise InputError(
            f'Write the heading like this: ## {title} {{ panel = "ant", at = 1 }}'
        ) from None
    if "example" in view:
        example = (
            kinds_in(view["example"])[0],
            PARAMETERS["seed"].checked("seed", view.get("seed", 1)),
        )
        return LessonStep(title, text.strip(), EXAMPLE, example=example)
    if unknown := view.keys() - _VIEW_KEYS:
        raise InputError(
            f"A heading takes example, {', '.join(_VIEW_KEYS)}, but not {min(unknown)}."
        )
    return LessonStep(title, text.strip(), view=checked_view(view))
