"""A player's request. It comes from outside, so each part is checked, and so is their rate."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

MOST_RUNS = 4
WANTS = ("ant", "leg", "trails", "matrix", "elites")
REQUESTS_A_SECOND = 60  # for one session, as when a slider is dragged; twice as many in a burst
AT_A_TIME = 2  # a page sends one, but may have given up on the one before


class AntsRequest(NamedTuple):
    run: int
    iteration: int
    follow: int | None  # an ant whose candidates are wanted


class DetailRequest(NamedTuple):
    iteration: int
    wants: list[str]
    ant: int | None  # None leaves the choice to the server
    leg: list[int] | None


class LiveRequest(NamedTuple):
    token: str
    name: str  # of a player or a batch
    refresh: bool  # whether it only asks if the batch's results may be drawn again
    have: dict[int, tuple[int, int]]  # for each run's id, its thinnings and its number of frames
    needed: int  # the iteration that playback will reach within a few seconds
    is_waiting: bool  # whether the visitor has asked to go beyond what is solved
    detail: DetailRequest | None
    ants: list[AntsRequest]


def read_request(content: Any) -> LiveRequest:
    """Raises ValueError, naming the part that is wrong."""
    content = _of_type(dict, content, "the request")
    runs = [_numbers(each, 3, "have") for each in _short_list(content.get("have", []), "have")]
    return LiveRequest(
        _of_type(str, content.get("token"), "token"),
        _of_type(str, content.get("name"), "name"),
        bool(content.get("refresh")),
        {run: (thinnings, count) for run, thinnings, count in runs},
        _number(content.get("needed", 0), "needed"),
        bool(content.get("waiting")),
        _detail(content["detail"]) if content.get("detail") else None,
        [_ants(each) for each in _short_list(content.get("ants", []), "ants")],
    )


def _detail(content: Any) -> DetailRequest:
    content = _of_type(dict, content, "detail")
    wants = _of_type(list, content.get("wants"), "wants")
    return DetailRequest(
        _number(content.get("iteration"), "iteration"),
        [name for name in WANTS if name in wants],
        None if content.get("ant") is None else _number(content["ant"], "ant"),
        None if content.get("leg") is None else _numbers(content["leg"], 2, "leg"),
    )


def _ants(content: Any) -> AntsRequest:
    content = _of_type(dict, content, "ants")
    return AntsRequest(
        _number(content.get("run"), "run"),
        _number(content.get("iteration"), "iteration"),
        None if content.get("follow") is None else _number(content["follow"], "follow"),
    )


def _of_type(kind: type, value: Any, name: str) -> Any:
    if type(value) is not kind:
        raise ValueError(f"{name} is missing, or is of the wrong type.")
    return value


def _number(value: Any, name: str) -> int:
    """A whole number from 0. A visitor may have typed it, so one out of range is brought in."""
    if type(value) not in (int, float) or value != value:
        raise ValueError(f"{name} must be a number.")
    return int(min(max(value, 0), 2**53))


def _numbers(values: Any, count: int, name: str) -> list[int]:
    if len(_of_type(list, values, name)) != count:
        raise ValueError(f"{name} must have {count} numbers.")
    return [_number(value, name) for value in values]


def _short_list(values: Any, name: str) -> list[Any]:
    if len(_of_type(list, values, name)) > MOST_RUNS:
        raise ValueError(f"{name} may name at most {MOST_RUNS} runs.")
    return values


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
        self._under_way += is_allowed
        try:
            yield is_allowed
        finally:
            self._under_way -= is_allowed
