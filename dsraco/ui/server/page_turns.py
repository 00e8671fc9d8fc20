"""Pages are drawn one at a time. This file imports no solver.

Python runs one thread at a time in any case. When many scripts compete, they all end late, and
the event loop that has to send their messages hardly runs.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

LONGEST_TURN = 0.2  # seconds; a slower page, such as one that reads a file, holds nobody up


class PageTurns:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._began = 0.0  # of the turn under way
        self._thread = threading.local()

    @contextmanager
    def turn(self) -> Iterator[None]:
        """A fragment inside a page is part of that page's turn."""
        is_inside = getattr(self._thread, "is_drawing", False)
        has_lock = not is_inside and self._wait()
        self._thread.is_drawing = True
        try:
            yield
        finally:
            self._thread.is_drawing = is_inside
            if has_lock:
                self._lock.release()

    def _wait(self) -> bool:
        """False if the turn under way is too slow to wait for."""
        while not self._lock.acquire(timeout=max(self._time_left(), 0.001)):
            if self._time_left() <= 0:
                return False
        self._began = time.monotonic()
        return True

    def _time_left(self) -> float:
        return self._began + LONGEST_TURN - time.monotonic()


PAGE_TURNS = PageTurns()
