"""JSON: a list of places, GeoJSON points, or a dictionary like that of OR-Tools' routing guide.

Places are laid out as a table, so their keys are understood as a table's titles are.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.io import unsupported
from dsraco.problem.io.answers import Answers
from dsraco.problem.io.depot import Nodes
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.json_places import grid_of, is_places
from dsraco.problem.io.json_text import values_in
from dsraco.problem.io.table.columns import plain, role_of
from dsraco.problem.io.table.layouts import read_table
from dsraco.problem.validation import check_size, float_array
from dsraco.words import listed, quoted

_MATRICES = ("distancematrix", "distances", "matrix", "costmatrix", "dist", "timematrix")
_DEPOTS = {"depot", "depots", "depotindex", "depotid", "depotlocation", "warehouse", "origin"}
_DEPOTS |= {"starts", "ends", "start", "end", "startlocation", "home", "depart"}
_GROUPS = ("constraints", "params", "parameters", "settings", "config", "options")


def read_json(text: str, answers: Answers) -> Draft:
    content = values_in(text)
    while isinstance(content, dict) and len(content) == 1 and not is_places(content):
        (content,) = content.values()  # a wrapper, such as {"data": …}
    if is_places(content) and not (isinstance(content, dict) and _has_parts(content)):
        return read_table(grid_of(content), answers)
    if not isinstance(content, dict):
        raise InputError("This JSON holds no list of places and no distance matrix.")
    return _Problem(content).draft(answers)


def _has_parts(content: dict[str, Any]) -> bool:
    """Whether its keys are the parts of a problem, and not the names of places."""
    parts = ("demand", "capacity", "vehicles", "x", "latitude")
    return any(role_of(key) in parts or plain(key) in _MATRICES for key in content)


class _Problem:
    """A dictionary's entries. Each is taken out when it is used, so the rest can be named."""

    def __init__(self, content: dict[str, Any]) -> None:
        self.left = {key: value for key, value in content.items() if value not in (None, [], "")}

    def take(self, *spellings: str, role: str = "") -> tuple[str, Any]:
        keys = [key for word in spellings for key in self.left if plain(key) == word]
        keys += [key for key in self.left if role and role_of(key) == role]
        return (keys[0], self.left.pop(keys[0])) if keys else ("", None)

    def draft(self, answers: Answers) -> Draft:
        count = self._spread_out()
        depots = [(key, self.left.pop(key)) for key in list(self.left) if plain(key) in _DEPOTS]
        capacities = self.take("q", role="capacity")
        limit, service = self.take(role="max_length"), self.take(role="service_time")
        name = self.left.pop("name") if isinstance(self.left.get("name"), str) else ""
        key, matrix = self.take(*_MATRICES)
        draft = (
            self._from_matrix(key, matrix, answers) if key else self._from_places(depots, answers)
        )
        draft.name = name
        _mark_depots(draft, depots)
        draft.vehicles = count
        if capacities[0]:
            draft.set_capacities(_numbers(*capacities).tolist(), quoted(capacities[0]))
        if draft.nodes.demands is None and (count or 1) > 1:
            draft.constraints.append(("The fleet", "several vehicles but no demands"))
        if limit[0]:
            draft.max_length = float(_numbers(*limit).max()) or None
            if np.ptp(_numbers(*limit)):
                draft.constraints.append((quoted(limit[0]), unsupported.OTHER_LIMIT))
        if service[0]:
            times = _numbers(*service).tolist()
            draft.service_times = set(times[:1] if len(times) == 1 else filter(None, times))
        self._note_the_rest(draft)
        return draft

    def _spread_out(self) -> int | None:
        """Move up what the vehicles and any groups of settings say. Returns the fleet's size."""
        key, fleet = self.take("vehicle", role="vehicles")
        count = len(fleet) if isinstance(fleet, list) else None
        if key and not isinstance(fleet, list | dict):
            count = int(_numbers(key, fleet)[0])
        groups = fleet[:1000] if isinstance(fleet, list) else [fleet]
        groups += [self.left.pop(k) for k in list(self.left) if plain(k) in _GROUPS]
        gathered: dict[str, list[Any]] = {}
        for group in filter(lambda each: isinstance(each, dict), groups):
            for name, value in group.items():
                gathered.setdefault(name, []).append(value)
        for name, values in gathered.items():
            if plain(name) in ("count", "number") or role_of(name) == "vehicles":
                count = int(_numbers(name, values[0]).max(initial=0))
            elif role_of(name) in ("capacity", "max_length"):
                own = [v[0] if isinstance(v, list) and len(v) == 1 else v for v in values]
                self.left.setdefault(name, own)
            elif plain(name) in _DEPOTS and any(value != values[0] for value in values):
                self.left[f"multi-depot {name}"] = values
            elif role_of(name) not in ("id", "name"):
                self.left.setdefault(name, values[0])
        return count or None

    def _from_matrix(self, key: str, matrix: Any, answers: Answers) -> Draft:
        size = len(matrix) if isinstance(matrix, list) else 0
        check_size(size - 1)
        nodes = Nodes([f"Entry {k + 1}" for k in range(size)], None, None)
        draft = Draft(nodes, "EXPLICIT", float_array(matrix, quoted(key), (size, size)))
        if any(is_places(v) and not unsupported.feature_named(k) for k, v in self.left.items()):
            places = self._from_places([], answers)  # for their demands and names
            if len(places.nodes.places) != size:
                raise InputError(f"{quoted(key)} has {size} rows, but there are other places.")
            places.notes.append(f"Distances come from {quoted(key)}; coordinates serve the map.")
            return replace(places, metric=draft.metric, matrix=draft.matrix)
        key, demands = self.take(role="demand")
        nodes.demands = float_array(demands, quoted(key), (size,)) if key else None
        _, labels = self.take("cities", "locations", "nodes", role="name")
        if isinstance(labels, list) and len(labels) == size:
            nodes.labels = [str(label) for label in labels]
        return draft

    def _from_places(self, depots: list[tuple[str, Any]], answers: Answers) -> Draft:
        """One list of places, with other lists of the same length as further columns."""
        lists = {key: value for key, value in self.left.items() if isinstance(value, list | dict)}
        usable = [key for key in lists if not unsupported.feature_named(key)]
        holders = [key for key in usable if is_places(lists[key])]
        holders = holders or [key for key in usable if role_of(key) in ("x", "latitude")]
        named = {key: self.left[key] for key in usable if isinstance(lists[key], dict)}
        if not holders and is_places(named):  # each place under a key of its own
            lists["places"] = self.left["places"] = {key: self.left.pop(key) for key in named}
            holders, usable = ["places"], []
        if not holders:
            raise InputError("This JSON holds no list of places and no distance matrix.")
        main = max(holders, key=lambda key: len(lists[key]))
        places = self.left.pop(main)
        beside = [k for k in usable if k != main and role_of(k)]
        columns = {key: self.left.pop(key) for key in beside}
        own = [(key, depot) for key, depot in depots if _is_place(key, depot)]
        depots[:] = [each for each in depots if each not in own]
        homes = []
        for _, depot in own:
            homes += depot if isinstance(depot, list) and is_places(depot, 1) else [depot]
        return read_table(grid_of(places, main, columns, homes), answers)

    def _note_the_rest(self, draft: Draft) -> None:
        unused = []
        for key in self.left:
            if feature := unsupported.feature_named(key):
                draft.constraints.append((quoted(key), feature))
            elif key != "type":
                unused.append(quoted(key))
        if unused:
            draft.notes.append(f"These keys were not used: {listed(unused, 20)}.")


