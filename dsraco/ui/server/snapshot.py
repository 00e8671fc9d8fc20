"""A session's choices as text, which the browser keeps in case the server loses the session.

It holds no results. A short run that repeats from its seed is run again instead.
"""

import json
import math
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

from dsraco.errors import InputError
from dsraco.experiments.formats.links import MOST_SETTINGS
from dsraco.experiments.formats.stored_params import read_stored, values_to_store
from dsraco.problem import catalogue
from dsraco.problem.generator import from_recipe
from dsraco.problem.instance import Instance
from dsraco.solver.estimate import is_quick
from dsraco.solver.params import Params
from dsraco.ui.server.session import KEPT_INSTANCES, Session

VERSION = 1
INSTANCE_CHARACTERS = 1_000_000  # for all instances together; browsers allow a tab about 5 MB
_LARGEST_MATRIX = 500  # customers; a larger one would not fit
_WORK = {
    "solve": "the run on Solve",
    "race": "the race",
    "seeds": "the results of Many seeds",
    "sweep": "the results of the sweep",
    "instances": "the results of Many instances",
    "tune": "the study",
    "set": "the files of your set of instances",
    "lesson": "the lesson's runs",
}
_FAULTS = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)
_texts: WeakKeyDictionary[Instance, str] = WeakKeyDictionary()
_stored = lru_cache(maxsize=500)(values_to_store)  # every page makes a snapshot


def snapshot(session: Session) -> str:
    room, instances = INSTANCE_CHARACTERS, []
    others = [each for each in reversed(session.own.values()) if each != session.chosen]
    for instance in (session.chosen, *others):
        entry: dict[str, Any] = {"name": instance.name}
        if catalogue.name_of(instance):
            entry["catalogue"] = True
        elif instance in session.recipes:
            entry["recipe"] = session.recipes[instance]
        elif 0 < len(text := _text_of(instance)) <= room:
            entry["text"], room = text, room - len(text)
        instances.append(entry)
    work: dict[str, Any] = {name: [] for name in session.jobs}
    work |= {"set": []} if session.uploaded_set else {}
    for name, playback in session.playbacks.items():
        if playback.viewings:
            shown = [each for each in playback.viewings if each.instance == session.instance]
            work[name] = [_stored(each.params) for each in shown]
    content = {
        "version": VERSION,
        "instances": instances,  # the chosen one, and then the visitor's own, newest first
        "exact": session.instance is not session.chosen,
        "settings": [_stored(p) for p in (session.params, session.base, *session.settings)],
        "tuning_default": _stored(session.tuning_default),
        "page_state": _plain_values(session.page_state),
        "work": work,
    }
    return json.dumps(content, separators=(",", ":"))


def restore(text: str) -> tuple[Session, list[str], list[str]]:
    """A new session, the work that is being repeated, and what is lost, in words.

    The text comes from a browser, so it is checked like a link. Raises InputError if it is damaged.
    """
    session = Session()
    try:
        content = json.loads(text)
        if content["version"] != VERSION:
            raise ValueError
        lost = _restore_instances(session, content["instances"][: KEPT_INSTANCES + 1])
        same_instance = session.chosen.name == content["instances"][0]["name"]
        session.use_exact(bool(content["exact"]) and session.chosen.can_be_exact)
        session.params, session.base, *settings = _read_settings(content["settings"], lost)
        session.settings = settings[:MOST_SETTINGS] if len(settings) > 1 else session.settings
        if "tuning_default" in content:
            (session.tuning_default,) = _read_settings([content["tuning_default"]], lost)
        session.page_state |= _plain_values(content["page_state"])
        repeated: list[str] = []
        for name in filter(content["work"].__contains__, _WORK):
            again = same_instance and _repeat(session, name, content["work"][name])
            (repeated if again else lost).append(_WORK[name])
    except _FAULTS:
        session.close()  # it may have started a run
        raise InputError(
            "What this browser had kept is missing, damaged or of a later version."
        ) from None
    return session, repeated, list(dict.fromkeys(lost))


def _text_of(instance: Instance) -> str:
    if instance not in _texts:
        small = instance.matrix is None or instance.n <= _LARGEST_MATRIX
        _texts[instance] = json.dumps(instance.to_dict(), separators=(",", ":")) if small else ""
    return _texts[instance]


def _plain_values(page_state: dict[str, Any]) -> dict[str, Any]:
    """The choices made in widgets. Files and the editor's history are left out."""
    return {
        key: value
        for key, value in list(page_state.items())[:500]
        if key not in ("question", "edits", "last-file")
        and (
            (isinstance(value, str) and len(value) <= 1000)
            or (isinstance(value, int | float) and math.isfinite(value))
        )
    }


def _restore_instances(session: Session, entries: list[dict[str, Any]]) -> list[str]:
    lost = []
    for entry in reversed(entries):
        try:
            if "recipe" in entry:
                recipe = tuple(entry["recipe"][:6])
                session.choose(from_recipe(recipe), recipe)
            elif "catalogue" in entry:
                session.choose(catalogue.load(entry["name"]))
            else:
                session.choose(Instance.from_dict(json.loads(entry["text"])))
        except _FAULTS:
            lost.append(f"the instance {entry['name']!s:.60}")
    return lost


def _read_settings(stored: list[dict[str, Any]], lost: list[str]) -> list[Params]:
    """A setting whose plugin is no longer loaded gives way to the defaults."""
    settings = []
    for values in stored[: MOST_SETTINGS + 2]:
        try:
            settings.append(read_stored(values))
        except InputError:
            settings.append(Params())
            lost.append(f"a setting of {values.get('algorithm', 'DSRACO')!s:.40}")
    return settings


def _repeat(session: Session, name: str, stored: list[dict[str, Any]]) -> bool:
    try:
        settings = [read_stored(values) for values in stored[:MOST_SETTINGS]]
        repeatable = name in ("solve", "race") and not any(p.time_limit for p in settings)
        if not (settings and repeatable and is_quick(session.instance, settings)):
            return False
        end = max(params.iteration_limit or 1 for params in settings)
        session.start(name, session.instance, settings, end)
    except InputError:
        return False
    return True
