"""A program's process: reading what it prints, and ending it with all that it has started."""

import atexit
import os
import signal
import subprocess
import sys
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from queue import Empty, Full, Queue
from typing import IO

import psutil

from dsraco.solver.own.waiting import POLL_SECONDS, Waiter
from dsraco.words import one_line

_CHUNK_BYTES, _CHUNKS_AHEAD = 65_536, 4  # beyond these, the program waits for us
_ERROR_BYTES, _ERROR_LINES, _ERROR_WIDTH = 8000, 6, 200
_SMALL_CHUNK, _GATHER_SECONDS = 2048, 0.005
_SEARCH_SECONDS = 1.0  # between two searches for its children
_LAST_WORDS_SECONDS = 1.0
_MARK = "DSRACO_RUN"  # children inherit this variable, so they are found after their parent's end
_running: set["ProgramProcess"] = set()


class ProgramProcess:
    """Starts at once, with no shell and no input. Call `end` when it is no longer needed."""

    def __init__(self, words: Sequence[str], folder: str | None) -> None:
        self._mark, self._errors = uuid.uuid4().hex, b""
        self._popen = subprocess.Popen(
            words,
            bufsize=0,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=folder,
            env=os.environ | {_MARK: self._mark},
            start_new_session=True,  # Windows ignores it
            preexec_fn=_allowing_interrupts(),
        )
        self._cpu_seconds: dict[psutil.Process, float] = {}  # of itself and each child seen so far
        self._itself, self._created = None, 0.0
        with suppress(psutil.Error):  # it may have ended already
            self._itself = psutil.Process(self._popen.pid)
            self._cpu_seconds[self._itself], self._created = 0.0, self._itself.create_time()
        self._searched, self._has_ended = time.monotonic(), False
        self._chunks: Queue[bytes] = Queue(_CHUNKS_AHEAD)
        self._error_reader = threading.Thread(target=self._read_errors, daemon=True)
        _running.add(self)
        self._error_reader.start()
        threading.Thread(target=self._read_output, daemon=True).start()

    def chunks(self, waiter: Waiter) -> Iterator[bytes]:
        """Its output, until the program has ended."""
        is_open = True
        while is_open or not self.has_exited(POLL_SECONDS):
            try:
                chunk = waiter.poll(self._chunks)
            except Empty:
                if self.has_exited():  # a child of it still holds the pipe open
                    self._kill_family()
                continue
            is_open = bool(chunk)
            yield chunk

    def last_chunks(self) -> Iterator[bytes]:
        """Interrupt it. Python then prints what it had buffered, and the line that it was in."""
        if sys.platform != "win32" and not self.has_exited():
            self._popen.send_signal(signal.SIGINT)
        deadline = time.monotonic() + _LAST_WORDS_SECONDS
        with suppress(Empty, ValueError):  # the second is a timeout below 0
            while chunk := self._chunks.get(timeout=deadline - time.monotonic()):
                yield chunk

    def has_exited(self, wait: float = 0) -> bool:
        with suppress(subprocess.TimeoutExpired):
            self._popen.wait(wait)
        return self._popen.returncode is not None

    @property
    def exit_code(self) -> int:
        """0 while it runs. Below 0 is the number of the signal that ended it."""
        return self._popen.poll() or 0

    def cpu_seconds(self) -> float:
        """Of the program and its children, so far."""
        if time.monotonic() > self._searched + _SEARCH_SECONDS:
            self._find_children()
        for process in list(self._cpu_seconds):
            with suppress(psutil.Error):
                self._cpu_seconds[process] = sum(process.cpu_times()[:2])
        return sum(self._cpu_seconds.values())

    def end(self) -> None:
        if not self._has_ended:
            self._has_ended = True
            self._kill_family()
            self._popen.wait()
            _running.discard(self)

    def last_errors(self) -> list[str]:
        """The last lines of its error output, after `end`."""
        self._error_reader.join(_LAST_WORDS_SECONDS)
        lines = map(one_line, self._errors.decode(errors="replace").splitlines())
        return [line[:_ERROR_WIDTH] for line in lines if line.strip("^~ ")][-_ERROR_LINES:]

    def _find_children(self) -> None:
        self._searched = time.monotonic()
        with suppress(psutil.Error):
            for child in self._itself.children(recursive=True) if self._itself else ():
                self._cpu_seconds.setdefault(child, 0.0)

    def _kill_family(self) -> None:
        self._find_children()
        if sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._popen.pid, signal.SIGKILL)
        family = list(self._cpu_seconds)
        while family := [each for each in {*family, *self._marked()} if _kill(each)]:
            if time.monotonic() > self._searched + _LAST_WORDS_SECONDS:
                break  # one that is stuck in the system will end by itself
            time.sleep(0.002)

    def _marked(self) -> Iterator[psutil.Process]:
        for pid in psutil.pids():
            with suppress(psutil.Error, OSError):
                process = psutil.Process(pid)
                is_later = process.create_time() >= self._created - 1
                if is_later and process.environ().get(_MARK) == self._mark:
                    yield process

    def _read_output(self) -> None:
        for chunk in _chunks_of(self._popen.stdout):
            while not self._has_ended:
                with suppress(Full):
                    self._chunks.put(chunk, timeout=POLL_SECONDS)
                    break

    def _read_errors(self) -> None:
        for chunk in _chunks_of(self._popen.stderr):
            self._errors = (self._errors + chunk)[-_ERROR_BYTES:]


def _allowing_interrupts() -> Callable[[], object] | None:
    """A script's background job ignores interrupts. Its programs would too, and lose their buffers.

    Python code between fork and exec is slow and a risk beside threads, so only that case gets any.
    """
    if sys.platform == "win32" or signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        return None
    return lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)


def _chunks_of(pipe: IO[bytes] | None) -> Iterator[bytes]:
    """The last one is empty."""
    assert pipe
    with pipe:
        while chunk := pipe.read(_CHUNK_BYTES):
            yield chunk
            if len(chunk) < _SMALL_CHUNK:  # a program that writes word by word would keep us busy
                time.sleep(_GATHER_SECONDS)
    yield b""


def _kill(process: psutil.Process) -> bool:
    """False if it had already ended."""
    with suppress(psutil.Error):
        if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            process.kill()
            return True
    return False


@atexit.register
def _end_all() -> None:
    for process in list(_running):
        process.end()
