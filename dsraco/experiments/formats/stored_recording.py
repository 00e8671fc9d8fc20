"""A run file's `recording`: the walks and the pheromone that a user's algorithm gave."""

import base64
import zlib
from typing import Any

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.solver.own.rules import wrong_pheromone
from dsraco.solver.own.tours import wrong_visits
from dsraco.solver.replay.recording import ColonyWalks, RunRecording
from dsraco.solver.steps import WALK

_FLOAT = np.dtype("<f8")


def stored_recording(recording: RunRecording, last: int) -> dict[str, Any]:
    """Up to the iteration `last`."""
    walks = [
        [iteration, ants, [[ant, np.frombuffer(x, WALK).tolist()] for ant, x in by_ant.items()]]
        for iteration, (ants, by_ant) in recording.walks.up_to(last).items()
    ]
    tau = [
        [iteration, base64.b64encode(zlib.compress(matrix.astype(_FLOAT).tobytes(), 1)).decode()]
        for iteration, matrix in recording.tau.up_to(last).items()
    ]
    return {"walks": walks, "tau": tau}


def read_recording(stored: Any, instance: Instance, recording: RunRecording) -> None:
    """Check it all, and add it to an empty recording."""
    try:
        for iteration, ants, walks in stored["walks"]:
            by_ant = {int(ant): _walk(walk, instance) for ant, walk in walks}
            recording.add_walks(int(iteration), ColonyWalks(int(ants), by_ant))
        for iteration, text in stored["tau"]:
            recording.add_tau(int(iteration), _matrix(text, instance.n + 1))
    except (TypeError, ValueError, LookupError, OverflowError, zlib.error):
        raise InputError("The run file's recording of tours and pheromone is damaged.") from None


def _walk(nodes: Any, instance: Instance) -> bytes:
    walk = np.array(nodes, np.int64)
    if walk[0] != walk[-1] or wrong_visits(walk[:-1], instance.n + 1, instance.is_tsp, 0):
        raise ValueError
    return walk.astype(WALK).tobytes()


def _matrix(text: str, nodes: int) -> np.ndarray:
    data = zlib.decompressobj().decompress(base64.b64decode(text), _FLOAT.itemsize * nodes**2)
    tau = np.frombuffer(data, _FLOAT).reshape(nodes, nodes)
    if wrong_pheromone(tau):
        raise ValueError
    return tau
