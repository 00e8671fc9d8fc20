"""A page without a browser. It sends what Streamlit's own page sends, and draws nothing."""

import asyncio
import gzip
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import connect

CONNECTIONS = 6  # that a browser opens to one host
_ENDS = (ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)
_PATIENCE = 180  # seconds


class Http:
    """One kept-alive connection. A library's client would take much of the server's two cores."""

    def __init__(self, url: str) -> None:
        self.address = urlsplit(url)
        self.streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        self.headers: dict[str, str] = {}  # of the last answer

    async def request(
        self, method: str, path: str, body: bytes = b"", more: Mapping[str, str] | None = None
    ) -> bytes:
        """The body of the answer, still compressed. Raises RuntimeError if it is a refusal."""
        headers = {"Host": self.address.netloc, "Accept-Encoding": "gzip"} | dict(more or {})
        lines = [f"{method} {path} HTTP/1.1", f"Content-Length: {len(body)}"]
        lines += [f"{name}: {value}" for name, value in headers.items()]
        message = "\r\n".join([*lines, "", ""]).encode() + body
        async with asyncio.timeout(_PATIENCE):
            if self.streams:  # the server may have closed it, and a browser then tries again
                with suppress(ConnectionError, asyncio.IncompleteReadError):
                    return await self._exchange(message)
            self.close()
            self.streams = await asyncio.open_connection(self.address.hostname, self.address.port)
            return await self._exchange(message)

    async def post_json(self, path: str, content: object) -> Any:
        kind = {"Content-Type": "application/json"}
        body = await self.request("POST", path, json.dumps(content).encode(), kind)
        return json.loads(gzip.decompress(body) if "content-encoding" in self.headers else body)

    def close(self) -> None:
        if self.streams:
            self.streams[1].close()
        self.streams = None

    async def _exchange(self, message: bytes) -> bytes:
        assert self.streams
        reader, writer = self.streams
        if writer.is_closing() or reader.at_eof():
            raise ConnectionError
        writer.write(message)
        status, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().strip().split("\r\n")
        self.headers = {n.lower(): value for n, value in (line.split(": ", 1) for line in lines)}
        body = await reader.readexactly(int(self.headers.get("content-length", 0)))
        while "transfer-encoding" in self.headers:
            size = int(await reader.readline(), 16)
            body += (await reader.readexactly(size + 2))[:size]
            if not size:
                break
        if not status.split()[1].startswith("2"):
            raise RuntimeError(f"{status}: {body[:200]!r}")
        return body


