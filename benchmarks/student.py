"""A student without a browser: a websocket client that talks to the app as its page does."""

import asyncio
import json
import random
import time
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

_ENDS = (ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)
_DETAILS = (["ant"], ["trails", "elites"], ["matrix", "leg"])


@dataclass
class Notes:
    """What all the students saw."""

    # Seconds to an answer, for each kind of control.
    controls: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    polls: list[float] = field(default_factory=list)
    run_seconds: list[float] = field(default_factory=list)
    results: list[tuple[str, int, float]] = field(default_factory=list)  # query, seed, cost
    errors: list[str] = field(default_factory=list)
    told_to_wait: int = 0


class Student:
    socket: ClientConnection

    def __init__(self, number: int, query: str, notes: Notes) -> None:
        self.query, self.notes, self.random = query, notes, random.Random(number)
        self.seed, self.serial = number % 3 + 1, 0
        self.page = ""
        self.ids: dict[str, str] = {}
        self.ask: dict[str, Any] = {}
        self.data: dict[str, Any] = {}

    async def attend(self, url: str) -> None:
        """Set a seed, start, follow the run, look inside it, and again until it is cancelled."""
        address = url.replace("http", "ws") + "/_stcore/stream"
        protocols: Any = ["streamlit"]
        async with connect(address, subprotocols=protocols, max_size=None, proxy=None) as socket:
            self.socket = socket
            await self._rerun([], whole_page=True)  # the server asks who this is
            await self._rerun(self.notes.controls["first page"], whole_page=True)
            while True:
                await self._think()
                self.seed = self.seed % 3 + 1
                await self._rerun(self.notes.controls["edit"], whole_page=True)
                await self._think()
                have = await self._follow_run()
                for _ in range(6):
                    await self._think()
                    wants = self.random.choice(_DETAILS)
                    detail = {"iteration": self.random.randint(1, 300), "wants": wants}
                    await self._send(self.notes.controls["rewind"], have=have, detail=detail)
                    if "detail" not in self.data:
                        self.notes.errors.append("A detail was not answered.")

    async def _follow_run(self) -> dict[str, list[int]]:
        spent = await self._send(
            self.notes.controls["start"], commands=[{"name": "start", "id": self.serial + 1}]
        )
        cost, began = 0.0, time.monotonic()
        while True:
            (run,) = self.data["runs"]
            best = run["columns"]["best"]
            cost, have = (best or [cost])[-1], {run["id"]: [0, run["first"] + len(best)]}
            self.notes.told_to_wait += bool(run["delay"])
            if run["state"] != "running":
                self.notes.results.append((self.query, self.seed, cost))
                self.notes.run_seconds.append(time.monotonic() - began)
                return have
            starved = run["progress"] < 0.05
            delay = min(max(0.05 if starved else 0.6, 5 * spent), 1.5)  # as in player.js
            pace = min(self.data["pace"] / 1000, 4) * self.random.uniform(0.5, 1.5)
            await asyncio.sleep(max(delay, pace))
            spent = await self._send(self.notes.polls, have=have)

    async def _think(self) -> None:
        await asyncio.sleep(self.random.uniform(1, 5))

    async def _send(self, times: list[float], **ask: Any) -> float:
        self.serial += 1
        self.ask = {"n": self.serial, "key": self.data["key"], **ask}
        return await self._rerun(times, whole_page=False)

    async def _rerun(self, times: list[float], whole_page: bool) -> float:
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_script_hash = self.query, self.page
        if "visit" in self.ids and "player" not in self.ids:
            hello = json.dumps([{"event": "hello", "value": {"newAddress": True}}])
            trigger = f"$$STREAMLIT_INTERNAL_KEY_{self.ids['visit']}__events"
            state.widget_states.widgets.add(id=trigger, json_trigger_value=hello)
        elif self.ids:
            state.widget_states.widgets.add(id=self.ids["seed"], double_value=self.seed)
            state.widget_states.widgets.add(
                id=self.ids["player"], json_value=json.dumps({"ask": self.ask})
            )
            state.fragment_id = "" if whole_page else self.ids["fragment"]
        began = time.perf_counter()
        await self.socket.send(message.SerializeToString())
        async with asyncio.timeout(60):
            while not self._read(ForwardMsg.FromString(await self.socket.recv(decode=False))):
                pass
        times.append(time.perf_counter() - began)
        return times[-1]

    def _read(self, message: ForwardMsg) -> bool:
        """True once the script has run to its end."""
        element = message.delta.new_element
        self.page = message.navigation.page_script_hash or self.page
        if element.bidi_component.component_name == "dsraco_visit":
            self.ids.setdefault("visit", element.bidi_component.id)
        elif element.HasField("bidi_component"):
            self.data = json.loads(element.bidi_component.bytes)
            self.ids |= {"player": element.bidi_component.id, "fragment": message.delta.fragment_id}
            if (self.data["notice"] or {}).get("kind") == "error":
                self.notes.errors.append(self.data["notice"]["text"])
        elif element.number_input.label == "Seed":
            self.ids["seed"] = element.number_input.id
        elif element.HasField("exception") or "ds-note ds-error" in element.html.body:
            self.notes.errors.append(str(element))
        return message.HasField("script_finished") and message.script_finished in _ENDS
