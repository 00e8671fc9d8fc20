"""`read_instance`: an instance by its name in the catalogue, or from a file."""

import math
import os
from dataclasses import replace
from pathlib import Path

from dsraco.errors import InputError
from dsraco.problem import catalogue
from dsraco.problem.instance import Instance
from dsraco.problem.io.answering import IDLE_SERVICE_NOTE
from dsraco.problem.io.answers import Answers, Columns, Depot
from dsraco.problem.io.reading import parse_instance
from dsraco.problem.io.text import read_bytes
from dsraco.problem.validation import positive_number
from dsraco.words import one_line, quoted


def read_instance(
    source: str | os.PathLike[str],
    *,
    capacity: float | None = None,
    exact: bool = False,
    columns: Columns | None = None,
    depot: Depot | None = None,
    encoding: str | None = None,
    max_length: float | None = None,
    service_time: float | None = None,
    ignore_constraints: bool = False,
    read_as: str | None = None,
) -> Instance:
    """The instance with a catalogue name, or in a file. docs/formats.md describes the options.

    If a file can be read in two ways, the InputError names the option that settles it.
    """
    limits = max_length, service_time, ignore_constraints
    answers = Answers(capacity, exact, columns, depot, encoding, *limits, read_as)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"An instance is read from a name or a path, not {quoted(source)}.")
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path.expanduser can raise)
    exists, is_folder = os.path.exists(path), os.path.isdir(path)  # noqa: PTH110, PTH112 (likewise)
    if exists and not is_folder:
        return parse_instance(read_bytes(path), path.name, answers)

    name = catalogue.find(source) if isinstance(source, str) else None
    if name is None and is_folder:
        raise InputError(f"{path} is a folder, not an instance file.")
    if name is None:
        raise InputError(
            f"'{one_line(str(source))}' is neither a file nor a name in the catalogue. "
            + catalogue.suggestion(path.name)
        )
    return _with_answers(catalogue.load(name), answers)


def _with_answers(instance: Instance, answers: Answers) -> Instance:
    """An instance of the catalogue, with the options that apply to one."""
    if answers.columns is not None or answers.depot is not None or answers.read_as:
        raise InputError(f"{instance.name} is in the catalogue, and has its layout and its depot.")
    if answers.capacity is not None:
        if instance.is_tsp:
            raise InputError(f"{instance.name} is a TSP, so leave the capacity out.")
        instance = replace(instance, capacity=positive_number(answers.capacity, "The capacity"))
    instance = instance.with_exact_distances() if answers.exact else instance
    if answers.max_length is None and answers.service_time is None:
        return instance
    limit = None if answers.max_length == math.inf else answers.max_length
    service_time = answers.service_time or 0.0
    notes = (IDLE_SERVICE_NOTE,) if service_time and limit is None else ()
    return replace(instance, max_length=limit, service_time=service_time, notes=notes)