class PageClient:
    """One tab. `widgets` has those on show by their labels, and `texts` the page's HTML parts."""

    def __init__(self, url: str) -> None:
        self.url, self.http = url, Http(url)
        self.widgets: dict[str, Any] = {}
        self.texts: list[str] = []
        self.player: dict[str, Any] = {}  # what the script last gave the player
        self.refresher: dict[str, Any] = {}  # the same, while a batch runs
        self._states: dict[str, WidgetState] = {}
        self._views: dict[str, tuple[str, str]] = {}  # each component's id, and its fragment's
        self._fragments: dict[str, str] = {}  # of each widget's id
        self._pages: dict[str, str] = {}
        self._cached: dict[str, ForwardMsg] = {}
        self._page = self._query = self._session = ""
        self._serial = 0

    async def download(self, paths: Sequence[str]) -> None:
        """Fetch files as a browser with an empty cache does."""
        waiting = iter(paths)

        async def fetch_some(http: Http) -> None:
            for path in waiting:
                await http.request("GET", path)
            http.close()

        await asyncio.gather(*(fetch_some(Http(self.url)) for _ in range(CONNECTIONS)))

    async def open(self, query: str = "") -> None:
        address = self.url.replace("http", "ws") + "/_stcore/stream"
        protocols: Any = ["streamlit"]
        self.socket = await connect(
            address, subprotocols=protocols, max_size=None, proxy=None, open_timeout=_PATIENCE
        )
        self._query = query
        await self.rerun()  # the server asks who this is
        hello = json.dumps([{"event": "hello", "value": {"newAddress": True}}])
        trigger = f"$$STREAMLIT_INTERNAL_KEY_{self._views['visit'][0]}__events"
        await self.rerun(WidgetState(id=trigger, json_trigger_value=hello))

    async def close(self) -> None:
        self.http.close()
        await self.socket.close()

    async def go_to(self, title: str) -> None:
        self._page, self._query, self._states = self._pages[title], "", {}
        await self.rerun()

    async def enter(self, label: str, number: float) -> None:
        self._states[self.widgets[label].id].double_value = number
        await self.rerun()

    async def choose(self, label: str, index: int) -> None:
        """`label` is the start of the label of a radio or a select box."""
        widget = next(each for name, each in self.widgets.items() if name.startswith(label))
        self._states[widget.id].string_value = widget.options[index]
        await self.rerun(fragment=self._fragments[widget.id])

    async def press(self, label: str) -> None:
        button = self.widgets[label].id
        await self.rerun(
            WidgetState(id=button, trigger_value=True), fragment=self._fragments[button]
        )

    async def command(self, view: str, name: str, **more: Any) -> None:
        """Send a view's command, such as the player's Start, as assets/js/channel.js does."""
        self._serial += 2
        ask = {"n": self._serial, "commands": [{"name": name, "id": self._serial - 1} | more]}
        component, fragment = self._views[view]
        self._states[component] = WidgetState(id=component, json_value=json.dumps({"ask": ask}))
        await self.rerun(fragment=fragment)

    async def ask(self, target: Mapping[str, str], question: Mapping[str, Any]) -> Any:
        """A request on the live route, as assets/js/live/feed.js sends it."""
        body = {"token": target["token"], "name": target["name"], **question}
        return await self.http.post_json("/" + target["route"], body)

    async def upload(self, label: str, name: str, data: bytes) -> None:
        message = BackMsg()
        message.file_urls_request.session_id = self._session
        message.file_urls_request.file_names.append(name)
        await self.socket.send(message.SerializeToString())
        while not (reply := await self._receive()).HasField("file_urls_response"):
            pass
        (urls,) = reply.file_urls_response.file_urls
        await self.http.request("GET", "/_stcore/health")
        cookie = self.http.headers["set-cookie"].partition(";")[0]
        headers = {"Cookie": cookie, "X-Xsrftoken": cookie.partition("=")[2]}
        headers["Content-Type"] = "multipart/form-data; boundary=boundary"
        head = f'--boundary\r\nContent-Disposition: form-data; name="f"; filename="{name}"\r\n\r\n'
        body = b"".join([head.encode(), data, b"\r\n--boundary--\r\n"])
        await self.http.request("PUT", urls.upload_url, body, headers)
        state = WidgetState(id=self.widgets[label].id)
        files = state.file_uploader_state_value.uploaded_file_info
        files.add(name=name, size=len(data), file_id=urls.file_id, file_urls=urls)
        await self.rerun(state)

    async def rerun(self, *triggers: WidgetState, fragment: str = "") -> None:
        """Send all the widgets' values, and read the answer until the script has ended."""
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_script_hash = self._query, self._page
        state.fragment_id = fragment
        state.cached_message_hashes.extend(self._cached)
        state.widget_states.widgets.extend([*self._states.values(), *triggers])
        await self.socket.send(message.SerializeToString())
        async with asyncio.timeout(_PATIENCE):
            while not self._read(await self._receive()):
                pass
        shown = {each.id for each in self.widgets.values()} | {i for i, _ in self._views.values()}
        self._states = {name: each for name, each in self._states.items() if name in shown}

    def errors(self) -> list[str]:
        found = [text for text in self.texts if "ds-note ds-error" in text]
        notice = self.player.get("notice") or {}
        return [*found, notice["text"]] if notice.get("kind") == "error" else found

    async def _receive(self) -> ForwardMsg:
        message = ForwardMsg.FromString(await self.socket.recv(decode=False))
        if message.ref_hash:
            return self._cached[message.ref_hash]
        if message.metadata.cacheable:
            self._cached = dict(list(self._cached.items())[-5:]) | {message.hash: message}
        return message

    def _read(self, message: ForwardMsg) -> bool:
        """True once the script has run to its end."""
        kind = message.WhichOneof("type")
        if kind == "delta":
            self._note(message.delta.new_element, message.delta.fragment_id)
        elif kind == "new_session":
            self._session = message.new_session.initialize.session_id
            if not message.metadata.run.fragment_ids:
                self.widgets, self.texts, self.player, self.refresher = {}, [], {}, {}
        elif kind == "navigation":
            self._page = message.navigation.page_script_hash
            pages = reversed(message.navigation.app_pages)
            self._pages = {page.page_name: page.page_script_hash for page in pages}
        return kind == "script_finished" and message.script_finished in _ENDS

    def _note(self, element: Any, fragment: str) -> None:
        kind = element.WhichOneof("type")
        part = getattr(element, kind) if kind else element
        if kind == "bidi_component":
            data = json.loads(part.bytes)
            self._views[data.get("view", "visit" if "ask" in data else "")] = part.id, fragment
            self.player = data if data.get("view") == "player" else self.player
            self.refresher = data if data.get("view") == "refresher" else self.refresher
        elif kind == "html":
            self.texts.append(part.body)
        elif kind == "exception":
            self.texts.append(f"ds-note ds-error {part.message}")
        elif kind in ("button", "file_uploader"):
            self.widgets[part.label], self._fragments[part.id] = part, fragment
        elif kind in ("number_input", "selectbox", "radio"):
            self.widgets[part.label], self._fragments[part.id] = part, fragment
            self._states.setdefault(part.id, _first_state(kind, part))


def _first_state(kind: str, widget: Any) -> WidgetState:
    state = WidgetState(id=widget.id)
    if kind != "number_input":
        if widget.HasField("default"):
            state.string_value = widget.options[widget.default]
    elif widget.set_value and widget.HasField("value"):
        state.double_value = widget.value
    elif widget.HasField("default"):
        state.double_value = widget.default
    return state
