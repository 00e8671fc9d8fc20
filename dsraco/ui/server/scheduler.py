"""One bound on threads and memory for the whole server, shared fairly among its visitors."""

import math
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum

from dsraco.errors import InputError
from dsraco.experiments.engine import Stopped
from dsraco.ui.server import settings
from dsraco.words import plural

TURN = 0.04  # seconds that a run keeps a core while others wait
_LONG_TURN = 4  # turns, if none of the others is in a hurry
SMALL = 40_000_000  # bytes
LARGE_SHARE = 0.75  # of the memory; the rest is for small runs, and for what sessions keep
MEMORY_IS_FULL = "The server has no memory left for this now. Try again later."
_AHEAD_IN_A_ROW = 4  # after this many turns that went ahead of others, one goes round the visitors
_USUAL_NICENESS = os.nice(0) if sys.platform == "linux" else 0


def lower_priority(steps: int) -> None:
    """Let pages go before this thread and those that it starts, where threads have priorities."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, 0, _USUAL_NICENESS + steps)


class Need(IntEnum):
    """Why a visitor wants a core, most pressing first."""

    REPLAY = 0  # the page waits for a past iteration's details
    FIRST_FRAME = 1
    NEXT_FRAMES = 2  # playback will soon run out of frames
    RESULT = 3  # the visitor waits for the end, as in a batch
    LATER = 4  # playback is paused, or far behind the solver


class Owner:
    """A visitor. Cores go round visitors, not runs, so starting more runs gains nothing."""

    served = 0.0  # when it last got a core
    absent_since: float | None = None  # an absent visitor gets no core
    absent_seconds = 0.0  # in all of its past absences
    loss = ""  # a message on what was given up to free memory, until a page has shown it

    def clock(self) -> float:
        """Seconds that stand still while the visitor is absent."""
        return (self.absent_since or time.monotonic()) - self.absent_seconds


class Interest:
    """One visitor's interest in some work."""

    def __init__(self, owner: Owner, need: Need = Need.RESULT) -> None:
        self.owner, self._need = owner, need

    def need(self) -> Need:
        return self._need

    def work_left(self) -> float:
        """The seconds of a core that the work still takes."""
        return math.inf


class CoreRequest:
    """Some work that wants a core. A shared run has an interest for each of its visitors."""

    def __init__(self, scheduler: "Scheduler", *interests: Interest) -> None:
        self.scheduler, self.interests = scheduler, interests
        self.is_replay = any(interest.need() == Need.REPLAY for interest in interests)
        self.stop, self.granted = threading.Event(), threading.Event()
        self.since = self.turn_ends = 0.0  # of its last turn
        self.owner: Owner | None = None  # whose turn that was
        self.is_background = False  # whether no visitor has asked for it

    def present(self) -> list[Interest]:
        return [
            interest
            for interest in self.interests
            if self.is_replay or not interest.owner.absent_since
        ]

    def take_turn(self) -> None:
        """Called every few milliseconds of work. It blocks while others have their turns."""
        if self.stop.is_set():
            raise Stopped
        is_wanted = not self.is_replay and self.scheduler.has_replay_waiting()
        if is_wanted or (time.monotonic() > self.turn_ends and not self.scheduler.extend(self)):
            self.scheduler.queue(self)


