"""Each session's desk, and the clearing of those whose browser has gone."""

import ctypes
import gc
import threading
import time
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


def _sweep() -> None:
    seen: dict[str, float] = {}
    untidy = 0
    while True:
        time.sleep(2)
        now = time.monotonic()
        for session in list(_desks):
            if runtime.exists() and runtime.get_instance().is_active_session(session):
                seen[session] = now
            elif now - seen.setdefault(session, now) > GRACE:
                _desks.pop(session).close()
                del seen[session]
                untidy = 3  # its runs take a moment to end
        if untidy:
            untidy -= 1
            _return_memory()


def _return_memory() -> None:
    gc.collect()
    with suppress(OSError, AttributeError, TypeError):  # only glibc has it, and only glibc needs it
        ctypes.CDLL(None).malloc_trim(0)