def _is_place(key: str, depot: Any) -> bool:
    """Whether the depot is given by where it is, and not by its number."""
    if isinstance(depot, list) and len(depot) == 2 and not key.endswith("s"):
        return True
    return isinstance(depot, dict) or is_places(depot, 1)


def _numbers(key: str, value: Any) -> np.ndarray:
    found = float_array(value if isinstance(value, list) else [value], quoted(key))
    if not (np.isfinite(found) & (found >= 0)).all():
        raise InputError(f"{quoted(key)} must hold numbers that are finite and not negative.")
    return found


def _mark_depots(draft: Draft, depots: list[tuple[str, Any]]) -> None:
    """A depot is a place's id or name, or else its position counted from 0."""
    nodes = draft.nodes
    for key, given in depots:
        for depot in given if isinstance(given, list) else [given]:
            if nodes.labels and str(depot) in nodes.labels and draft.matrix is None:
                nodes.marked.append(nodes.labels.index(str(depot)))
            elif type(depot) is int and 0 <= depot < len(nodes.places):
                nodes.marked.append(depot)
            elif nodes.labels and depot in nodes.labels:
                nodes.marked.append(nodes.labels.index(depot))
            else:
                raise InputError(f"{quoted(key)} is {quoted(depot)}, which is none of the places.")
    nodes.marked = list(dict.fromkeys(nodes.marked))