class Scheduler:
    def __init__(self, threads: int, memory: int) -> None:
        self.threads, self.memory = threads, memory
        self.kept_bytes = 0  # what sessions hold beside the work under way; see memory.py
        self._lock = threading.Lock()
        self._running: list[CoreRequest] = []
        self._waiting: list[CoreRequest] = []
        self._held: dict[CoreRequest, int] = {}  # bytes
        self._short_of_memory: list[CoreRequest] = []
        self._turns_ahead = self._replays_waiting = 0
        self._at_work: set[Owner] | None = None  # None when it has to be worked out again

    def check(self, size: int) -> None:
        if size > LARGE_SHARE * self.memory:
            raise InputError(
                f"This run needs {size / 1e6:,.0f} MB, and the app allows one run "
                f"{LARGE_SHARE * self.memory / 1e6:,.0f} MB. Use `dsraco solve` instead."
            )

    @contextmanager
    def holding(
        self, request: CoreRequest, size: int, patience: float = math.inf
    ) -> Iterator[None]:
        """Wait for `size` bytes. Raises Stopped if the request is stopped meanwhile."""
        self.check(size)
        deadline = time.monotonic() + patience
        try:
            while size and not self._reserve(request, size):
                if request.stop.wait(0.1):
                    raise Stopped
                if time.monotonic() > deadline:
                    raise InputError(MEMORY_IS_FULL)
            yield
        finally:
            with self._lock:
                self._held.pop(request, None)
                for requests in (self._running, self._waiting, self._short_of_memory):
                    if request in requests:
                        requests.remove(request)
                self._at_work = None
                self._grant()

    @contextmanager
    def admitted(self, request: CoreRequest, size: int) -> Iterator[None]:
        """Wait for `size` bytes and then for a core."""
        with self.holding(request, size):
            self.queue(request)
            yield

    def set_interests(self, request: CoreRequest, interests: tuple[Interest, ...]) -> None:
        with self._lock:
            request.interests, self._at_work = interests, None
            self._grant()

    def extend(self, request: CoreRequest) -> bool:
        """Lengthen a turn if no player is short of frames. Each change of runs idles a core."""
        now = time.monotonic()
        with self._lock:
            needs = (interest.need() for each in self._waiting for interest in each.present())
            if now - request.since > _LONG_TURN * TURN or any(n < Need.RESULT for n in needs):
                return False
        request.turn_ends = now + TURN
        return bool(request.present())

    def queue(self, request: CoreRequest) -> None:
        """Give up the request's core, if it has one, and wait for its next turn."""
        with self._lock:
            if request in self._running:
                self._running.remove(request)
            else:
                self._at_work = None
            request.granted.clear()
            self._waiting.append(request)
            self._grant()
        while not (request.granted.wait(2) or request.stop.is_set()):
            pass  # `_grant` wakes a stopped request sooner, unless the server is idle
        if request.stop.is_set():
            raise Stopped

    def has_replay_waiting(self) -> bool:
        return bool(self._replays_waiting) and self._turns_ahead < _AHEAD_IN_A_ROW

    def set_present(self, owner: Owner, present: bool) -> None:
        """Runs that only absent visitors want pause after their turn, and go on at a return."""
        if present == (owner.absent_since is None):
            return
        with self._lock:
            self._at_work = None
            if not present:
                owner.absent_since = owner.absent_since or time.monotonic()
            elif owner.absent_since:
                owner.absent_seconds += time.monotonic() - owner.absent_since
                owner.absent_since = None
                self._grant()

    def is_busy(self) -> bool:
        return bool(self._running)

    def visitors_at_work(self) -> set[Owner]:
        with self._lock:
            if self._at_work is None:
                requests = self._running + self._waiting
                self._at_work = {interest.owner for each in requests for interest in each.present()}
            return self._at_work

    def delay(self, owner: Owner) -> str:
        """Why this visitor's runs are slower than they could be, or ""."""
        at_work = self.visitors_at_work()
        others = len(at_work) - 1 if owner in at_work else len(at_work)
        with self._lock:
            if any(
                c.owner is owner for request in self._short_of_memory for c in request.interests
            ):
                return "Waiting for other runs to free the server's memory"
            if others and any(request.present() for request in self._waiting):
                return f"Taking turns with {plural(others, 'other')}"
            return ""

    def _reserve(self, request: CoreRequest, size: int) -> bool:
        with self._lock:
            if request not in self._short_of_memory:
                self._short_of_memory.append(request)
            if not request.present():
                return False
            large = sum(held for held in self._held.values() if held > SMALL)
            kept = min(self.kept_bytes, (1 - LARGE_SHARE) * self.memory)
            fits = kept + sum(self._held.values()) + size <= self.memory
            if not fits or (size > SMALL and large + size > LARGE_SHARE * self.memory):
                self._evict(0 if not fits else SMALL)
                return False
            self._short_of_memory.remove(request)
            self._held[request] = size
            return True

    def _evict(self, above: int) -> None:
        """Stop the largest paused run of absent visitors. What it has found so far is kept."""
        paused = [r for r, size in self._held.items() if size > above and not r.present()]
        if paused:
            largest = max(paused, key=self._held.__getitem__)
            for interest in () if largest.is_background else largest.interests:
                interest.owner.loss = (
                    "A run was stopped while you were away, because others needed the server's "
                    "memory. What it had found is kept."
                )
            largest.stop.set()
            self._grant()

    def _grant(self) -> None:
        for request in [r for r in self._waiting if r.stop.is_set()]:
            self._waiting.remove(request)
            request.granted.set()
        while len(self._running) < self.threads and self._start_a_turn():
            pass
        self._replays_waiting = sum(request.is_replay for request in self._waiting)

    def _start_a_turn(self) -> bool:
        """The most pressing need goes first. Among equals, visitors take turns.

        Of the runs that nobody needs yet, the one nearest its end goes first. Taking turns
        would make them all end last.
        """
        ready = [
            (each, interest, interest.need())
            for each in self._waiting
            for interest in each.present()
        ]
        if not ready:
            return False
        most_pressing = min(need for _, _, need in ready)
        chosen = [each for each in ready if each[2] == most_pressing]
        if most_pressing == Need.LATER:
            chosen = [min(chosen, key=lambda each: each[1].work_left())]
        if len(chosen) < len(ready) and self._turns_ahead < _AHEAD_IN_A_ROW:
            self._turns_ahead += 1
        else:  # so that nobody waits for ever
            self._turns_ahead, chosen = 0, ready
        busy = [request.owner for request in self._running]
        request, interest, _ = min(
            chosen,
            key=lambda each: (busy.count(each[1].owner), each[1].owner.served, each[0].since),
        )
        self._waiting.remove(request)
        self._running.append(request)
        request.owner = interest.owner
        request.since = time.monotonic()
        interest.owner.served = time.perf_counter()  # on Windows, `monotonic` would give ties
        request.turn_ends = request.since + TURN
        request.granted.set()
        return True


SCHEDULER = Scheduler(settings.THREADS, settings.MEMORY_BYTES)
