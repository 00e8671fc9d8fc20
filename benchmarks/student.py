"""What a student does in the load benchmark, and the notes on how long it took."""

import asyncio
import random
import re
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache

from benchmarks.page_client import PageClient
from benchmarks.player_client import PlayerClient
from dsraco.problem.instance import Instance
from dsraco.solver.params import Params
from dsraco.solver.run import solve
from dsraco.solver.steps import Result, walk_of
from dsraco.ui.learn.lessons import Lesson

THINKING = (1, 5)  # seconds before each thing that a student does
WATCHING = 10  # seconds of playback before skipping to the end
_DETAILS = (["ant"], ["trails", "elites"], ["matrix", "leg"])
_alone = cache(solve)


@dataclass
class Notes:
    """What all the students saw."""

    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    # A run's instance and settings, its cost, and its walk if the page has it.
    results: list[tuple[Instance, Params, float, list[int] | None]] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    stalls: list[float] = field(default_factory=list)  # seconds, in each playback

    @contextmanager
    def timing(self, kind: str) -> Iterator[None]:
        began = time.monotonic()
        yield
        self.seconds[kind].append(time.monotonic() - began)

    def wrong_results(self) -> int:
        def differs(alone: Result, cost: float, walk: list[int] | None) -> bool:
            return cost != alone.cost or walk not in (None, walk_of(alone.routes))

        return sum(differs(_alone(on, p), cost, walk) for on, p, cost, walk in self.results)


class Student:
    def __init__(self, number: int, url: str, notes: Notes) -> None:
        self.page, self.notes, self.random = PageClient(url), notes, random.Random(number)

    async def arrive(self, files: Sequence[str], query: str = "") -> None:
        with self.notes.timing("downloading the page's files"):
            await self.page.download(files)
        with self.notes.timing("first page"):
            await self.page.open(query)

    async def start(self, with_opening: bool = False) -> PlayerClient:
        with self.notes.timing("from Start to the first frame"):
            with self.notes.timing("control: Start"):
                await self.page.command(
                    "player", "start", cue=self.page.player["options"].get("pause_at")
                )
            player = PlayerClient(self.page, with_opening)
            await player.first_frame()
        return player

    def note_results(
        self, player: PlayerClient, instance: Instance, settings: Sequence[Params]
    ) -> None:
        for tape, params in zip(player.tapes, settings, strict=True):
            self.notes.results.append((instance, params, tape.cost, tape.walk))
            if tape.status["state"] != "done":
                self.notes.errors.append(str(tape.status))
        self.notes.errors += self.page.errors()
        self.notes.stalls.append(player.stalled)
        self.notes.seconds["request on the live route"] += player.request_seconds

    async def run_and_look(
        self, instance: Instance, settings: Sequence[Params], with_opening: bool = False
    ) -> None:
        """Start, watch, skip to the end, and go back to three iterations."""
        await self.think()
        player = await self.start(with_opening)
        await player.watch(4 * WATCHING if with_opening else WATCHING)
        with self.notes.timing("from a skip to the end of the run"):
            player.seek(10**9)
            await player.wait_for_the_solver()
        for wants in _DETAILS if len(settings) == 1 else ():
            await self.think()
            with self.notes.timing("control: rewind"):
                await player.rewind(self.random.randint(1, player.reach), wants)
        self.note_results(player, instance, settings)

    async def follow_lesson(self, number: int, lesson: Lesson) -> None:
        assert lesson.instance
        for label, index in (("Lessons", number), ("**Guess first", 0)):
            await self.think()
            with self.notes.timing("control: a choice on the page"):
                await self.page.choose(label, index)
        if lesson.seeds:
            await self._run_many_seeds(lesson.instance, lesson.settings)
        else:
            await self.run_and_look(lesson.instance, lesson.settings)
        for _ in lesson.steps[1:]:
            await self.think()
            with self.notes.timing("control: a button on the page"):
                await self.page.press("Next step")
        self.notes.errors += self.page.errors()

    async def go_to(self, title: str) -> None:
        await self.think()
        with self.notes.timing("control: another page"):
            await self.page.go_to(title)

    async def think(self) -> None:
        await asyncio.sleep(self.random.uniform(*THINKING))

    async def _run_many_seeds(self, instance: Instance, settings: Sequence[Params]) -> None:
        await self.think()
        with self.notes.timing("from Run to the result of many seeds"):
            with self.notes.timing("control: a button on the page"):
                await self.page.press("Run")
            while refresher := self.page.refresher:
                await asyncio.sleep(self.random.uniform(0.75, 1.25))
                if (await self.page.ask(refresher["live"], {"refresh": True}))["refresh"]:
                    await self.page.command("refresher", "refresh")
        table = next(text for text in self.page.texts if "<th>Seed</th>" in text)
        for params, row in zip(settings, table.split("<tr>")[2:], strict=True):
            for seed, cost in enumerate(re.findall("<td>(.*?)</td>", row)[1:], start=1):
                self.notes.results.append((instance, replace(params, seed=seed), float(cost), None))
