"""Waiting for a user's code, which may never answer, in a way that Stop can end."""

import time
from queue import Empty, Queue
from typing import TypeVar

from dsraco.solver.runtime.clock import Clock
from dsraco.solver.runtime.environment import number_setting
from dsraco.solver.search import SearchEnded

Item = TypeVar("Item")

PATIENCE_VARIABLE = "DSRACO_PATIENCE_SECONDS"
POLL_SECONDS = 0.05
_USUAL_PATIENCE, _PATIENCE_LIMITS = 30.0, (0.01, 1e9)
_SLOWER = 10  # times as long as expected, or as its slowest so far, that an iteration may take


class Hang(Exception):
    """An iteration has taken too long."""


def hang_text(iteration: int, seconds: float) -> str:
    """A sentence without its subject."""
    return (
        f"seems to hang: iteration {iteration} has not ended after {seconds:.3g} s. "
        f"If it is only slow, set {PATIENCE_VARIABLE} higher"
    )


class Waiter:
    """Counts the time that one iteration keeps us waiting. A paused run is not waiting."""

    def __init__(self, clock: Clock, expected_seconds: float) -> None:
        usual = max(_USUAL_PATIENCE, _SLOWER * expected_seconds)
        self.patience: float = number_setting(PATIENCE_VARIABLE, usual, _PATIENCE_LIMITS)
        self.clock, self.iteration, self._waited = clock, 1, 0.0

    def next_iteration(self) -> None:
        self.patience = max(self.patience, _SLOWER * self._waited)
        self.iteration, self._waited = self.iteration + 1, 0.0

    def poll(self, queue: Queue[Item]) -> Item:
        """Raises Empty after a moment, and Hang or SearchEnded when the time is up."""
        self.clock.yield_turn()
        if self.clock.expired and self.iteration > 1:
            raise SearchEnded
        if self._waited > self.patience:
            raise Hang
        began = time.monotonic()
        try:
            return queue.get(timeout=POLL_SECONDS)
        finally:  # a laptop that sleeps meanwhile does not count
            self._waited += min(time.monotonic() - began, 1.0)

    def get(self, queue: Queue[Item]) -> Item:
        while True:
            try:
                return self.poll(queue)
            except Empty:
                continue
