"""A program's saved output as an algorithm. It is only read: nothing in it is ever run."""

import hashlib
import weakref
from collections.abc import Generator, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.problem.io.text import decode
from dsraco.solver.algorithms import Producer, Shows, UnlistedName
from dsraco.solver.iteration import Iteration
from dsraco.solver.own.entry import own_algorithm
from dsraco.solver.own.output import OutputError, read_output
from dsraco.solver.parameters import OWN, PARAMETERS, BaseParams
from dsraco.solver.params import Params, params_from
from dsraco.solver.runtime.clock import Clock
from dsraco.words import one_line

NO_CODE = (
    "This is a saved run, which holds no code. To start it again, load its algorithm with --plugin "
    "or --program, or upload its output."
)
_CHUNK_BYTES = 1 << 20


class SavedOutput:
    """Keep it for as long as its `params` are in use. They do not hold its text themselves."""

    def __init__(self, filename: str, data: bytes) -> None:
        """Raises InputError unless it has a whole iteration."""
        self.label, self.text = one_line(filename)[:40], decode(data)[0].encode(errors="replace")
        try:
            first = next(self.iterations(None))
        except OutputError as error:
            raise InputError(f"The program behind {self.label} {error}.") from None
        cities = np.unique(np.concatenate(first.tours))
        has_tau, cities = first.tau is not None, cities[cities >= 0]
        self._is_size_certain = has_tau and not _has_unused_row(first.tau, cities)
        self.nodes = len(first.tau) if self._is_size_certain else len(cities)
        values = {"iterations": self._count(), "ants": len(first.tours)}
        producer = partial(_read_again, weakref.ref(self))
        self.params = saved_params(self.label, values, has_tau, producer, self.text)

    def iterations(self, nodes: int | None) -> Iterator[Iteration]:
        starts = range(0, len(self.text), _CHUNK_BYTES)
        return read_output((self.text[start : start + _CHUNK_BYTES] for start in starts), nodes)

    def check_fits(self, instance: Instance) -> None:
        """One node fewer may be the program's mistake, which a run or a diagnosis then names."""
        if not 0 <= instance.n + 1 - self.nodes <= (0 if self._is_size_certain else 1):
            raise InputError(
                f"The output {self.label} is for {self.nodes:,} nodes, but the instance has "
                f"{instance.n + 1:,}. Choose the instance that it ran on, and upload it again."
            )

    def _count(self) -> int:
        """A damaged iteration counts too, so that a run gets there and says what is wrong."""
        count = 0
        with suppress(OutputError):
            for _ in self.iterations(self.nodes):
                count += 1
            return count
        return count + 1


def _has_unused_row(tau: np.ndarray, cities: np.ndarray) -> bool:
    """As a program may have that counts its cities from 1."""
    return len(tau) == len(cities) + 1 and 0 not in cities and not np.ptp(tau[0, 1:])


def saved_params(
    label: str,
    values: Mapping[str, Any],
    has_tau: bool,
    producer: Producer | None = None,
    text: bytes = b"",
) -> Params:
    """The setting of a saved run. Its algorithm is not in the registry, and has no controls."""
    digest = hashlib.sha256(ascii((label, values, has_tau)).encode())
    digest.update(text)
    unlisted = UnlistedName(name := f"saved-{digest.hexdigest()[:12]}")
    keywords = {key.removeprefix(OWN): value for key, value in values.items()}
    choices = {key: (value,) for key, value in keywords.items() if isinstance(value, str)}
    entry = own_algorithm(unlisted, "saved run", producer or _refuse, keywords, name, choices)
    hidden = {
        key: replace(parameter, matters=lambda params: False)
        for key, parameter in {"seed": PARAMETERS["seed"], **entry.declared}.items()
        if key not in ("iterations", "vehicles")
    }
    shows = entry.shows if has_tau else entry.shows & ~Shows.PHEROMONE
    unlisted.entry = replace(entry, label=label, shows=shows, declared={**entry.declared, **hidden})
    kept = {key: values[key] for key in ("iterations", "vehicles", "time_limit") if key in values}
    return params_from({"algorithm": unlisted, **kept})


def _read_again(
    held: weakref.ref[SavedOutput], instance: Instance, params: BaseParams, clock: Clock
) -> Generator[Iteration, None, None]:
    if not (output := held()):
        raise InputError("The server no longer holds this output. Upload it again.")
    output.check_fits(instance)
    yield from output.iterations(instance.n + 1)


def _refuse(
    instance: Instance, params: BaseParams, clock: Clock
) -> Generator[Iteration, None, None]:
    raise InputError(NO_CODE)
