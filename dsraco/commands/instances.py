"""`dsraco instances`: list the catalogue, download its instances or import them."""

import argparse
import sys
from collections import Counter

from dsraco.errors import InputError
from dsraco.problem import catalogue
from dsraco.problem.catalogue.importing import import_path
from dsraco.problem.catalogue.mirrors import MIRRORS
from dsraco.words import format_number, quoted

_ROW = "{:<18}{:>11}{:>10}{:>4}{:>14}{:>12}  {}"


def run(args: argparse.Namespace) -> int:
    if args.action == "download":
        _download(args.source or "Augerat")
    elif args.action == "import":
        _import(args.source)
    else:
        _list()
    return 0


def _list() -> None:
    print(_ROW.format("name", "customers", "capacity", "k", "best with k", "best free", "on disk"))
    missing = catalogue.entries().keys() - catalogue.names_on_disk()
    for entry in catalogue.entries().values():
        numbers = entry.customers, entry.capacity, entry.k, entry.best_at_most_k
        cells = list(map(format_number, (*numbers, entry.best_free_fleet)))
        if entry.is_tsp:
            cells[:4] = f"{entry.customers + 1} cities", "-", "-", "-"
        print(_ROW.format(entry.name, *cells, "no" if entry.name in missing else "yes"))
    if missing:
        print(
            f"\n{len(missing)} are not on disk. Each downloads on first use; "
            "'dsraco instances download' gets Augerat's, and with 'tsplib' after it TSPLIB's.",
            file=sys.stderr,
        )


def _download(wanted: str) -> None:
    collection = next((each for each in MIRRORS if each.lower() == wanted.lower()), None)
    if collection is None:
        raise InputError(f"Download augerat or tsplib, not {quoted(wanted)}.")
    names = list(catalogue.entries(collection))
    missing = [name for name in names if catalogue.load_local(name) is None]
    for count, name in enumerate(missing, start=1):
        # The first failure ends the command: with no network, each of the rest would wait too.
        catalogue.store(catalogue.load(name))
        print(f"[{count}/{len(missing)}] {name}", file=sys.stderr)
    print(f"Downloaded {len(missing)}. All {len(names)} {collection} instances are on disk.")


def _import(source: str | None) -> None:
    if not source:
        raise InputError("Name the folder or zip: dsraco instances import FOLDER_OR_ZIP")
    imported = import_path(source)
    for reason in imported.skipped:
        print(f"Skipped {reason}", file=sys.stderr)
    entries = catalogue.entries()
    counts = Counter(entries[name].collection for name in imported.names)
    for collection, count in counts.items():
        print(f"Imported {count} of {collection}'s instances.")
