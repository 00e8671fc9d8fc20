"""A player's request. It comes from outside, so each part is checked, and so is their rate."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import UnionType
from typing import Any, NamedTuple, get_args, get_origin

from dsraco.charts.wall import MOST_CELLS
from dsraco.experiments.formats.links import MOST_SETTINGS

_LONGEST = {"have": MOST_CELLS, "ants": MOST_SETTINGS, "wants": 5}  # of each list
REQUESTS_A_SECOND = 60  # for one session, as when a slider is dragged; twice as many in a burst
AT_A_TIME = 2  # a page sends one, but may have given up on the one before


class AntsRequest(NamedTuple):
    run: int
    iteration: int
    follow: int | None = None  # an ant whose candidates are wanted


class DetailRequest(NamedTuple):
    iteration: int
    wants: Sequence[str]  # of "ant", "leg", "trails", "matrix" and "elites"
    ant: int | None = None  # None leaves the choice to the server
    leg: tuple[int, int] | None = None


class LiveRequest(NamedTuple):
    token: str
    name: str  # of a player or a batch
    refresh: bool = False  # whether it only asks if the batch's results may be drawn again
    have: Sequence[tuple[int, int, int]] = ()  # each run's id, thinnings and number of frames
    needed: int = 0  # the iteration that playback will reach within a few seconds
    waiting: bool = False  # whether the visitor has asked to go beyond what is solved
    detail: DetailRequest | None = None
    ants: Sequence[AntsRequest] = ()


def read(kind: Any, value: Any, name: str = "the request") -> Any:
    """A value of JSON as one of the types above. Raises ValueError, naming the wrong part."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if value is None else read(parts[0], value, name)
    if kind is int and type(value) in (int, float) and value == value:
        return int(min(max(value, 0), 2**53))  # a visitor may have typed one that is out of range
    if kind is bool or (kind is str and type(value) is str):
        return kind(value)
    if origin is tuple and type(value) is list and len(value) == len(parts):
        return tuple(read(part, each, name) for part, each in zip(parts, value, strict=True))
    if origin is Sequence and type(value) is list and len(value) <= _LONGEST[name]:
        return [read(parts[0], each, name) for each in value]
    if hasattr(kind, "_fields") and type(value) is dict:
        given = [key for key in kind._fields if key in value or key not in kind._field_defaults]
        return kind(**{key: read(kind.__annotations__[key], value.get(key), key) for key in given})
    raise ValueError(f"{name} is missing, or is of the wrong type or length.")


class TokenBucket:
    """Allows `rate` things a second, and `burst` at once. Only the server's event loop uses it."""

    def __init__(self, rate: float, burst: float) -> None:
        self.rate, self.burst = rate, burst
        self._tokens, self._counted = burst, time.monotonic()

    def take(self) -> bool:
        before, self._counted = self._counted, time.monotonic()
        self._tokens = min(self._tokens + (self._counted - before) * self.rate, self.burst)
        if self._tokens < 1:
            return False
        self._tokens -= 1
        return True


class RateLimit:
    """For one session's requests."""

    def __init__(self) -> None:
        self._bucket, self._under_way = TokenBucket(REQUESTS_A_SECOND, 2 * REQUESTS_A_SECOND), 0

    @contextmanager
    def one_request(self) -> Iterator[bool]:
        """Yields whether the request may be answered."""
        is_allowed = self._under_way < AT_A_TIME and self._bucket.take()
        if is_allowed:
            self._under_way += 1
        try:
            yield is_allowed
        finally:
            if is_allowed:
                self._under_way -= 1
