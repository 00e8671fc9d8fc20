"""The sessions on the server, each under a secret token that one browser tab holds.

A session outlasts its connection. While the visitor is absent its runs pause, and it is closed
when the visitor has been gone too long, or when memory runs short; see memory.py.
"""

import atexit
import logging
import secrets
import threading
import time
from contextlib import AbstractContextManager
from functools import cache

import streamlit as st

from dsraco.ui.server import memory, settings
from dsraco.ui.server.scheduler import SCHEDULER
from dsraco.ui.server.session import Connection, Session

_log = logging.getLogger("dsraco")
_HEARD_SECONDS = 3  # a player's request counts as presence for this long
_RETURN_SECONDS = 3  # between two returns of memory to the system; closed runs end meanwhile


class SessionStore:
    def __init__(self, keep_seconds: float, room: int) -> None:
        self.keep_seconds, self.room = keep_seconds, room
        self.players_asking = 0  # sessions whose player has sent a request just now
        self._sessions: dict[str, Session] = {}
        self._lock = threading.Lock()

    def add(self, session: Session, connection: Connection) -> str:
        """Returns the new session's token."""
        token = secrets.token_urlsafe(24)
        session.connections = {connection}
        with self._lock:
            self._sessions[token] = session
        return token

    def find(self, token: str) -> Session | None:
        return self._sessions.get(token)

    def sessions(self) -> list[Session]:
        with self._lock:
            return list(self._sessions.values())

    def reading(self, session: Session, size: int) -> AbstractContextManager[None]:
        return memory.reading(session, self.sessions(), size)

    def attach(self, token: str, connection: Connection | None = None) -> Session | None:
        """Note that the visitor is present. None if the session is gone."""
        with self._lock:
            if session := self._sessions.get(token):
                if connection:
                    session.connections = session.connections | {connection}
                else:
                    session.heard = time.monotonic()
                SCHEDULER.set_present(session.owner, True)
            return session

    def sweep(self, now: float) -> None:
        """Pause the absent, free memory, and close the sessions that cannot be kept."""
        with self._lock:
            asking = {s for s in self._sessions.values() if now - s.heard < _HEARD_SECONDS}
            self.players_asking = len(asking)
            for session in self._sessions.values():
                session.connections = {each for each in session.connections if each.is_open}
                SCHEDULER.set_present(session.owner, bool(session.connections) or session in asking)
        long_ago = now - self.keep_seconds
        self._close([s for s in self.sessions() if (s.owner.absent_since or now) < long_ago])
        self._close(memory.make_room(self.sessions(), self.room, now))

    def _close(self, sessions: list[Session]) -> None:
        if not sessions:
            return
        with self._lock:
            gone = {each for each in sessions if each.owner.absent_since}  # some may be back
            self._sessions = {t: each for t, each in self._sessions.items() if each not in gone}
        for session in gone:
            session.close()
        memory.has_garbage.set()

    def stop_all(self) -> None:
        """Before Python exits, so that no kernel is running while its code is unloaded."""
        for session in self.sessions():
            session.close()
        deadline = time.monotonic() + 2
        while SCHEDULER.is_busy() and time.monotonic() < deadline:
            time.sleep(0.01)


STORE = SessionStore(60 * settings.KEEP_MINUTES, memory.ROOM)


@st.cache_resource(scope="session", on_release=Connection.close, show_spinner=False)
def current_connection() -> Connection:
    """Streamlit releases a session's cache as soon as its connection closes."""
    return Connection()


def attached_session() -> Session | None:
    connection = st.session_state.get("connection")
    if not (connection and connection.is_open):  # asking the cache takes much longer
        connection = st.session_state["connection"] = current_connection()
    return STORE.attach(st.session_state.get("token", ""), connection)


def current_session() -> Session:
    session = attached_session()
    if session is None:  # it has been closed; the whole page runs again, and makes another
        st.rerun()
    return session


@cache
def start_sweeping() -> None:
    atexit.register(STORE.stop_all)
    threading.Thread(target=_sweep, name="dsraco-sweeper", daemon=True).start()


def _sweep() -> None:
    while True:
        has_garbage = memory.has_garbage.is_set()
        memory.has_garbage.clear()
        for _ in range(_RETURN_SECONDS):
            time.sleep(1)
            try:
                STORE.sweep(time.monotonic())
            except Exception:
                _log.exception("Sweeping the sessions failed")
        if has_garbage:
            memory.return_memory()
