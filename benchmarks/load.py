"""A hundred sessions on one server, on loopback, for a bounded time.

    python -m benchmarks.load [SECONDS]

Two are real browsers, one of them with 1,000 customers. The rest are websocket clients, which
arrive at five a second once the browsers have started up.
"""

import asyncio
import os
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from benchmarks.harness import LAPTOP, Server, button, launch, run_to_end, serving, wait_for_player
from benchmarks.student import Notes, Student
from dsraco.experiments.links import read_link
from dsraco.solver.algorithms import BUILT_IN
from dsraco.solver.run import load_kernels, solve

CLIENTS = 98
QUERIES = (
    "instance=Ours-A-n32-k5",
    "instance=Ours-A-n45-k7",
    "instance=Ours-B-n32-k5&algorithm=aco",
    "instance=Ours-A-n80-k10&iterations=300",
    "instance=Ours-B-n61-k9&algorithm=dsraco-plus",
)
HUGE = "generate=1000,uniform,centre,0.9,15,1&algorithm=dsraco-plus"


def in_browser(
    url: str, query: str, seconds: float, notes: Notes, loaded: threading.Barrier
) -> None:
    with sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport=LAPTOP)
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: notes.errors.append(str(error)))
        page.goto(f"{url}/?{query}")
        page.locator("[data-plot=map] .point").first.wait_for()
        loaded.wait(120)
        until = time.monotonic() + seconds
        while True:
            before = page.locator(".ds-player[data-run]").get_attribute("data-run")
            began = time.perf_counter()
            button(page, "Start").click()
            page.locator(f".ds-player:not([data-run='{before}'])").wait_for()
            notes.controls["start"].append(time.perf_counter() - began)
            # With a hundredth of the server, 1,000 customers take until the others have left.
            wait_for_player(page, "iteration > 20 && !solving", 1200)
            notes.results.append((query, 1, run_to_end(page)[0]))
            if time.monotonic() > until:
                return
            page.wait_for_timeout(15_000)


async def lecture(url: str, clients: int, until: float, notes: Notes) -> None:
    async def arrive(number: int) -> None:
        await asyncio.sleep(number / 5)
        student = asyncio.create_task(
            Student(number, QUERIES[number % len(QUERIES)], notes).attend(url)
        )
        await asyncio.wait([student], timeout=until - time.monotonic())
        if not student.cancel():
            student.result()  # it failed

    await asyncio.gather(*map(arrive, range(clients)))


@cache
def alone(query: str, seed: int) -> float:
    link = read_link(dict(parse_qsl(query)))
    assert link and link.instance
    return solve(link.instance, replace(link.settings[0], seed=seed)).cost


def watch(server: Server, sizes: list[float], done: threading.Event) -> None:
    while not done.wait(0.5):
        sizes.append(server.megabytes())


def lower_the_browsers_priority(server: Server) -> None:
    """They stand for students' laptops, and drawing without a graphics card takes a core each."""
    servers = {server.process.pid, *(each.pid for each in server.process.children(recursive=True))}
    for process in psutil.Process().children(recursive=True):
        if sys.platform == "linux" and process.pid not in servers:
            with suppress(OSError, psutil.Error):
                for thread in process.threads():
                    os.setpriority(os.PRIO_PROCESS, thread.id, 19)
                if os.getsid(process.pid) != os.getsid(
                    0
                ):  # Linux shares the cores by session first
                    Path(f"/proc/{process.pid}/autogroup").write_text("19", encoding="ascii")


def main() -> None:
    seconds = min(float(sys.argv[1]) if len(sys.argv) > 1 else 300, 900)
    for algorithm in BUILT_IN:
        load_kernels(algorithm.name)
    notes, done = Notes(), threading.Event()
    with serving() as server, ThreadPoolExecutor(3) as pool:
        in_browser(
            server.url, QUERIES[-1], 0, Notes(), threading.Barrier(1)
        )  # so that everything is loaded
        sizes = [server.megabytes()]
        pool.submit(watch, server, sizes, done)
        try:
            loaded = threading.Barrier(3)
            browsers = [
                pool.submit(in_browser, server.url, q, seconds, notes, loaded)
                for q in (HUGE, QUERIES[0])
            ]
            loaded.wait(120)
            lower_the_browsers_priority(server)
            asyncio.run(lecture(server.url, CLIENTS, time.monotonic() + seconds, notes))
            for each in browsers:
                each.result()
        finally:
            done.set()
        tracebacks = server.log().count("Traceback")
    wrong = sum(cost != alone(query, seed) for query, seed, cost in notes.results)
    waits = np.percentile(notes.run_seconds or [np.nan], [50, 100])
    print(f"From Start to a client's result: median {waits[0]:.0f} s, longest {waits[1]:.0f} s")
    huge = sum(query == HUGE for query, _, _ in notes.results)
    print(f"{len(notes.results)} runs ({huge} of 1,000 customers); {wrong} differ from a run alone")
    print(f"{len(notes.errors)} errors shown, {tracebacks} in the log {notes.errors[:3]}")
    print(f"{notes.told_to_wait} answers said that the run was taking turns")
    controls = [seconds for times in notes.controls.values() for seconds in times]
    kinds = {"controls": controls, **notes.controls, "requests for frames": notes.polls}
    for name, times in kinds.items():
        middle, high = np.percentile(times, [50, 95])
        quick = np.mean(np.array(times) <= 0.5)
        print(f"{len(times)} {name}: median {middle:.3f} s, 95% {high:.3f} s, {quick:.1%} in 0.5 s")
    print(f"Server: {sizes[0]:.0f} MB before, {max(sizes):.0f} at most")
    sys.exit(bool(wrong or notes.errors or tracebacks))


if __name__ == "__main__":
    main()
