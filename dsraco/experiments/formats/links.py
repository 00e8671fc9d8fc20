"""Share links: an instance and settings in a URL's query. docs/teaching.md lists the keys."""

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from dsraco.errors import InputError
from dsraco.experiments.formats.stored_params import read_stored, values_to_store
from dsraco.problem import catalogue
from dsraco.problem.generator import Recipe, from_recipe
from dsraco.problem.instance import Instance
from dsraco.solver.changes import Changes
from dsraco.solver.parameters import CHANGES, MOST_ITERATIONS, NAMES, OWN, Parameter
from dsraco.solver.params import Params, values_from_texts

VERSION = 1
LONGEST = 4000  # characters; mail and chat programs cut longer links
_UNPACKED = 200_000
MOST_SETTINGS = 4  # in a race
_SETTINGS = [f"s{k}" for k in range(1, MOST_SETTINGS + 1)]
_EXTRAS = ("exact", "mode", "seeds", "study", "x", "y", "set", "budget")
INSTANCE_KEYS = ("v", "instance", "generate", "data", "exact")
_KEYS = {*INSTANCE_KEYS, "at", CHANGES, *NAMES, *_SETTINGS, *_EXTRAS}
_NOT_OURS = ("utm_", "fbclid", "gclid", "embed")


@dataclass(frozen=True)
class Link:
    instance: Instance | None
    settings: list[Params]
    at: int | None = None  # the iteration to show
    recipe: Recipe | None = None
    extras: Mapping[str, str] = field(default_factory=dict)  # "exact", and Compare's own keys


def query_of(link: Link) -> str | None:
    """None if the instance is too large to travel in a link, or a setting is a saved run."""
    where = _instance_keys(link.instance, link.recipe) if link.instance else {}
    if where is None or any(params.entry.is_saved for params in link.settings):
        return None
    keys: dict[str, Any] = {"v": VERSION} | where
    if len(link.settings) == 1:
        keys |= _texts(link.settings[0])
    else:
        for key, params in zip(_SETTINGS, link.settings, strict=False):
            keys[key] = ",".join(f"{name}:{text}" for name, text in _texts(params).items())
    keys |= dict(link.extras) | ({"at": link.at} if link.at else {})
    query = urlencode(keys, safe=":,")
    return query if len(query) <= LONGEST else None


def read_link(query: Mapping[str, str]) -> Link | None:
    """None if the query has nothing of ours. A name is looked up in the catalogue only."""
    query = {key: text for key, text in query.items() if not key.startswith(_NOT_OURS)}
    if not query:
        return None
    if query.get("v", "1") != str(VERSION):
        raise InputError(f"It has version {query['v']!r:.20}; update DSRACO to open it.")
    own = [key for key in query if key.startswith(OWN)]
    if unknown := sorted(set(query) - _KEYS - set(own)):
        raise InputError(f"It has an unknown key, {unknown[0]!r:.40}.")
    listed = [
        _params(dict(pair.partition(":")[::2] for pair in query[key].split(",") if pair))
        for key in _SETTINGS
        if key in query
    ]
    names = (*NAMES, CHANGES, *own)
    settings = listed or [_params({key: query[key] for key in names if key in query})]
    last = MOST_ITERATIONS if query.get("mode") == "sweep" else _last_iteration(settings)
    at = whole(query["at"], "iteration", last) if "at" in query else None
    recipe = _recipe(query["generate"]) if "generate" in query else None
    instance = from_recipe(recipe) if recipe else _instance(query)
    if instance:
        for params in settings:
            instance.check_fleet(params.vehicles)
    return Link(instance, settings, at, recipe, {k: query[k] for k in _EXTRAS if k in query})


def whole(text: str, what: str, highest: int) -> int:
    number = Parameter(limits=(1, highest))
    return number.checked(f"Its {what}", number.from_text(text))


def _last_iteration(settings: list[Params]) -> int:
    return max(params.iteration_limit or 10**6 for params in settings)


def _texts(params: Params) -> dict[str, str]:
    values = values_to_store(params) | {"seed": params.seed}
    return {name: _text(value) for name, value in values.items()}


def _text(value: object) -> str:
    if isinstance(value, Changes):
        pairs = ((first, *pair) for first, values in value.items() for pair in values.items())
        return " ".join(f"{first}:{name}:{_text(new)}" for first, name, new in pairs)
    if isinstance(value, bool):
        return "1" if value else "0"
    return value if isinstance(value, str) else str(value).removesuffix(".0")


def _params(texts: Mapping[str, str]) -> Params:
    return read_stored(values_from_texts(texts))


def _instance_keys(instance: Instance, recipe: Recipe | None) -> dict[str, str] | None:
    if name := catalogue.name_of(instance):
        return {"instance": name}
    if recipe:
        return {"generate": ",".join(map(str, ("tsp", *recipe) if instance.is_tsp else recipe))}
    if instance.n > (LONGEST // 4 if instance.matrix is None else 150):
        return None
    text = json.dumps(instance.to_dict(), separators=(",", ":")).encode()
    packed = base64.urlsafe_b64encode(zlib.compress(text, 9)).decode().rstrip("=")
    return {"data": packed} if len(text) < _UNPACKED else None


def _recipe(text: str) -> Recipe:
    try:
        if text.startswith("tsp,"):
            _, cities, layout, seed = text.split(",")
            return int(cities), layout, int(seed)
        customers, layout, depot, tightness, route_size, seed = text.split(",")
        return int(customers), layout, depot, float(tightness), float(route_size), int(seed)
    except ValueError:
        raise InputError("Its generated instance is cut off or damaged.") from None


def _instance(query: Mapping[str, str]) -> Instance | None:
    if "data" not in query:
        return catalogue.load(query["instance"]) if "instance" in query else None
    try:
        packed = base64.urlsafe_b64decode(query["data"] + "==")
        stored = json.loads(zlib.decompressobj().decompress(packed, _UNPACKED))
    except (ValueError, zlib.error, RecursionError):
        raise InputError("Its instance is cut off or damaged.") from None
    return Instance.from_dict(stored)
