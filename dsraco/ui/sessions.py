"""Each session's desk, and the clearing of those whose browser has gone."""

import ctypes
import gc
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dsraco.ui.desk import Desk

GRACE = 25  # seconds that a lost connection has to come back
_desks: dict[str, Desk] = {}


def current_desk() -> Desk:
    desk = st.session_state.get("desk")
    if desk is None or desk.closed:
        desk = st.session_state["desk"] = Desk()
        if context := get_script_run_ctx():
            _desks[context.session_id] = desk
            _start_sweeping()
    return desk


@cache
def _start_sweeping() -> None:
    threading.Thread(target=_sweep, name="dsraco-sweeper", daemon=True).start()


def clear_abandoned(seen: dict[str, float], now: float, is_active: Callable[[str], bool]) -> bool:
    """Close the desks that were last `seen` connected too long ago. True if there were any."""
    closed = False
    for session in list(_desks):
        if is_active(session):
            seen[session] = now
        elif now - seen.setdefault(session, now) > GRACE:
            _desks.pop(session).close()
            del seen[session]
            closed = True
    return closed


def _sweep() -> None:
    seen: dict[str, float] = {}
    untidy = 0
    while runtime.exists():
        if clear_abandoned(seen, time.monotonic(), runtime.get_instance().is_active_session):
            untidy = 3  # its runs take a moment to end
        if untidy:
            untidy -= 1
            _return_memory()
        time.sleep(2)


def _return_memory() -> None:
    gc.collect()
    with suppress(OSError, AttributeError, TypeError):  # only glibc has it, and only glibc needs it
        ctypes.CDLL(None).malloc_trim(0)
