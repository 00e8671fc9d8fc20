"""One bound on threads and memory for the whole server, shared fairly among its visitors."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from dsraco.errors import InputError
from dsraco.experiments.engine import Stopped
from dsraco.ui.server import settings

TURN = 0.04  # seconds that a run keeps a core while others wait
PAGE_SECONDS = 0.25  # runs stand back for a page's script until it is this old
SENDING_SECONDS = 0.008  # and, when many runs wait, for this and half its length after its end
SMALL = 40_000_000  # bytes
_LARGE_SHARE = 0.75  # of the memory; the rest stays free for small runs
_URGENT_IN_A_ROW = 8  # after this many urgent turns a run gets one, so that runs never starve


def lower_priority(steps: int) -> None:
    """Let pages go before this thread and those that it starts, where threads have priorities."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(steps)


class Owner:
    """A visitor. Cores go round visitors, not runs, so starting more runs gains nothing."""

    served = 0.0  # when it last got a core
    absent_since: float | None = None  # an absent visitor gets no core
    absent_seconds = 0.0  # in all of its past absences
    evicted = False  # whether a run was stopped in its absence, to free memory for others

    def clock(self) -> float:
        """Seconds that stand still while the visitor is absent."""
        return (self.absent_since or time.monotonic()) - self.absent_seconds


class CoreRequest:
    """One run's claim on a core. It is urgent if a page is waiting for it, as for a rewind."""

    def __init__(
        self, scheduler: "Scheduler", owner: Owner, stop: threading.Event, urgent: bool = False
    ) -> None:
        self.scheduler, self.owner, self.stop, self.urgent = scheduler, owner, stop, urgent
        self.granted, self.since = threading.Event(), 0.0

    def take_turn(self) -> None:
        """Called every few milliseconds of work. It blocks while others have their turns."""
        if self.stop.is_set():
            raise Stopped
        if not self.urgent:
            self.scheduler.stand_back()
        is_wanted = not self.urgent and self.scheduler.has_urgent_waiting()
        if is_wanted or time.monotonic() - self.since > TURN:
            self.scheduler.queue(self)


