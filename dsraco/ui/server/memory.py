"""A bound on what the sessions keep. What can be computed again goes before what cannot.

In this order, and only as far as needed:

1. finished runs that nobody holds, which were kept in case someone asks for them again;
2. most checkpoints, so that going back takes longer;
3. quick runs that repeat from their seed. They are computed again when they are next used;
4. absent visitors' batches that repeat from their seeds, and then those visitors' sessions;
5. the finished results of present visitors, the largest first. They are told.
"""

import ctypes
import gc
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from dsraco.errors import InputError
from dsraco.ui.server import settings
from dsraco.ui.server.jobs import PlayerRun
from dsraco.ui.server.scheduler import LARGE_SHARE, MEMORY_IS_FULL, SCHEDULER, CoreRequest, Interest
from dsraco.ui.server.session import Session
from dsraco.ui.server.shared import SHARED

ROOM = int((1 - LARGE_SHARE) * settings.MEMORY_BYTES)
SPARE_BYTES = 48_000_000  # for runs that nobody holds
IN_USE_SECONDS = 10  # a run that was read this recently is not forgotten
BRIEF_ABSENCE = 30  # seconds, as in a reload; for this long a visitor still counts as present
_READING_FACTOR = 15  # the most memory that reading a file takes, as a multiple of its size
_SMALL_FILE = 1_000_000
_READING_PATIENCE = 60  # seconds that a large file waits for memory
has_garbage = threading.Event()  # set when much memory could go back to the system


def make_room(sessions: list[Session], room: int, now: float) -> list[Session]:
    """Free memory until the sessions fit in `room`. Returns those that have to be closed."""
    absent = [s for s in sessions if now - (s.owner.absent_since or now) > BRIEF_ABSENCE]
    absent.sort(key=lambda session: session.owner.absent_since or 0)
    # Present visitors' instances are never dropped, so they may not take all room from the rest.
    room = max(room, room // 2 + sum(s.instance_bytes() for s in set(sessions) - set(absent)))
    runs = sorted(_runs_of(sessions), key=lambda run: run.used)
    own = sum(session.size() for session in sessions)
    held = own + sum(run.size() for run in runs)
    SCHEDULER.kept_bytes = held + SHARED.trim(min(SPARE_BYTES, room - held))
    if held <= room:
        return []
    shrinking = [(run, run.history.checkpoints.shrink) for run in runs]
    forgetting = [(run, run.forget) for run in runs if now - run.used > IN_USE_SECONDS]
    for run, free in shrinking + forgetting:
        if held > room:
            held -= run.size()
            free()
            held += run.size()
    return _give_up_results(sessions, absent, room)


def _give_up_results(sessions: list[Session], absent: list[Session], room: int) -> list[Session]:
    sizes = {session: _lasting_bytes(session) for session in sessions}

    def drop(candidates: Iterable[Session], only_repeatable: bool) -> None:
        for session in candidates:
            if sum(sizes.values()) > room:
                session.drop_results(only_repeatable)
                sizes[session] = _lasting_bytes(session)

    drop(absent, only_repeatable=True)
    closed = []
    for session in absent:
        if sum(sizes.values()) > room:
            closed.append(session)
            del sizes[session]
    largest_first = sorted(sizes, key=lambda session: session.instance_bytes() - sizes[session])
    drop(largest_first, only_repeatable=True)
    drop(largest_first, only_repeatable=False)
    return closed


def _runs_of(sessions: Iterable[Session]) -> set[PlayerRun]:
    return {viewing.run for session in sessions for viewing in session.viewings()}


def _lasting_bytes(session: Session) -> int:
    """What is left when all is forgotten that can be. A run under way has its own reservation."""
    is_absent = bool(session.owner.absent_since)
    runs = [run for run in _runs_of([session]) if is_absent or not run.running]
    runs = [run for run in runs if not run.can_be_forgotten]
    return session.size() + sum(run.size() // max(1, len(run.request.interests)) for run in runs)


@contextmanager
def reading(session: Session, others: Iterable[Session], size: int) -> Iterator[None]:
    """Memory to read a file of `size` bytes in. Raises InputError if the server has none."""
    if size <= _SMALL_FILE:
        yield
        return
    try:
        largest = LARGE_SHARE * SCHEDULER.memory / _READING_FACTOR
        if size > largest:
            raise InputError(
                f"This file has {size / 1e6:,.0f} MB, and this server has the memory to read "
                f"{largest / 1e6:,.0f} MB. Use `dsraco solve`, or raise DSRACO_MEMORY_MB."
            )
        present = [each for each in others if each is not session and not each.owner.absent_since]
        if sum(each.instance_bytes() for each in present) + size > ROOM:
            raise InputError(MEMORY_IS_FULL)
        request = CoreRequest(SCHEDULER, Interest(session.owner))
        with SCHEDULER.holding(request, _READING_FACTOR * size, _READING_PATIENCE):
            yield
    finally:
        has_garbage.set()


def return_memory() -> None:
    """Give freed memory back to the system."""
    gc.collect()
    with suppress(OSError, AttributeError, TypeError):  # only glibc has it, and only glibc needs it
        ctypes.CDLL(None).malloc_trim(0)
