"""Lessons, read from the text files in assets/lessons/. docs/teaching.md describes them."""

import re
import tomllib
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from dsraco.charts.wall import no_wall_reason
from dsraco.errors import InputError
from dsraco.experiments.formats.links import MOST_SETTINGS
from dsraco.experiments.plan import Axis
from dsraco.experiments.sweep import axis_of, settings_of
from dsraco.paths import ASSETS
from dsraco.practice.kinds import kinds_in
from dsraco.problem import catalogue
from dsraco.problem.instance import Instance
from dsraco.problem.io.text import decode, read_bytes
from dsraco.solver.params import Params, params_from
from dsraco.ui.learn.code import source_of
from dsraco.ui.learn.steps import BUILDER, STARTER_FILES, LessonStep, checked_view, steps_in

FOLDER = ASSETS / "lessons"
_NAME = re.compile(r"(?:(\d+)-)?(.+)")
_OPTIONS = ("panel", "layers", "pause_at", "speed", "opening")
_PARTS = re.compile(r"\+\+\+\n(.*?)\n\+\+\+\n(.*)", re.S)
_BUILD = LessonStep(
    "Your turn",
    "Build routes by hand. Click the customers in the order in which you would visit them. Click "
    "the depot to end a route.\n\nHow close can you get to the shortest solution?",
    BUILDER,
)
_WRITE = LessonStep(
    "Now write yours",
    """Take a starter file. It already reads the distances and prints the results. Fill in its four
empty functions:

1. `choose`: give each unvisited city the weight $\\tau^\\alpha (1/d)^\\beta$. Draw one by weight.
2. `tour_length`: add up the legs, and the one back to the first city.
3. `evaporate`: multiply every $\\tau$ by $1 - \\rho$.
4. `deposit`: add $1/L$ to each leg of a tour, in both directions.""",
    STARTER_FILES,
)


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str
    steps: list[LessonStep]
    question: str
    choices: list[str]
    answer: int  # counted from 1
    instance: Instance | None  # None if the experiment is the double bridge
    others: list[Instance]  # further instances, for an experiment with `seeds`
    settings: list[Params]
    labels: list[str]  # for the settings; empty to name them by what differs
    axes: list[Axis]  # if there are any, the experiment is a wall around the one setting
    controls: list[str]  # the parameters that the student may change, also in mid-run
    seeds: int  # if not 0, the experiment is many seeds and not one run each
    options: dict[str, Any]  # for the player
    by_hand: Instance | None  # on which the student builds routes
    practice: list[str]  # the kinds of question that it leads to
    code: str  # the source of the functions of the plain implementation that it is about


def lesson_files() -> dict[str, Path]:
    """By name, which is the file's without the number that orders it."""
    found = [(_NAME.findall(path.stem)[0], path) for path in sorted(FOLDER.glob("*.md"))]
    found.sort(key=lambda each: int(each[0][0] or 999))
    return {name: path for (_, name), path in found}


def read_lesson(name: str, path: Path) -> Lesson:
    """The file is read again when it changes, so that a lecturer's edit shows at once."""
    try:
        stat = path.stat()
    except OSError as error:
        raise InputError(f"Cannot read {path.name}: {error.strerror}.") from None
    return _read(name, path, (stat.st_mtime_ns, stat.st_size))


@lru_cache(maxsize=100)
def _read(name: str, path: Path, version: tuple[int, int]) -> Lesson:
    text = decode(read_bytes(path))[0].replace("\r\n", "\n")
    try:
        parts = _PARTS.fullmatch(text.lstrip())
        if not parts:
            raise InputError("It needs a header between two lines of +++.")
        return _lesson(name, tomllib.loads(parts[1]), steps_in(parts[2]))
    except KeyError as error:
        raise InputError(f"{path.name}: its header has no {error}.") from None
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(f"{path.name}: {error}") from None


def _lesson(name: str, head: dict[str, Any], steps: list[LessonStep]) -> Lesson:
    if not 1 <= head["answer"] <= len(head["choices"]):
        raise InputError("`answer` must be the number of one of the choices, from 1.")
    is_bridge = bool(head.get("bridge"))
    settings = [] if is_bridge else [params_from(values) for values in head["settings"]]
    if (
        not (is_bridge or 1 <= len(settings) <= MOST_SETTINGS)
        or not 0 <= head.get("seeds", 0) <= 100
    ):
        raise InputError(f"It needs 1 to {MOST_SETTINGS} settings, and at most 100 seeds.")
    if len(set(head.get("labels", ()))) not in (0, len(settings)):
        raise InputError("`labels` needs a different name for each setting.")
    if head.get("others") and not head.get("seeds"):
        raise InputError("`others` needs `seeds`.")
    if not isinstance(head.get("practice", []), list):
        raise InputError('`practice` must be a list, such as ["sr"].')
    if by_hand := _by_hand(head):
        steps = _with_builder(steps)
    if head.get("starters") and not is_bridge:
        steps.append(_WRITE)
    kinds = [key for key in ("wall", "controls", "seeds") if head.get(key)]
    if len(kinds) > 1:
        raise InputError(f"It cannot have both `{kinds[0]}` and `{kinds[1]}`.")
    if kinds in (["wall"], ["controls"]) and len(settings) != 1:
        raise InputError(f"`{kinds[0]}` needs exactly one setting.")
    if wrong := [each for each in head.get("controls", ()) if not settings[0].applies(each)]:
        raise InputError(f"`controls` has {wrong[0]!r:.40}, which its algorithm does not have.")
    return Lesson(
        name=name,
        title=str(head["title"]),
        steps=steps,
        question=str(head["question"]),
        choices=[str(choice) for choice in head["choices"]],
        answer=int(head["answer"]),
        instance=None if is_bridge else catalogue.load(head["instance"]),
        others=[catalogue.load(name) for name in head.get("others", ())],
        settings=settings,
        labels=[str(label) for label in head.get("labels", ())],
        axes=_axes(head, settings[0]) if head.get("wall") else [],
        controls=list(head.get("controls", ())),
        seeds=int(head.get("seeds", 0)),
        options={"opening": False} | checked_view({k: head[k] for k in _OPTIONS if k in head}),
        by_hand=by_hand,
        practice=kinds_in(",".join(head["practice"])) if head.get("practice") else [],
        code=source_of(*head.get("code", ())),
    )


def _by_hand(head: dict[str, Any]) -> Instance | None:
    """`build` is true for the lesson's own instance, or names another."""
    if not head.get("build"):
        return None
    name = head.get("instance") if head["build"] is True else head["build"]
    if name is None or (instance := catalogue.load(name)).is_tsp:
        raise InputError("`build` needs an instance with a depot and demands.")
    return instance


def _with_builder(steps: list[LessonStep]) -> list[LessonStep]:
    """A step named "Try it" has the instructions for it. Otherwise it gets a step of its own."""
    if any(step.title == "Try it" for step in steps):
        return [replace(x, picture=BUILDER) if x.title == "Try it" else x for x in steps]
    return [steps[0], _BUILD, *steps[1:]]


def _axes(head: dict[str, Any], base: Params) -> list[Axis]:
    wall = head["wall"]
    if (
        not isinstance(wall, dict)
        or len(wall) > 2
        or not all(isinstance(x, list) for x in wall.values())
    ):
        raise InputError("`wall` has one or two lists, as in { alpha = [0, 1], beta = [2, 5] }.")
    axes = [axis_of(name, " ".join(map(str, values)), base) for name, values in wall.items()]
    if reason := no_wall_reason(catalogue.load(head["instance"]), len(settings_of(base, axes))):
        raise InputError(reason)
    return axes
