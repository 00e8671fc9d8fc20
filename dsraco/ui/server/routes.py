"""Our HTTP routes, beside Streamlit's: the players' requests, and the page's scripts.

This file imports no solver, so that the server is up before that has loaded.
"""

import gzip
import hashlib
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from types import ModuleType

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from dsraco.paths import ASSETS, plotly_script

LIVE, SCRIPTS = "dsraco/live", "dsraco/scripts"  # relative to the app's own address
MOST_REQUEST_BYTES = 4096
_SMALL_REPLY, _LARGE_REPLY = 1000, 100_000  # bytes


def routes() -> list[Route]:
    """`st.App` does not put its routes under `server.baseUrlPath`, so this does."""
    base = "/".join(filter(None, st.get_option("server.baseUrlPath").split("/")))
    root = f"/{base}/" if base else "/"
    return [
        Route(root + LIVE, _live, methods=["POST"]),
        Route(root + SCRIPTS + "/{version}/{name:path}", _script),
    ]


async def _live(request: Request) -> Response:
    body = b""
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > MOST_REQUEST_BYTES:
                raise HTTPException(413, f"A request may have {MOST_REQUEST_BYTES} bytes.")
    except ClientDisconnect:
        return Response(status_code=400)
    if not _live_module.cache_info().currsize:  # loading the solver would hold up the event loop
        await run_in_threadpool(_live_module)
    reply = (await _live_module().answer(body)).encode()
    headers = {"Cache-Control": "no-store"}
    if len(reply) > _SMALL_REPLY and "gzip" in request.headers.get("accept-encoding", ""):
        compress = partial(gzip.compress, reply, 1)  # three times as quick as Streamlit's level
        reply = compress() if len(reply) < _LARGE_REPLY else await run_in_threadpool(compress)
        headers["Content-Encoding"] = "gzip"
    return Response(reply, headers=headers, media_type="application/json")


@cache
def _live_module() -> ModuleType:
    return import_module("dsraco.ui.server.live")


async def _script(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in _script_files():
        raise HTTPException(404)
    is_current = request.path_params["version"] == scripts_version()
    headers = {"Cache-Control": "max-age=31536000, immutable" if is_current else "no-store"}
    return FileResponse(_script_files()[name], headers=headers, media_type="text/javascript")


@cache
def scripts_version() -> str:
    """Part of the scripts' address. It changes whenever they do, so browsers may keep them."""
    stamps = [(name, path.stat().st_mtime_ns) for name, path in _script_files().items()]
    return hashlib.sha256(repr(stamps).encode()).hexdigest()[:12]


@cache
def _script_files() -> dict[str, Path]:
    folder = ASSETS / "js"
    ours = {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*.js"))}
    return ours | {"plotly.min.js": plotly_script()}
