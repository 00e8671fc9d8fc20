"""The named instances: our own, which ship with DSRACO, Augerat's sets A, B and P, and TSPLIB.

The terms for passing on other people's files are unclear, so we hold only facts about them. A
fingerprint of the numbers recognises a true copy, wherever it comes from.
"""

import csv
import difflib
import math
import os
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import get_type_hints

from dsraco.errors import InputError
from dsraco.paths import INSTANCES, cache_folder, write_whole
from dsraco.problem.catalogue.mirrors import DownloadError, download
from dsraco.problem.instance import Instance
from dsraco.problem.io.reading import parse_instance
from dsraco.problem.io.solutions import parse_solution, parse_tour
from dsraco.problem.io.text import read_bytes
from dsraco.problem.io.writing import vrp_text
from dsraco.problem.solution import Solution
from dsraco.words import quoted

OURS = INSTANCES / "ours"
_FIRST_CHOICE = "A-n32-k5"
_OUR_DEFAULT = "Ours-A-n32-k5"
_TSPLIB_FAMILIES = ("tsp", "atsp")  # also its folders, and the extensions of its files


@dataclass(frozen=True)
class Entry:
    """What is known about an instance without opening its file."""

    name: str
    family: str  # "A", "B", "P", "ours", or TSPLIB's "tsp" and "atsp"
    customers: int
    capacity: float  # infinite for a TSP
    k: int  # the fleet in the name
    best_at_most_k: float
    best_free_fleet: float
    fingerprint: str
    free_fleet_routes: int  # how many routes the solution behind `best_free_fleet` has
    found_by: str  # where the reference costs come from

    @property
    def is_tsp(self) -> bool:
        return self.capacity == math.inf

    @property
    def collection(self) -> str:
        """Whose it is: "ours", "Augerat" or "TSPLIB"."""
        if self.family == "ours":
            return "ours"
        return "TSPLIB" if self.family in _TSPLIB_FAMILIES else "Augerat"

    @property
    def filename(self) -> str:
        if self.collection == "TSPLIB":
            return f"{self.name}.{self.family}"
        return self.name + (".tsp" if self.is_tsp else ".vrp")


def entries(collection: str | None = None) -> dict[str, Entry]:
    """The entries by name: ours first, then sets A, B and P and TSPLIB, each by size."""
    return {e.name: e for e in _entries() if collection in (None, e.collection)}


def find(name: str) -> str | None:
    """The catalogue's spelling of a name that may differ in case, or None."""
    wanted = name.strip().casefold()
    return next((entry.name for entry in _entries() if entry.name.casefold() == wanted), None)


def suggestion(name: str) -> str:
    """A sentence that helps someone who mistyped a name."""
    close = difflib.get_close_matches(name[:100], entries(), n=20, cutoff=0.7)
    close.sort(key=lambda other: not name.startswith(other.rpartition("k")[0]))  # same size first
    guess = f"Did you mean {close[0]}? " if close else ""
    return f"{guess}'dsraco instances list' shows the names."


def identify(instance: Instance) -> Entry | None:
    """The entry with the same numbers, whatever the instance is called."""
    return next((e for e in _entries() if e.fingerprint == instance.fingerprint), None)


def name_of(instance: Instance) -> str | None:
    """The name that loads exactly this instance without a download, if there is one."""
    entry = identify(instance)
    if entry is None or entry.name != instance.name or instance.labels or instance.service_time:
        return None
    return entry.name if _files(entry) else None


def reference_cost(instance: Instance, vehicles: int | None = None) -> float | None:
    """The best known cost with at most `vehicles` routes, or None if we know of none."""
    entry = identify(instance)
    if entry is None:
        return None
    if vehicles is None or vehicles >= entry.free_fleet_routes:
        return entry.best_free_fleet
    return entry.best_at_most_k if vehicles == entry.k else None


def best_solution(name: str) -> Solution | None:
    """The best known solution, with a free fleet, of one of our own instances."""
    entry = entries().get(name)
    if entry is None or entry.family != "ours":
        return None
    if entry.is_tsp:
        routes, _ = parse_tour(read_bytes(OURS / f"{name}.tour"), load(name))
    else:
        routes, _ = parse_solution(read_bytes(OURS / f"{name}.sol"))
    return Solution(routes, entry.best_free_fleet)


