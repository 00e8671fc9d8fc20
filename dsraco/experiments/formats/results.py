"""The results file: a header line, then one JSON line for each run, written as it ends."""

import json
import os
from collections.abc import Iterable
from itertools import zip_longest
from pathlib import Path
from typing import Any

from dsraco.errors import InputError
from dsraco.experiments.formats.stored_params import read_stored
from dsraco.experiments.outcome import Improvement, Outcome
from dsraco.solver.algorithms import ALGORITHMS
from dsraco.solver.params import Params

FORMAT, VERSION = "dsraco-results", 1
_HEADER = {"format": FORMAT, "version": VERSION}
_LEFT_OUT = {"source": "", "counts_cpu": False, "revision": 1}


class Store:
    """The finished runs of an experiment, by key. Opening a file that exists resumes it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.outcomes: dict[str, Outcome] = {}
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._open(path.read_bytes() if path.exists() else b"")
        except OSError as error:
            raise InputError(f"Cannot use {path} for results: {error.strerror}.") from None

    def add(self, outcome: Outcome) -> None:
        values = vars(outcome) | {"params": outcome.params.every_value()}
        values["curve"] = [point[:3] for point in outcome.curve]
        values["effort"] = [point[3:] for point in outcome.curve]
        self._append({key: value for key, value in values.items() if _LEFT_OUT.get(key) != value})
        self.outcomes[outcome.key] = outcome

    def outdated(self, settings: Iterable[Params]) -> list[str]:
        """A sentence for each of these algorithms whose stored runs are all from other code."""
        sentences = []
        for name, entry in sorted({each.algorithm: each.entry for each in settings}.items()):
            runs = [run for run in self.outcomes.values() if run.params.algorithm == name]
            sources = {run.source for run in runs if run.revision == entry.revision}
            if runs and not sources:
                sentences.append(
                    f"The stored runs of '{name}' are from another version of "
                    f"{entry.built_in.label}, so they are not used. They stay in {self.path.name}."
                )
            elif runs and entry.source not in sources:
                sentences.append(
                    f"The source of '{name}' has changed, so its stored runs are not used."
                )
        return sentences

    def _open(self, data: bytes) -> None:
        if json.dumps(_HEADER).encode().startswith(data):  # new, or killed while it was made
            self.path.write_bytes(b"")
            self._append(_HEADER)
            return
        header, *lines = data.split(b"\n")
        self._check_header(header)
        torn = lines.pop() if lines else b""  # what a kill in mid-write leaves after the last line
        for number, line in enumerate(lines, start=2):
            if line.strip():
                self._read(line, number)
        if torn:
            os.truncate(self.path, len(data) - len(torn))

    def _check_header(self, line: bytes) -> None:
        try:
            header = json.loads(line)
            ours, version = header["format"] == FORMAT, header["version"]
        except (ValueError, TypeError, KeyError):
            ours = False
        if not ours:
            raise InputError(f"{self.path} exists and is not a DSRACO results file.")
        if version != VERSION:
            raise InputError(f"{self.path} has version {version}; update DSRACO to read it.")

    def _read(self, line: bytes, number: int) -> None:
        try:
            values = json.loads(line)
            entry = ALGORITHMS.get(values["params"].get("algorithm"))
            if values.get("source") and not (entry and entry.source):
                return  # its plugin is not loaded; the line stays for when it is
            values["params"] = _params_of(values["params"], values.get("source", ""))
            values["routes"] = tuple(map(tuple, values["routes"]))
            points = zip_longest(values["curve"], values.pop("effort", ()), fillvalue=())
            values["curve"] = tuple(Improvement(*point, *effort) for point, effort in points)
            outcome = Outcome(**values)
        except (ValueError, TypeError, KeyError, AttributeError):
            raise InputError(
                f"Line {number} of {self.path} is damaged. Delete that line to repeat its run."
            ) from None
        self.outcomes.setdefault(outcome.key, outcome)

    def _append(self, values: dict[str, Any]) -> None:
        with self.path.open("ab") as file:
            file.write(json.dumps(values).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())


def _params_of(stored: dict[str, Any], source: str) -> Params:
    """An earlier version of a user's code may have had other keywords. Its runs are not used."""
    try:
        return read_stored(stored)
    except InputError:
        if not source or source == ALGORITHMS[stored["algorithm"]].source:
            raise
        return Params(algorithm=stored["algorithm"])
