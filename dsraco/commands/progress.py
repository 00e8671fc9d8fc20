"""Progress on standard error: one line that rewrites itself, or a few lines in a log."""

import sys
import time


class Progress:
    def __init__(self) -> None:
        self._terminal = sys.stderr.isatty()
        self._shown: float | None = None
        self._width = 0

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)

    def due(self) -> bool:
        self._shown = self._shown or time.monotonic()
        return time.monotonic() - self._shown >= (0.2 if self._terminal else 10)

    def show(self, text: str) -> None:
        self._shown = time.monotonic()
        if self._terminal:
            self._width = max(self._width, len(text))
            print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)
        else:
            say(text)


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
