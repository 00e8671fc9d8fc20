"""The places in a JSON file, laid out as a table."""

from collections.abc import Sequence
from typing import Any

from dsraco.errors import InputError
from dsraco.problem.io.numerals import Cell
from dsraco.problem.io.table.columns import role_of
from dsraco.problem.io.table.grid import MOST_ROWS, TOO_LARGE, Grid, Row
from dsraco.problem.validation import float_of
from dsraco.words import quoted

_MOST_KEYS = 100


def is_places(value: Any, least: int = 2) -> bool:
    """Whether it is a list or a dictionary of objects, or of short lists of plain values."""
    entries = list(value.values()) if isinstance(value, dict) else value
    if not isinstance(entries, list) or len(entries) < least:
        return False
    kind = dict if isinstance(entries[0], dict) else list
    if not all(isinstance(entry, kind) for entry in entries[:100]):
        return False
    if kind is dict:
        return isinstance(value, list) or len(entries) > 2
    return not any(isinstance(each, dict | list) for entry in entries[:100] for each in entry[:2])


def grid_of(
    places: Any, key: str = "", columns: dict[str, Any] | None = None, depots: Sequence[Any] = ()
) -> Grid:
    """`key` is the one that held the places. `columns` hold one more value for each of them."""
    if len(places) > MOST_ROWS:
        raise InputError(TOO_LARGE)
    if _is_adjacency(places):
        places = [[start, *leg] for start, ends in places.items() for leg in ends.items()]
        return grid_of([["from", "to", "distance"], *places])
    entries = list(places.values()) if isinstance(places, dict) else places
    are_rows = all(isinstance(e, list) and len(e) > 2 and e[0] != "" for e in entries)
    if isinstance(places, list) and not columns and not depots and are_rows:
        return Grid([Row(k, list(map(_cell, row)), "Entry") for k, row in enumerate(entries, 1)])
    records = [_record(entry, key) for entry in entries]
    for record, name in zip(records, places if isinstance(places, dict) else (), strict=False):
        record.setdefault("id" if "name" in record else "name", name)
    homes = [_like(_record(depot, key), records[0]) for depot in depots]
    for title, values in (columns or {}).items():
        _add_column(title, values, places, records, homes)
    for home in homes:  # a depot may be listed among the places as well
        same = [r for r in records if all(r.get(k) == v for k, v in home.items() if k in r)]
        if same and not any(same[0].get(k) for k in same[0] if role_of(k) == "demand"):
            same[0]["depot"] = 1.0
        else:
            records.insert(0, home | {"depot": 1.0})
    header = list(dict.fromkeys(title for record in records for title in record))
    if len(header) > _MOST_KEYS:
        raise InputError(f"The places have more than {_MOST_KEYS} different keys.")
    rows = [Row(k, [r.get(t, "") for t in header], "Entry") for k, r in enumerate(records, start=1)]
    rows = [Row(0, [*header], "Entry"), *(r for r in rows if set(r.cells) != {""})]
    return Grid(rows, longitude_first=key == "jobs")  # VROOM's key


def _is_adjacency(places: Any) -> bool:
    """Whether each place's name leads to its distances by name, as in {"A": {"B": 5}}."""
    if not isinstance(places, dict) or not all(isinstance(each, dict) for each in places.values()):
        return False
    ends = {end for each in places.values() for end in each}
    return 2 * len(ends & places.keys()) > len(ends)


def _record(entry: Any, key: str, depth: int = 0) -> dict[str, Cell]:
    """One place's values by key. Those of nested objects move up."""
    if isinstance(entry, list) and len(entry) != 2:
        return {f"Column {k}": _cell(value) for k, value in enumerate(entry[:_MOST_KEYS], start=1)}
    if not isinstance(entry, dict):
        is_title = key and role_of(key) in (None, "x", "latitude")  # "location" would mean names
        return {key if is_title else "coordinates": _cell(entry)}
    point = entry.get("coordinates") if entry.get("type") == "Point" else None
    if isinstance(point, list):  # GeoJSON
        return dict(zip(("longitude", "latitude"), map(_cell, point), strict=False))
    record: dict[str, Cell] = {}
    for name, value in list(entry.items())[:_MOST_KEYS]:
        if isinstance(value, dict) and depth < 3:
            for inner, cell in _record(value, name, depth + 1).items():
                is_free = role_of(inner) and inner not in entry and inner not in record
                record[inner if is_free else f"{name} {inner}"] = cell
        elif (name, value) != ("type", "Feature"):
            record[name] = _cell(value)
    return record


def _like(depot: dict[str, Cell], model: dict[str, Cell]) -> dict[str, Cell]:
    """A depot that is a bare pair takes the keys under which the places have theirs."""
    if len(depot) != 1 or depot.keys() <= model.keys():
        return depot
    pair = str(*depot.values())
    axes = [k for k in model if role_of(k) in ("x", "y", "latitude", "longitude")]
    if len(axes) == 2:
        return dict(zip(axes, pair.strip("()").split(", "), strict=False))
    return {k: pair for k, cell in model.items() if str(cell).startswith("(")}


def _add_column(
    title: str, values: Any, places: Any, records: list[dict[str, Cell]], homes: list[Any]
) -> None:
    """Its values may start with the depot's, or go by the places' names."""
    if isinstance(values, dict) and isinstance(places, dict):
        values = [values.get(name) for name in places]
    if not isinstance(values, list) or len(values) not in (len(records), len(records) + len(homes)):
        raise InputError(f"{quoted(title)} needs one value for each of {len(records):,} places.")
    for record, value in zip(records, values[len(values) - len(records) :], strict=True):
        record[title] = _cell(value)


def _cell(value: Any) -> Cell:
    if isinstance(value, list) and len(value) == 1 and not isinstance(value[0], list):
        return _cell(value[0])
    if isinstance(value, list):
        return "(" + ", ".join(str(each)[:50] for each in value[:10]) + ")"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float_of(value)  # type: ignore[arg-type]
    return "" if value is None else str(value)[:1000].strip()
