"""One bound on threads and memory for the whole server, shared fairly among its visitors."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from dsraco.errors import InputError
from dsraco.experiments.engine import Stopped
from dsraco.solver.crew import cores

TURN = 0.04  # seconds that a run keeps a core while others wait
SMALL = 40_000_000  # bytes
_LARGE_SHARE = 0.75  # of the memory; the rest stays free for small runs


class Owner:
    """A visitor. Cores go round visitors, not runs, so starting more runs gains nothing."""

    served = 0.0  # when it last got a core


class Seat:
    """One run's place on the server. It is the run's Observer."""

    def __init__(self, scheduler: "Scheduler", owner: Owner, stop: threading.Event) -> None:
        self.scheduler, self.owner, self.stop = scheduler, owner, stop
        self.granted, self.since = threading.Event(), 0.0

    def take_turn(self) -> None:
        if self.stop.is_set():
            raise Stopped
        if time.monotonic() - self.since > TURN:
            self.scheduler.queue(self)

    def see_trails(self, iteration: int, tau: np.ndarray) -> None:
        """Keeps nothing."""


class Scheduler:
    def __init__(self, threads: int, memory: int) -> None:
        self.threads, self.memory = threads, memory
        self._lock = threading.Lock()
        self._running: list[Seat] = []
        self._waiting: list[Seat] = []
        self._held: dict[Seat, int] = {}  # bytes
        self._short_of_memory: list[Seat] = []

    def check(self, size: int) -> None:
        if size > _LARGE_SHARE * self.memory:
            raise InputError(
                f"This run needs {size / 1e6:,.0f} MB, and the app allows one run "
                f"{_LARGE_SHARE * self.memory / 1e6:,.0f} MB. Use `dsraco solve` instead."
            )

    @contextmanager
    def seated(self, seat: Seat, size: int) -> Iterator[None]:
        """Wait for `size` bytes and then for a core. Raises Stopped if the run is stopped."""
        self.check(size)
        try:
            while not self._admit(seat, size):
                if seat.stop.wait(0.1):
                    raise Stopped
            self.queue(seat)
            yield
        finally:
            with self._lock:
                self._held.pop(seat, None)
                for seats in (self._running, self._waiting, self._short_of_memory):
                    if seat in seats:
                        seats.remove(seat)
                self._grant()

    def queue(self, seat: Seat) -> None:
        """Give up the seat's core, if it has one, and wait for its next turn."""
        with self._lock:
            if seat in self._running:
                self._running.remove(seat)
            seat.granted.clear()
            self._waiting.append(seat)
            self._grant()
        while not seat.granted.wait(0.25):
            if seat.stop.is_set():
                raise Stopped

    def delay(self, owner: Owner) -> str:
        """Why this visitor's runs are slower than they could be, or ""."""
        with self._lock:
            if any(seat.owner is owner for seat in self._short_of_memory):
                return "Waiting for other large runs to free the server's memory"
            others = {seat.owner for seat in self._running + self._waiting} - {owner}
            if others and self._waiting:
                return f"Taking turns with {len(others)} other{'s' * (len(others) > 1)}"
            return ""

    def _admit(self, seat: Seat, size: int) -> bool:
        with self._lock:
            if seat not in self._short_of_memory:
                self._short_of_memory.append(seat)
            large = sum(held for held in self._held.values() if held > SMALL)
            fits = sum(self._held.values()) + size <= self.memory
            if not fits or (size > SMALL and large + size > _LARGE_SHARE * self.memory):
                return False
            self._short_of_memory.remove(seat)
            self._held[seat] = size
            return True

    def _grant(self) -> None:
        while self._waiting and len(self._running) < self.threads:
            busy = [seat.owner for seat in self._running]
            seat = min(self._waiting, key=lambda seat: (busy.count(seat.owner), seat.owner.served))
            self._waiting.remove(seat)
            self._running.append(seat)
            seat.since = seat.owner.served = time.monotonic()
            seat.granted.set()


def _setting(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise InputError(f"{name} must be a whole number of at least 1, not {text!r}.")
    return int(text)


SCHEDULER = Scheduler(
    _setting("DSRACO_THREADS", cores()), _setting("DSRACO_MEMORY_MB", 1500) * 1_000_000
)