def names_on_disk() -> set[str]:
    """The names whose files are at hand. Only `load` checks what a file holds."""
    listings: dict[Path, set[str]] = {}
    folders = {family: folders_of(family) for family in {entry.family for entry in _entries()}}
    for folder in {folder for each in folders.values() for folder in each}:
        with suppress(OSError):
            listings[folder] = {path.name for path in folder.iterdir()}
    return {
        entry.name
        for entry in _entries()
        if any(entry.filename in listings.get(folder, ()) for folder in folders[entry.family])
    }


def default_name() -> str:
    """The instance to open with. Loading it needs no download."""
    return _FIRST_CHOICE if load_local(_FIRST_CHOICE) else _OUR_DEFAULT


def load(name: str) -> Instance:
    """A catalogue instance from DSRACO_INSTANCES, the cache or, failing those, a download."""
    if instance := load_local(name):
        return instance
    entry = _entry(name)
    if entry.family == "ours":
        raise InputError(f"The file of {entry.name} is missing or changed. Reinstall DSRACO.")
    try:
        accept = partial(_verified, entry)
        instance = download(entry.collection, entry.family, entry.name, accept)
    except DownloadError as error:
        if wrong := _files(entry):
            raise DownloadError(f"{wrong[0]} is damaged or holds other numbers. {error}") from None
        raise
    with suppress(InputError):  # a cache that cannot be written only costs another download
        store(instance)
    return instance


def load_local(name: str) -> Instance | None:
    """The first true copy on disk, or None."""
    entry = _entry(name)
    for path in _files(entry):
        with suppress(InputError):
            return _verified(entry, read_bytes(path))
    return None


def store(instance: Instance) -> None:
    """Put a catalogue instance in the cache."""
    entry = identify(instance)
    if entry is None:
        raise InputError(f"{instance.name} is not in the catalogue.")
    target = cache_folder() / "instances" / entry.filename
    try:
        write_whole(target, vrp_text(_as_listed(entry, instance)).encode("utf-8"))
    except OSError as error:
        raise InputError(
            f"Cannot write to {target.parent}: {error.strerror}. Point DSRACO_CACHE elsewhere."
        ) from None


@cache
def _entries() -> tuple[Entry, ...]:
    types, rows = get_type_hints(Entry), table_rows("ours.csv") + table_rows("augerat.csv")
    listed = [Entry(**{name: kind(row[name]) for name, kind in types.items()}) for row in rows]
    about = "The optimum is TSPLIB's."
    tsplib = (
        tsp_entry(name, family, int(cities), float(optimum), fingerprint, about)
        for name, family, cities, optimum, fingerprint in map(dict.values, table_rows("tsplib.csv"))
    )
    return (*listed, *tsplib)


def tsp_entry(
    name: str, family: str, cities: int, optimum: float, fingerprint: str, found_by: str
) -> Entry:
    return Entry(name, family, cities - 1, math.inf, 1, optimum, optimum, fingerprint, 1, found_by)


def table_rows(table: str) -> list[dict[str, str]]:
    """One of the CSV files in instances/."""
    with (INSTANCES / table).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _entry(name: str) -> Entry:
    listed = find(str(name))
    if listed is None:
        raise InputError(f"{quoted(name)} is not in the catalogue. {suggestion(str(name))}")
    return entries()[listed]


def folders_of(family: str) -> list[Path]:
    """Where a family's files may be, in the order to try them."""
    if family == "ours":
        return [OURS]
    given = filter(None, os.environ.get("DSRACO_INSTANCES", "").split(os.pathsep))
    return [*(Path(f, sub) for f in given for sub in ("", family)), cache_folder() / "instances"]


def _files(entry: Entry) -> list[Path]:
    paths = [folder / entry.filename for folder in folders_of(entry.family)]
    return [path for path in paths if os.path.isfile(path)]  # noqa: PTH113 (Path.is_file can raise)


def _verified(entry: Entry, data: bytes) -> Instance:
    instance = parse_instance(data, "")
    if instance.fingerprint != entry.fingerprint:
        raise InputError(f"the file's numbers are not those of {entry.name}")
    return _as_listed(entry, instance)


def _as_listed(entry: Entry, instance: Instance) -> Instance:
    """The same instance from every copy: copies differ in their NAME and VEHICLES lines."""
    return replace(instance, name=entry.name, labels=None, vehicles=None, notes=(), service_time=0)
