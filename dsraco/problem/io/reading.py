"""The one way in for instances, shared by the app, the command line and the library."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from dsraco.errors import InputError
from dsraco.problem import catalogue
from dsraco.problem.instance import Instance
from dsraco.problem.io import unsupported
from dsraco.problem.io.table.columns import ROLES, ColumnsUnclear
from dsraco.problem.io.table.delimited import read_delimited
from dsraco.problem.io.table.reader import parse_table
from dsraco.problem.io.table.workbook import read_workbook
from dsraco.problem.io.text import check_bytes, decode, read_bytes
from dsraco.problem.io.vrplib.reader import CapacityMissing, parse_vrp
from dsraco.problem.validation import one_line, positive_number, quoted

__all__ = ["ROLES", "CapacityMissing", "ColumnsUnclear", "parse_instance", "read_instance"]

_FLAGS = re.IGNORECASE | re.MULTILINE
_VRPLIB = re.compile(r"^[ \t]*(NODE_COORD|DEMAND|EDGE_WEIGHT)[_ ](SECTION|TYPE)\b", _FLAGS)
_SOLOMON = re.compile(r"^[ \t]*CUST\b.{0,100}READY[ _]TIME", _FLAGS)
_SOLUTION = re.compile(r"^[ \t]*Route *#? *1 *:[ \t\d]+$", _FLAGS)
_TOUR = re.compile(r"^[ \t]*TOUR[_ ]SECTION\b", _FLAGS)
_MARKUP = re.compile(r'\{\s*"|\[\s*[{\[]|<[?!]|<html', re.IGNORECASE)


def read_instance(
    source: str | os.PathLike[str], *, capacity: float | None = None, exact: bool = False
) -> Instance:
    """The instance with a catalogue name, or in a .vrp, .tsp, .atsp, CSV, TSV or .xlsx file.

    `capacity` replaces the file's own, and `exact` drops the rounding of distances.
    """
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"An instance is read from a name or a path, not {quoted(source)}.")
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path.expanduser can raise)
    exists, is_folder = os.path.exists(path), os.path.isdir(path)  # noqa: PTH110, PTH112 (likewise)
    if exists and not is_folder:
        return parse_instance(read_bytes(path), path.name, capacity=capacity, exact=exact)

    name = catalogue.find(source) if isinstance(source, str) else None
    if name is None and is_folder:
        raise InputError(f"{path} is a folder, not an instance file.")
    if name is None:
        raise InputError(
            f"'{one_line(str(source))}' is neither a file nor a name in the catalogue. "
            + catalogue.suggestion(path.name)
        )
    instance = catalogue.load(name)
    if capacity is not None:
        if instance.is_tsp:
            raise InputError(f"{name} is a TSP, which has no demands. Leave the capacity out.")
        positive_number(capacity, "The capacity")
        instance = replace(instance, capacity=capacity)
    return instance.with_exact_distances() if exact else instance


def parse_instance(
    data: bytes,
    filename: str,
    *,
    capacity: float | None = None,
    exact: bool = False,
    columns: Mapping[str, int] | None = None,
) -> Instance:
    """The instance in a file's bytes. The content decides the format, before the extension.

    A table may raise ColumnsUnclear, to be answered with `columns` (role to column index).
    Any format may raise CapacityMissing, to be answered with `capacity`.
    """
    if capacity is not None:
        positive_number(capacity, "The capacity")
    file = PureWindowsPath(filename)  # which knows both kinds of slash
    try:
        instance = _parse(data, file.stem, file.suffix.lower(), capacity, columns)
    except InputError as error:
        error.args = (f"{one_line(file.name)}: {error}",) if file.name else error.args
        raise
    return instance.with_exact_distances() if exact else instance


def _parse(
    data: bytes, name: str, suffix: str, capacity: float | None, columns: Mapping[str, int] | None
) -> Instance:
    check_bytes(len(data))
    if data.startswith(b"PK\x03\x04"):
        return parse_table(read_workbook(data), name, capacity, columns)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old .xls or a locked workbook. Save it as .xlsx or CSV.")

    text, notes = decode(data)
    head = text.lstrip()[:20_000]
    is_vrplib = bool(_VRPLIB.search(head))
    if not is_vrplib:
        _refuse_other_formats(head)
    if is_vrplib or suffix in (".vrp", ".tsp", ".atsp"):
        instance = parse_vrp(text, name, capacity)
    else:
        instance = parse_table(read_delimited(text), name, capacity, columns)
    if notes and not "".join(instance.labels or instance.name).isascii():
        return replace(instance, notes=(*instance.notes, *notes))
    return instance


def _refuse_other_formats(head: str) -> None:
    if _SOLOMON.search(head):
        raise unsupported.refusal("Solomon format", unsupported.TIME_WINDOWS)
    if _SOLUTION.search(head):
        raise InputError("This is a solution (a list of routes), not an instance.")
    if _TOUR.search(head):
        raise InputError("This is a tour, not an instance. Open the .tsp file that it belongs to.")
    if _MARKUP.match(head):
        raise InputError("This is JSON, XML or a web page. Use a .vrp, .tsp, CSV or .xlsx file.")
