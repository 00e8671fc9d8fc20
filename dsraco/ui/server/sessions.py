"""The sessions on the server, each under a secret token that one browser tab holds.

A session outlasts its connection. While the visitor is absent its runs pause, and it is closed
when the visitor has been gone too long, or when absent visitors together hold too much memory.
"""

import ctypes
import gc
import logging
import secrets
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache

import streamlit as st

from dsraco.ui.server import settings
from dsraco.ui.server.scheduler import SCHEDULER
from dsraco.ui.server.session import Session
from dsraco.ui.server.streamlit_internals import connection_id, is_connected, is_stopping

_log = logging.getLogger("dsraco")


class SessionStore:
    def __init__(self, keep_seconds: float, absent_bytes: int) -> None:
        self.keep_seconds, self.absent_bytes = keep_seconds, absent_bytes
        self._sessions: dict[str, Session] = {}
        self._lock = threading.Lock()

    def add(self, session: Session, connection: str) -> str:
        """Returns the new session's token."""
        token = secrets.token_urlsafe(24)
        session.connections = {connection}
        with self._lock:
            self._sessions[token] = session
        return token

    def find(self, token: str) -> Session | None:
        return self._sessions.get(token)

    def attach(self, token: str, connection: str) -> Session | None:
        """Note that the visitor is present on this connection. None if the session is gone."""
        with self._lock:
            if session := self._sessions.get(token):
                session.connections = session.connections | {connection}
                SCHEDULER.set_present(session.owner, True)
            return session

    def sweep(self, now: float, connected: Callable[[str], bool]) -> bool:
        """Pause the absent, and close those that cannot be kept. True if any was closed."""
        with self._lock:
            absent = []
            for token, session in self._sessions.items():
                session.connections = set(filter(connected, session.connections))
                SCHEDULER.set_present(session.owner, bool(session.connections))
                if session.owner.absent_since:
                    absent.append((session.owner.absent_since, token))
            if sum(self._sessions[token].size() for _, token in absent) > self.absent_bytes:
                for _, token in absent:
                    self._sessions[token].shrink()
            room, closed = self.absent_bytes, []
            for since, token in sorted(absent, reverse=True):  # the longest absent are cut first
                size = self._sessions[token].size()
                if size <= room and now - since <= self.keep_seconds:
                    room -= size
                else:
                    closed.append(self._sessions.pop(token))
        for session in closed:
            session.close()
        return bool(closed)

    def close_all(self) -> None:
        with self._lock:
            sessions, self._sessions = self._sessions, {}
        for session in sessions.values():
            session.close()


STORE = SessionStore(60 * settings.KEEP_MINUTES, settings.MEMORY_BYTES // 3)


def attached_session() -> Session | None:
    return STORE.attach(st.session_state.get("token", ""), connection_id())


def current_session() -> Session:
    session = attached_session()
    if session is None:  # it has been closed; the whole page runs again, and makes another
        st.rerun()
    return session


@cache
def start_sweeping() -> None:
    threading.Thread(target=_sweep, name="dsraco-sweeper", daemon=True).start()


def _sweep() -> None:
    collections_due = 0
    while not is_stopping():
        time.sleep(1)
        try:
            if STORE.sweep(time.monotonic(), is_connected):
                collections_due = 3  # a closed session's runs take a moment to end
        except Exception:
            _log.exception("Sweeping the sessions failed")
        if collections_due:
            collections_due -= 1
            _return_memory()
    STORE.close_all()  # Python waits for a batch's threads before it exits


def _return_memory() -> None:
    gc.collect()
    with suppress(OSError, AttributeError, TypeError):  # only glibc has it, and only glibc needs it
        ctypes.CDLL(None).malloc_trim(0)
