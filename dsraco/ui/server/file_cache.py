"""Answers requests for the page's scripts, styles and fonts from memory.

A first visit asks for some 150 such files. Read from disk each time, they would cost the server
several times as much as the page itself. This file imports no solver.
"""

import gzip
from typing import NamedTuple

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MOST_BYTES = 16_000_000
_ENTRY_BYTES = 2000  # for an entry's path and headers
_TEXT = ("text/", "application/javascript")


class Answer(NamedTuple):
    headers: list[tuple[bytes, bytes]]
    body: bytes


class FileCache:
    """Middleware that keeps each answer that is marked `immutable`, compressed if it is text."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app
        self._answers: dict[str, Answer] = {}
        self._bytes = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if not _wants_a_whole_file(scope):
            await self.app(scope, receive, send)
            return
        answer = self._answers.get(scope["path"]) or await self._pass_on(scope, receive, send)
        if answer:
            await send({"type": "http.response.start", "status": 200, "headers": answer.headers})
            await send({"type": "http.response.body", "body": answer.body})

    async def _pass_on(self, scope: Scope, receive: Receive, send: Send) -> Answer | None:
        """Let the app answer. An answer that can be kept is returned, and not yet sent."""
        held: list[Message] = []

        async def hold_or_send(message: Message) -> None:
            if held or (self._bytes < MOST_BYTES and _never_changes(message)):
                held.append(message)
            else:
                await send(message)

        await self.app(scope, receive, hold_or_send)
        if not held:
            return None
        headers = MutableHeaders(raw=list(held[0]["headers"]))
        body = b"".join(message.get("body", b"") for message in held[1:])
        if "content-encoding" not in headers and headers.get("content-type", "").startswith(_TEXT):
            body = await run_in_threadpool(gzip.compress, body, 5)
            headers.update({"content-encoding": "gzip", "vary": "Accept-Encoding"})
        headers["content-length"] = str(len(body))
        answer = Answer(headers.raw, body)
        is_whole = not held[-1].get("more_body", len(held) == 1)
        if is_whole and scope["path"] not in self._answers:
            self._answers[scope["path"]] = answer
            self._bytes += len(body) + _ENTRY_BYTES
        return answer


def _wants_a_whole_file(scope: Scope) -> bool:
    if scope["type"] != "http" or scope["method"] != "GET":
        return False
    headers = Headers(scope=scope)
    return "gzip" in headers.get("accept-encoding", "") and "range" not in headers


def _never_changes(message: Message) -> bool:
    if message["type"] != "http.response.start" or message["status"] != 200:
        return False
    headers = Headers(raw=message["headers"])
    return "immutable" in headers.get("cache-control", "") and "set-cookie" not in headers
