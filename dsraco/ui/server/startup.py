"""What happens once, when the server starts."""

import gc
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import streamlit as st

_OPEN_FILES = 10_240  # the most that macOS allows
_NEW_OBJECTS = 10_000  # between collections; at Python's 700, they take a tenth of a busy server


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    _allow_more_open_files()
    gc.set_threshold(_NEW_OBJECTS)
    if not st.get_option("server.headless"):  # Streamlit opens no browser for an `st.App`
        threading.Thread(target=webbrowser.open, args=[_own_address()], daemon=True).start()
    yield


def _own_address() -> str:
    host = st.get_option("server.address")
    host = "localhost" if host in (None, "", "0.0.0.0", "::") else host
    host = f"[{host}]" if ":" in host else host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    base = st.get_option("server.baseUrlPath").strip("/")
    return f"{scheme}://{host}:{st.get_option('server.port')}/{base}"


def _allow_more_open_files() -> None:
    """A visitor takes about ten, and the usual limit is 256 on macOS and 1,024 on Linux."""
    if sys.platform != "win32":
        import resource

        now, highest = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if highest == resource.RLIM_INFINITY else min(_OPEN_FILES, highest)
        if now != resource.RLIM_INFINITY and now < wanted:
            with suppress(OSError, ValueError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, highest))
