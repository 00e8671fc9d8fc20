"""The run file: one run as JSON, to open again for replay. docs/formats.md describes it."""

import json
import math
import re
from contextlib import suppress
from dataclasses import fields
from typing import Any, get_type_hints

import numpy as np

from dsraco import __version__
from dsraco.errors import InputError
from dsraco.experiments.formats.stored_params import read_stored, values_to_store
from dsraco.experiments.formats.stored_recording import read_recording, stored_recording
from dsraco.problem.instance import Instance
from dsraco.problem.io.text import check_bytes, decode
from dsraco.problem.solution import Solution, faults, leg_lengths
from dsraco.solver.own.rules import LARGEST_SR
from dsraco.solver.own.saved import saved_params
from dsraco.solver.parameters import MOST_ITERATIONS, NAMES, OWN
from dsraco.solver.params import Params
from dsraco.solver.replay.history import History
from dsraco.solver.steps import WALK, Elite, Numbers, Step, routes_of, walk_of
from dsraco.words import one_line

FORMAT, VERSION = "dsraco-run", 1
_TYPES = get_type_hints(Step)
# The fields of a step that are stored as they are, with their types and defaults.
_PLAIN = {
    field.name: (_TYPES[field.name], field.default)
    for field in fields(Step)
    if field.name not in ("best", "feasible", "elites")
}
_ORIGIN = re.compile(r"[\w -]{1,40}")


def run_file(history: History) -> bytes:
    rows, best = [], None
    for step in history.steps:
        row = {k: getattr(step, k) for k, (_, usual) in _PLAIN.items() if getattr(step, k) != usual}
        row["elites"] = [[e.origin, e.ant, e.cost, e.nodes.tolist()] for e in step.elites]
        if step.best is not best:
            best = step.best
            row["best"] = {"cost": best.cost, "walk": walk_of(best.routes)}
        rows.append(row)
    params = history.params
    content = {
        "format": FORMAT,
        "version": VERSION,
        "dsraco": __version__,
        "instance": history.instance.to_dict(),
        "params": {name: getattr(params, name) for name in NAMES} | values_to_store(params),
        "history": rows,
    }
    if history.recording and history.last:
        stored = stored_recording(history.recording, history.last.iteration)
        content["recording"] = {"label": params.entry.label, **stored}
        content["params"] = values_to_store(params)  # so that it shows which of them apply
    return json.dumps(content, separators=(",", ":")).encode()


def looks_like_run_file(data: bytes) -> bool:
    return FORMAT.encode() in data[:400].replace(b"\0", b"")


def read_run_file(data: bytes) -> History:
    check_bytes(len(data))
    try:
        content = json.loads(decode(data)[0])
    except (ValueError, RecursionError) as error:
        raise InputError(f"The run file is cut off or damaged: {error}.") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("This is not a DSRACO run file.")
    if content.get("version") != VERSION:
        raise InputError(f"The run file has version {content.get('version')!r:.20}; update DSRACO.")
    params, rows = content.get("params"), content.get("history")
    if not isinstance(params, dict) or not isinstance(rows, list) or not rows:
        raise InputError("The run file has no parameters, or no history.")
    instance, recording = Instance.from_dict(content.get("instance")), content.get("recording")
    history = History(instance, _params(params, recording))
    if history.recording and recording is not None:
        read_recording(recording, instance, history.recording)
    history.capacity = max(history.capacity, len(rows))  # a stored run opens whole
    for number, row in enumerate(rows, start=1):
        try:
            history.add(_step(row, history))
        except (TypeError, ValueError, LookupError, OverflowError) as error:
            cause = error if isinstance(error, InputError) else "a value is missing or wrong."
            raise InputError(f"Entry {number} of the run file's history: {cause}") from None
    return history


def _params(stored: dict[str, Any], recording: object) -> Params:
    """A run with a recording also opens where its algorithm is not loaded."""
    if not isinstance(recording, dict):
        return read_stored(stored)
    with suppress(InputError):
        if (params := read_stored(stored)).entry.producer:
            return params
    label, has_tau = one_line(str(recording.get("label")))[:40], bool(recording.get("tau"))
    values = {key: x for key, x in stored.items() if key.removeprefix(OWN).isidentifier()}
    values.pop("algorithm", None)
    return saved_params(label, values, has_tau)


def _step(row: dict[str, Any], history: History) -> Step:
    instance, params, last = history.instance, history.params, history.last
    if last and "best" not in row:
        best = last.best
    else:
        walk = _walk(row["best"]["walk"], instance, row["best"]["cost"])
        best = Solution(routes_of(walk.tolist()), _number(row["best"]["cost"]))
        if found := faults(instance, best.routes):
            raise InputError(found[0])
    elites = tuple(
        Elite(_walk(walk, instance, cost).tobytes(), _number(cost), origin, int(_number(ant)))
        for origin, ant, cost, walk in row["elites"]
    )
    numbers = {name: _of_type(kind, row[name]) for name, (kind, _) in _PLAIN.items() if name in row}
    feasible = best.vehicles <= (params.vehicles or instance.n)
    step = Step(best=best, feasible=feasible, elites=elites, **numbers)
    limit = params.iteration_limit or MOST_ITERATIONS
    if not (last.iteration if last else 0) < step.iteration <= limit:
        raise InputError("its iteration is out of order.")
    has_elites = elites and all(_ORIGIN.fullmatch(each.origin) for each in elites)
    if not (1 <= step.sr <= LARGEST_SR and has_elites):
        raise InputError("its SR or its elites are wrong.")
    return step


def _of_type(kind: object, value: Any) -> Any:
    if kind == Numbers:
        return tuple(map(_number, value))
    return int(_number(value)) if kind is int else _number(value)


def _number(value: Any) -> float:
    if isinstance(value, str) or not 0 <= float(value) < math.inf:
        raise ValueError
    return float(value)


def _walk(values: Any, instance: Instance, cost: Any) -> np.ndarray:
    """Kernels do not check their indices, so a stored walk is checked in full here."""
    walk = np.array(values)
    whole = walk.ndim == 1 and walk.dtype.kind == "i" and not (walk[0] or walk[-1])
    if not whole or not (walk[:-1] | walk[1:]).all():
        raise ValueError
    if not np.array_equal(np.sort(walk[walk != 0]), np.arange(1, instance.n + 1)):
        raise InputError("a solution does not visit each customer once.")
    if not math.isclose(leg_lengths(instance, values).sum(), _number(cost), rel_tol=1e-9):
        raise InputError("a solution's cost does not match its routes.")
    return walk.astype(WALK)
