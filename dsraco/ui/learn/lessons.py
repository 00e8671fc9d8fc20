"""Lessons, read from the text files in assets/lessons/. docs/teaching.md describes them."""

import re
import tomllib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from dsraco.charts.scene import TABS
from dsraco.charts.wall import no_wall_reason
from dsraco.errors import InputError
from dsraco.experiments.formats.links import MOST_SETTINGS
from dsraco.experiments.plan import Axis
from dsraco.experiments.sweep import axis_of, settings_of
from dsraco.paths import ASSETS
from dsraco.problem import catalogue
from dsraco.problem.instance import Instance
from dsraco.problem.io.text import decode, read_bytes
from dsraco.solver.params import Params, params_from
from dsraco.ui.learn.code import source_of

FOLDER = ASSETS / "lessons"
_NAME = re.compile(r"(?:(\d+)-)?(.+)")
_PARTS = re.compile(r"\+\+\+\n(.*?)\n\+\+\+\n(.*?)\n## Try it\n(.*?)\n## What happened\n(.*)", re.S)


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str
    introduction: str
    question: str
    choices: list[str]
    answer: int  # counted from 1
    task: str
    explanation: str
    instance: Instance | None  # None if the experiment is the double bridge
    others: list[Instance]  # further instances, for an experiment with `seeds`
    settings: list[Params]
    labels: list[str]  # for the settings; empty to name them by what differs
    axes: list[Axis]  # if there are any, the experiment is a wall around the one setting
    controls: list[str]  # the parameters that the student may change, also in mid-run
    seeds: int  # if not 0, the experiment is many seeds and not one run each
    options: dict[str, Any]  # for the player
    build: bool  # whether the student builds routes by hand first
    starters: bool  # whether it offers the starter files, and takes a program's output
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
            raise InputError("It needs a +++ header, '## Try it' and '## What happened'.")
        return _lesson(name, tomllib.loads(parts[1]), *parts.groups()[1:])
    except KeyError as error:
        raise InputError(f"{path.name}: its header has no {error}.") from None
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(f"{path.name}: {error}") from None


def _lesson(name: str, head: dict[str, Any], introduction: str, task: str, why: str) -> Lesson:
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
    if "panel" in head and head["panel"] not in TABS:
        raise InputError(f"`panel` must be one of {', '.join(TABS)}.")
    if head.get("build") and (is_bridge or catalogue.load(head["instance"]).is_tsp):
        raise InputError("`build` needs an instance with a depot and demands.")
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
        introduction=introduction,
        question=str(head["question"]),
        choices=[str(choice) for choice in head["choices"]],
        answer=int(head["answer"]),
        task=task,
        explanation=why,
        instance=None if is_bridge else catalogue.load(head["instance"]),
        others=[catalogue.load(name) for name in head.get("others", ())],
        settings=settings,
        labels=[str(label) for label in head.get("labels", ())],
        axes=_axes(head, settings[0]) if head.get("wall") else [],
        controls=list(head.get("controls", ())),
        seeds=int(head.get("seeds", 0)),
        options={key: head[key] for key in ("panel", "layers", "pause_at", "speed") if key in head},
        build=bool(head.get("build", False)),
        starters=bool(head.get("starters", False)),
        code=source_of(*head.get("code", ())),
    )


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
