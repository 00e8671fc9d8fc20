"""The run file: one run as JSON, to open again for replay. docs/formats.md describes it."""

import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from dsraco import __version__
from dsraco.errors import InputError
from dsraco.experiments.stored_params import read_stored, values_to_store
from dsraco.problem.instance import Instance
from dsraco.problem.io.text import check_bytes, decode
from dsraco.problem.solution import Solution, faults, leg_lengths
from dsraco.solver.params import OPERATORS
from dsraco.solver.replay.history import History
from dsraco.solver.steps import WALK, Elite, Step, routes_of, walk_of

FORMAT, VERSION = "dsraco-run", 1
_FIGURES = ("iteration_best", "mean", "seconds", "progress", "diversity")
_OPTIONAL = ("checksum", "trail_range", "trail_limits", "restarts")
_ORIGINS = ("ant", "kept", "2-opt", *OPERATORS, "follow", "anneal", "partition")


def run_file(history: History) -> bytes:
    rows, best = [], None
    for step in history.steps:
        row: dict[str, Any] = {"iteration": step.iteration, "sr": step.sr}
        row |= {name: getattr(step, name) for name in (*_FIGURES, "improved")}
        row["elites"] = [[e.origin, e.ant, e.cost, e.nodes.tolist()] for e in step.elites]
        row |= {name: getattr(step, name) for name in _OPTIONAL if getattr(step, name)}
        if step.branching is not None:
            row["branching"] = step.branching
        if step.best is not best:
            best = step.best
            row["best"] = {"cost": best.cost, "walk": walk_of(best.routes)}
        rows.append(row)
    content = {
        "format": FORMAT,
        "version": VERSION,
        "dsraco": __version__,
        "instance": history.instance.to_dict(),
        "params": asdict(history.params) | values_to_store(history.params),
        "history": rows,
    }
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
        raise InputError("The run file lacks its parameters or its history.")
    history = History(Instance.from_dict(content.get("instance")), read_stored(params))
    history.capacity = max(history.capacity, len(rows))  # a stored run opens whole
    for number, row in enumerate(rows, start=1):
        try:
            history.add(_step(row, history))
        except (TypeError, ValueError, LookupError, OverflowError) as error:
            cause = error if isinstance(error, InputError) else "a value is missing or wrong."
            raise InputError(f"Entry {number} of the run file's history: {cause}") from None
    return history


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
    iteration, sr = int(row["iteration"]), int(row["sr"])
    if not (last.iteration if last else 0) < iteration <= (params.iteration_limit or 10**7):
        raise InputError("its iteration is out of order.")
    if not 1 <= sr <= 10**5 or not elites or any(e.origin not in _ORIGINS for e in elites):
        raise InputError("its SR or its elites are wrong.")
    figures: dict[str, Any] = {name: _number(row[name]) for name in _FIGURES}
    return Step(
        iteration=iteration,
        sr=sr,
        best=best,
        feasible=best.vehicles <= (params.vehicles or instance.n),
        improved=tuple(map(_number, row["improved"])),
        elites=elites,
        checksum=int(row.get("checksum", 0)),
        branching=_number(row["branching"]) if "branching" in row else None,
        trail_range=_pair(row.get("trail_range")),
        trail_limits=_pair(row.get("trail_limits")),
        restarts=int(_number(row.get("restarts", 0))),
        **figures,
    )


def _number(value: Any) -> float:
    if isinstance(value, str) or not 0 <= float(value) < math.inf:
        raise ValueError
    return float(value)


def _pair(values: Any) -> tuple[float, ...]:
    if values is None:
        return ()
    low, high = values
    return _number(low), _number(high)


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
