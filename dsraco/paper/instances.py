"""The instances of the reproduction, with the figures that were printed for them."""

from contextlib import suppress
from dataclasses import replace
from functools import cache

from dsraco.errors import InputError
from dsraco.problem import catalogue
from dsraco.problem.instance import Instance
from dsraco.problem.io.reading import parse_instance
from dsraco.problem.io.text import read_bytes

# Each names a table in instances/. The large ones are from Uchoa et al. (2017), not the paper.
ALL, TABLE_1, LARGE = "results", "elites", "large"
Printed = dict[str, dict[str, float | None]]  # instance, column, figure


@cache
def printed(table: str = ALL) -> Printed:
    """Tables 3 to 5, or Table 1. A cell that is blank in print is None."""
    return {
        name: {key: float(text) if text else None for key, text in row.items()}
        for name, row in _rows(table).items()
    }


def bks(name: str) -> float:
    """The paper's own BKS column, so that our gaps and its gaps compare."""
    return float(_rows(ALL if name in _rows(ALL) else LARGE)[name]["bks"])


def names_in(table: str) -> list[str]:
    return list(_rows(table))


def load(name: str) -> Instance:
    """A large instance is not in the catalogue, so the user must bring its file."""
    if name not in _rows(LARGE):
        return catalogue.load(name)
    for folder in catalogue.folders_of("X"):
        with suppress(InputError):
            instance = parse_instance(read_bytes(folder / f"{name}.vrp"), "")
            if instance.fingerprint == _rows(LARGE)[name]["fingerprint"]:
                return replace(instance, name=name)
    raise InputError(
        f"This part needs a true copy of {name}.vrp, from set X of CVRPLIB. Put it in a folder, "
        "and name that folder in DSRACO_INSTANCES."
    )


@cache
def _rows(table: str) -> dict[str, dict[str, str]]:
    return {row.pop("instance"): row for row in catalogue.table_rows(f"paper_{table}.csv")}