class Scheduler:
    def __init__(self, threads: int, memory: int) -> None:
        self.threads, self.memory = threads, memory
        self._lock = threading.Lock()
        self._running: list[CoreRequest] = []
        self._waiting: list[CoreRequest] = []
        self._held: dict[CoreRequest, int] = {}  # bytes
        self._short_of_memory: list[CoreRequest] = []
        self._urgent_turns = self._urgent_waiting = 0
        self._pages: list[float] = []  # when each script under way began
        self._quiet_at = 0.0  # when the last page's messages should have gone out

    def check(self, size: int) -> None:
        if size > _LARGE_SHARE * self.memory:
            raise InputError(
                f"This run needs {size / 1e6:,.0f} MB, and the app allows one run "
                f"{_LARGE_SHARE * self.memory / 1e6:,.0f} MB. Use `dsraco solve` instead."
            )

    @contextmanager
    def admitted(self, request: CoreRequest, size: int) -> Iterator[None]:
        """Wait for `size` bytes and then for a core. Raises Stopped if the run is stopped.

        An urgent request is small and brief, and does not wait for memory.
        """
        self.check(size)
        try:
            while not (request.urgent or self._reserve(request, size)):
                if request.stop.wait(0.1):
                    raise Stopped
            self.queue(request)
            yield
        finally:
            with self._lock:
                self._held.pop(request, None)
                for requests in (self._running, self._waiting, self._short_of_memory):
                    if request in requests:
                        requests.remove(request)
                self._grant()

    def queue(self, request: CoreRequest) -> None:
        """Give up the request's core, if it has one, and wait for its next turn."""
        with self._lock:
            if request in self._running:
                self._running.remove(request)
            request.granted.clear()
            self._waiting.append(request)
            self._grant()
        while not (request.granted.wait(2) or request.stop.is_set()):
            pass  # `_grant` wakes a stopped request sooner, unless the server is idle
        if request.stop.is_set():
            raise Stopped

    @contextmanager
    def drawing_a_page(self) -> Iterator[None]:
        began = time.monotonic()
        with self._lock:
            self._pages.append(began)
        try:
            yield
        finally:
            with self._lock:
                self._pages.remove(began)
                if len(self._waiting) > self.threads:
                    sending = SENDING_SECONDS + min(time.monotonic() - began, PAGE_SECONDS) / 2
                    self._quiet_at = max(self._quiet_at, time.monotonic() + sending)

    def has_urgent_waiting(self) -> bool:
        return bool(self._urgent_waiting) and self._urgent_turns < _URGENT_IN_A_ROW

    def stand_back(self) -> None:
        """Wait, for at most a turn, while a page is drawn and sent.

        Streamlit lets go of the GIL for each message. If a run takes it each time, a page that
        needs 20 ms takes a second on busy cores.
        """
        now = time.monotonic()
        deadline = now + TURN
        while now < deadline and not self.has_urgent_waiting():
            drawing = now - max(self._pages[-1:], default=-PAGE_SECONDS) < PAGE_SECONDS
            if not drawing and now >= self._quiet_at:
                return
            time.sleep(max(self._quiet_at - now, 0.005))
            now = time.monotonic()

    def set_present(self, owner: Owner, present: bool) -> None:
        """An absent visitor's runs pause at the end of their turn, and go on at the return."""
        with self._lock:
            if not present:
                owner.absent_since = owner.absent_since or time.monotonic()
            elif owner.absent_since:
                owner.absent_seconds += time.monotonic() - owner.absent_since
                owner.absent_since = None
                self._grant()

    def visitors_at_work(self) -> set[Owner]:
        with self._lock:
            return {r.owner for r in self._running + self._waiting if not r.owner.absent_since}

    def seconds_between_turns(self) -> float:
        return TURN * len(self.visitors_at_work()) / self.threads

    def delay(self, owner: Owner) -> str:
        """Why this visitor's runs are slower than they could be, or ""."""
        others = len(self.visitors_at_work() - {owner})
        with self._lock:
            if any(request.owner is owner for request in self._short_of_memory):
                return "Waiting for other large runs to free the server's memory"
            if others and any(not request.owner.absent_since for request in self._waiting):
                return f"Taking turns with {others} other{'s' * (others > 1)}"
            return ""

    def _reserve(self, request: CoreRequest, size: int) -> bool:
        with self._lock:
            if request not in self._short_of_memory:
                self._short_of_memory.append(request)
            if request.owner.absent_since:
                return False
            large = sum(held for held in self._held.values() if held > SMALL)
            fits = sum(self._held.values()) + size <= self.memory
            if not fits or (size > SMALL and large + size > _LARGE_SHARE * self.memory):
                self._evict(0 if not fits else SMALL)
                return False
            self._short_of_memory.remove(request)
            self._held[request] = size
            return True

    def _evict(self, above: int) -> None:
        """Stop the largest paused run of an absent visitor. What it has found so far is kept."""
        paused = [r for r, size in self._held.items() if r.owner.absent_since and size > above]
        if paused:
            largest = max(paused, key=self._held.__getitem__)
            largest.owner.evicted = True
            largest.stop.set()
            self._grant()

    def _grant(self) -> None:
        for request in [r for r in self._waiting if r.stop.is_set()]:
            self._waiting.remove(request)
            request.granted.set()
        self._start_turns()
        self._urgent_waiting = sum(request.urgent for request in self._waiting)

    def _start_turns(self) -> None:
        while len(self._running) < self.threads:
            ready = [r for r in self._waiting if r.urgent or not r.owner.absent_since]
            if not ready:
                return
            urgent = self._urgent_turns < _URGENT_IN_A_ROW
            busy = [request.owner for request in self._running]
            request = min(
                ready, key=lambda r: (r.urgent != urgent, busy.count(r.owner), r.owner.served)
            )
            self._urgent_turns = self._urgent_turns + 1 if request.urgent else 0
            self._waiting.remove(request)
            self._running.append(request)
            request.since = request.owner.served = time.monotonic()
            request.granted.set()


SCHEDULER = Scheduler(settings.THREADS, settings.MEMORY_BYTES)
