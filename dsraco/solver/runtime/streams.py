"""Random streams keyed by (seed, iteration, ant), on the SplitMix64 generator.

An ant's choices depend on its key alone. So a run gives the same result on any number of
threads, and any ant can be built again for inspection. A stream is a one-element array.
"""

import numpy as np

from dsraco.solver.runtime.jit import inlined
from dsraco.solver.runtime.workers import thread_array

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def new_stream() -> np.ndarray:
    return thread_array(1, np.uint64)


@inlined
def scramble(z: np.uint64) -> np.uint64:
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inlined
def key_stream(stream: np.ndarray, seed: int, iteration: int, ant: int) -> None:
    state = scramble(np.uint64(seed) + _GOLDEN)
    state = scramble(state + np.uint64(iteration) * _GOLDEN)
    stream[0] = scramble(state + np.uint64(ant) * _GOLDEN)


@inlined
def _bits(stream: np.ndarray) -> np.uint64:
    stream[0] += _GOLDEN
    return scramble(stream[0])


@inlined
def uniform(stream: np.ndarray) -> float:
    """A draw from [0, 1)."""
    return float(np.int64(_bits(stream) >> np.uint64(11))) * 2.0**-53


@inlined
def below(stream: np.ndarray, count: int) -> int:
    """A draw from 0 .. count - 1."""
    return int(np.int64(((_bits(stream) >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32)))
