"""JSON: a list of places, GeoJSON points, or a dictionary like that of OR-Tools' routing guide.

Places are laid out as a table, so their keys are understood as a table's titles are.
"""

from typing import Any

from dsraco.errors import InputError
from dsraco.problem.io import unsupported
from dsraco.problem.io.answers import Answers
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.json_places import grid_of, is_places
from dsraco.problem.io.json_text import values_in
from dsraco.problem.io.roads import with_roads
from dsraco.problem.io.table.columns import plain, role_of
from dsraco.problem.io.table.layouts import read_table
from dsraco.problem.io.table.sheets import add_table
from dsraco.problem.validation import LARGEST, check_size, float_array
from dsraco.words import listed, quoted

_MATRICES = ("distancematrix", "distances", "matrix", "costmatrix", "dist", "timematrix")
_DEPOTS = {"depot", "depots", "depotindex", "depotid", "depotlocation", "warehouse", "origin"}
_DEPOTS |= {"starts", "ends", "start", "end", "startlocation", "home", "depart"}
_PLACE_LISTS = ("cities", "locations", "nodes")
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
        limits = {"capacity": self.take("q", role="capacity")}
        limits["max_length"], service = self.take(role="max_length"), self.take(role="service_time")
        name = self.left.pop("name") if isinstance(self.left.get("name"), str) else ""
        key, matrix = self.take(*_MATRICES)
        is_legs = is_places(matrix) and (isinstance(matrix, dict) or isinstance(matrix[0], dict))
        if is_legs:
            draft = self._with_other_tables(read_table(grid_of(matrix), answers))
        elif key:
            draft = self._from_matrix(key, matrix, answers)
        else:
            draft = self._from_places(depots, answers)
        draft.name, draft.vehicles = name, count
        _mark_depots(draft, depots, by_position=bool(key) and not is_legs)
        for role, (title, value) in limits.items():
            draft.set_limit(role, _numbers(title, value) if title else [], quoted(title))
        if draft.demands is None and (count or 1) > 1:
            draft.constraints.append(("The fleet", "several vehicles but no demands"))
        if times := service[0] and _numbers(*service):
            draft.service_times = set(times[:1] if len(times) == 1 else filter(None, times))
        draft.leave_out("key", (key for key in self.left if key != "type"))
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
                count = int(max(_numbers(name, values[0]), default=0))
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
        if any(is_places(v) and not unsupported.feature_named(k) for k, v in self.left.items()):
            draft = self._from_places([], answers)  # for their demands and names
            if len(draft.places) != size:
                raise InputError(f"{quoted(key)} has {size} rows, but there are other places.")
            draft.notes.append(
                f"Distances come from {quoted(key)}; coordinates are only for the map."
            )
        else:
            draft = Draft([f"Entry {k + 1}" for k in range(size)])
            title, demands = self.take(role="demand")
            draft.demands = float_array(demands, quoted(title), (size,)) if title else None
            _, labels = self.take(*_PLACE_LISTS, role="name")
            if isinstance(labels, list) and len(labels) == size:
                draft.labels = [str(label) for label in labels]
        draft.metric, draft.matrix = "EXPLICIT", float_array(matrix, quoted(key), (size, size))
        return with_roads(draft, answers, "matrix")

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
        columns = {key: self.left.pop(key) for key in usable if key != main and role_of(key)}
        homes = []
        for key, depot in [each for each in depots if _is_place(*each)]:
            depots.remove((key, depot))
            homes += depot if isinstance(depot, list) and is_places(depot, 1) else [depot]
        return self._with_other_tables(read_table(grid_of(places, main, columns, homes), answers))

    def _with_other_tables(self, draft: Draft) -> Draft:
        """Beside a list of legs, a list of places may give the demands."""
        for key, value in list(self.left.items()) if draft.matrix is not None else ():
            if is_places(value) and add_table(draft, "Key", key, grid_of(value)):
                del self.left[key]
            elif plain(key) in _PLACE_LISTS and isinstance(value, list):
                names = {str(each.get("id") if isinstance(each, dict) else each) for each in value}
                if 0 < len(lost := sorted(names - set(draft.labels or names))) < len(names) / 2:
                    raise InputError(f"No road leads to these places: {listed(map(quoted, lost))}.")
        return draft


def _is_place(key: str, depot: Any) -> bool:
    """Whether the depot is given by where it is, and not by its number."""
    is_pair = isinstance(depot, list) and len(depot) == 2 and not key.endswith("s")
    return is_pair or isinstance(depot, dict) or is_places(depot, 1)


def _numbers(key: str, value: Any) -> list[float]:
    found = float_array(value if isinstance(value, list) else [value], quoted(key)).tolist()
    if not all(0 <= each <= LARGEST for each in found):
        raise InputError(f"{quoted(key)} must hold numbers that are finite and not negative.")
    return found


def _mark_depots(draft: Draft, depots: list[tuple[str, Any]], by_position: bool) -> None:
    """A depot is a place's id or name, or else its position counted from 0."""
    labels = draft.labels or []
    for key, given in depots:
        for depot in given if isinstance(given, list) else [given]:
            if depot in labels or (str(depot) in labels and not by_position):
                draft.depots.append(labels.index(str(depot)))
            elif type(depot) is int and 0 <= depot < len(draft.places):
                draft.depots.append(depot)
            else:
                raise InputError(f"{quoted(key)} is {quoted(depot)}, which is none of the places.")
    draft.depots = list(dict.fromkeys(draft.depots))
