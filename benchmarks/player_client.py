"""The player without a browser: its playhead, and the requests of assets/js/player.js.

The constants are those of playhead.js, ant_clock.js and live/demand.js.
"""

import asyncio
import math
import random
import time
from dataclasses import dataclass, field
from typing import Any

from benchmarks.page_client import PageClient

SLOWEST, GROWTH, LOOK_AHEAD = 16, 0.2, 4
OPENING_SECONDS = (20, 9, 16)
FIRST_FRAME, WAITING, SHORT_OF_FRAMES, AT_EASE, LONGEST = 0.04, 0.1, 0.3, 0.6, 4
DETAILS, LONGEST_DETAILS = 0.2, 2
WANTS = {"ant": ["ant"], "operators": ["ant"], "colony": ["elites"], "trails": ["matrix", "leg"]}


@dataclass
class Tape:
    id: int
    thinnings: int = 0
    length: int = 0
    last: int = 0
    cost: float = math.nan
    walk: list[int] = field(default_factory=list)
    status: dict[str, Any] = field(default_factory=lambda: {"state": "running"})

    def add(self, status: dict[str, Any], frames: dict[str, Any]) -> None:
        self.status, self.thinnings = status, frames["thinnings"]
        self.length = frames["first"] + len(frames["rows"])
        if frames["rows"]:
            row = dict(zip(frames["names"], frames["rows"][-1], strict=True))
            self.last, self.cost = row["iteration"], row["best"]
        if frames["solutions"]:
            self.walk = frames["solutions"][-1]["walk"]


class PlayerClient:
    """Follows the runs that the page has just been given."""

    def __init__(self, page: PageClient, with_opening: bool = False) -> None:
        self.page, self.data, options = page, page.player, page.player["options"]
        self.tapes = [Tape(run) for run in self.data["runs"]]
        self.speed, self.goal = options.get("speed", 1), self.data["cue"]
        self.position, self.playing = 0.0, not self.goal
        self.wants = [*WANTS.get(options.get("panel"), []), *options.get("layers", [])]
        stops = self.data["scene"]["opening"] if with_opening else []
        self.opening: list[list[float]] = [
            list(s) for s in zip(stops, OPENING_SECONDS, strict=False)
        ]
        self.stalled = 0.0  # seconds in which playback had no frames, or no ants, to show
        self.request_seconds: list[float] = []
        self._ants: set[int] = set()  # the iterations whose ants have come
        self._detail: object = None  # the last that was answered
        self._pace, self._clock = 0.0, time.monotonic()

    @property
    def solving(self) -> bool:
        return any(tape.status["state"] == "running" for tape in self.tapes)

    @property
    def reach(self) -> int:
        running = [tape.last for tape in self.tapes if tape.status["state"] == "running"]
        return min(running) if running else max(tape.last for tape in self.tapes)

    async def first_frame(self) -> None:
        await self._ask()
        while not self.reach and self.solving:
            await asyncio.sleep(self._delay())
            await self._ask()

    async def watch(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while (left := until - time.monotonic()) > 0:
            await asyncio.sleep(min(self._delay(), left))
            self._advance()
            if self.solving or self._wish():
                await self._ask()

    async def wait_for_the_solver(self) -> None:
        while self.solving:
            await asyncio.sleep(self._delay())
            await self._ask()

    def seek(self, iteration: float) -> None:
        self.playing, self.goal, self.opening = False, iteration, []

    async def rewind(self, iteration: int, wants: list[str]) -> None:
        self.seek(iteration)
        self.wants, self._detail = wants, None
        await self._ask()
        if self._wish():
            raise RuntimeError("A rewind was not answered.")

    @property
    def _is_held(self) -> bool:
        return bool(self.opening) and self.position >= self.opening[0][0]

    def _playback_pace(self) -> float:
        return self.speed * max(SLOWEST, GROWTH * self.position)

    def _advance(self) -> None:
        """Bring the playhead up to now, with the frames that have come so far."""
        before, self._clock = self._clock, time.monotonic()
        if self.goal:
            self.position = min(self.goal, self.reach)
            self.goal = self.goal if self.solving and self.position < self.goal else None
        steps = math.ceil((self._clock - before) / 0.05)
        for _ in range(steps if self.playing and self.reach else 0):
            self._play((self._clock - before) / steps)

    def _play(self, seconds: float) -> None:
        if not self._is_held:
            limit = self.opening[0][0] if self.opening else math.inf
            wanted = min(max(1, self.position + self._playback_pace() * seconds), limit)
            self.position = min(wanted, self.reach)
            self.stalled += seconds if self.solving and wanted > self.reach else 0
            self.playing = self.solving or self.position < self.reach
        elif self.opening[0][0] in self._ants:
            self.opening[0][1] -= seconds
            self.opening = self.opening[self.opening[0][1] <= 0 :]
        elif self._ants:  # the first ants belong to the first frame
            self.stalled += seconds

    def _needed(self) -> int:
        ahead = LOOK_AHEAD * self._playback_pace() if self.playing else 0
        return math.ceil(self.position + ahead) + 1

    def _wish(self) -> dict[str, Any]:
        wish: dict[str, Any] = {}
        for stop, _ in self.opening[:2]:
            if stop <= self.reach and stop not in self._ants and not wish:
                wish["ants"] = [{"run": tape.id, "iteration": stop} for tape in self.tapes]
        between_ants = self.opening and not self._is_held and self.position > 1
        wants = [*self.wants, "trails"] if between_ants else self.wants
        detail = {"iteration": int(self.position), "wants": wants}
        if wants and len(self.tapes) == 1 and self.position >= 1 and detail != self._detail:
            wish["detail"] = detail
        return wish

    def _delay(self) -> float:
        last = self.request_seconds[-1]
        if not self.reach:
            return max(FIRST_FRAME, last, self._pace / 20)
        if self._wish() and (self._is_held or not self.playing):
            return 0
        delay = max(WAITING if self.goal else AT_EASE, last, self._pace * random.uniform(0.5, 1.5))
        if self.playing and self.solving and self.reach < self._needed():
            delay = SHORT_OF_FRAMES
        elif self.playing and self.solving and not self._is_held:  # it asks once it is short
            delay = min(delay, (self.reach - self._needed() + 1) / self._playback_pace())
        elif self._is_held:  # and at the end of the ants, if it then has a wish
            delay = min(delay, self.opening[0][1] + DETAILS)
        if self.playing and (self.wants or self.opening) and not self._is_held:
            delay = min(delay, max(DETAILS, 2 * last, min(self._pace, LONGEST_DETAILS)))
        return 0.02 if self.position < 1 else min(delay, LONGEST)

    async def _ask(self) -> None:
        self._advance()
        wish = self._wish()
        have = [[tape.id, tape.thinnings, tape.length] for tape in self.tapes]
        body = wish | {"have": have, "needed": self._needed(), "waiting": bool(self.goal)}
        began = time.monotonic()
        reply = await self.page.ask(self.data["live"], body)
        self.request_seconds.append(time.monotonic() - began)
        self._advance()
        for tape, run in zip(self.tapes, reply["runs"], strict=True):
            tape.add(run["status"], run["frames"])
        self._pace = reply["pace"] / 1000
        self._ants |= {each["iteration"] for each in reply["ants"] if "pending" not in each}
        if "detail" in reply and not reply["detail"].get("pending"):
            self._detail = wish["detail"]
