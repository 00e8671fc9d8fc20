"""`--plugin` and `--program`, for every command that has them."""

import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path

from dsraco.solver.own.plugins import UserCode, load_plugins, read_plugin
from dsraco.solver.own.program import read_program


def load_own_code(plugins: Sequence[Path], programs: Sequence[str]) -> None:
    code: list[UserCode] = [*map(read_plugin, plugins), *map(read_program, programs)]
    with redirect_stdout(sys.stderr):  # a plugin may print
        load_plugins(code)
    if programs and threading.current_thread() is threading.main_thread():
        _exit_in_order_on_signals()


def _exit_in_order_on_signals() -> None:
    """A program would outlive a kill or a closed terminal, unless we end it first."""
    for name in ("SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, lambda number, _: sys.exit(128 + number))
