"""Many visitors on one server, on loopback. Each part takes at most a few minutes.

    python -m benchmarks.load [class] [seeds] [link] [memory] [small]

The visitors are clients without a browser, in this process. Each first downloads the files that
real Chromium asked for.
"""

import asyncio
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Awaitable, Callable
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.harness import LAPTOP, Server, launch, serving, wait_for_player
from benchmarks.player_client import PlayerClient
from benchmarks.student import Notes, Student
from dsraco.experiments.formats.planfile import plan_text
from dsraco.experiments.plan import Plan, Setting
from dsraco.problem import catalogue
from dsraco.solver.algorithms import BUILT_IN
from dsraco.solver.params import Params
from dsraco.ui.learn.lessons import lesson_files, read_lesson
from dsraco.ui.server import warmup

DEFAULT = catalogue.load("Ours-A-n32-k5")
QUERY = f"instance={DEFAULT.name}"
LESSONS = ("ant-system", "max-min", "pheromone", "space-reduction", "elites", "evidence")
FIRST_SEED = 830_001
UPLOADER = "Upload an instance or a run"


async def a_class(server: Server, files: list[str], notes: Notes) -> None:
    """300 visitors arrive over a minute, solve with the defaults, and follow six lessons."""
    paths = lesson_files()
    lessons = [(list(paths).index(name), read_lesson(name, paths[name])) for name in LESSONS]

    async def attend(number: int) -> None:
        await asyncio.sleep(number / 5)
        student = Student(number, server.url, notes)
        await student.arrive(files, QUERY)
        await student.run_and_look(DEFAULT, [Params()], with_opening=True)
        await student.go_to("Learn")
        for lesson in lessons:
            await student.follow_lesson(*lesson)

    await asyncio.gather(*map(attend, range(300)))


async def own_seeds(server: Server, files: list[str], notes: Notes) -> None:
    """100 visitors, each with another seed, press Start within ten seconds."""
    seeds = range(FIRST_SEED, FIRST_SEED + 100)
    before = _experiment_seconds(seeds)
    students = [Student(seed, server.url, notes) for seed in seeds]
    for seed, student in zip(seeds, students, strict=True):
        await student.arrive(files, f"{QUERY}&seed={seed}")

    async def solve(number: int) -> None:
        await asyncio.sleep(number / 10)
        with notes.timing("from Start to the result"):
            player = await students[number].start(with_opening=True)
            await player.wait_for_the_solver()
        students[number].note_results(player, DEFAULT, [Params(seed=seeds[number])])

    began = time.monotonic()
    await asyncio.gather(*map(solve, range(len(seeds))))
    took = time.monotonic() - began
    after = _experiment_seconds(seeds)
    print(
        f"The last result came after {took:.1f} s. `dsraco experiment` took {before:.1f} s before "
        f"and {after:.1f} s after: a ratio of {2 * took / (before + after):.2f}."
    )


def _experiment_seconds(seeds: range) -> float:
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder, "plan.toml")
        plan.write_text(plan_text(Plan([DEFAULT], [Setting("default", Params())], seeds)), "utf-8")
        began = time.monotonic()
        command = [sys.executable, "-m", "dsraco", "experiment", str(plan)]
        subprocess.run(command, check=True, capture_output=True)
        return time.monotonic() - began


async def a_link(server: Server, files: list[str], notes: Notes) -> None:
    """Two visitors open the same link, one after the other, for each of ten seeds."""
    first: list[float] = []
    second: list[float] = []
    for seed in range(FIRST_SEED, FIRST_SEED + 10):
        for spent in (first, second):
            before, student = server.cpu_seconds(), Student(seed, server.url, notes)
            await student.arrive(files, f"{QUERY}&seed={seed}&at=1500")
            player = PlayerClient(student.page)
            await player.first_frame()
            await player.wait_for_the_solver()
            await asyncio.sleep(0.3)
            spent.append(server.cpu_seconds() - before)
            student.note_results(player, DEFAULT, [Params(seed=seed)])
    one, two = statistics.mean(first), statistics.mean(second)
    print(f"Server's CPU time: first {one:.3f} s, second {two:.3f} s; a ratio of {two / one:.2f}.")


async def one_tab(server: Server, files: list[str], notes: Notes) -> None:
    """One tab uploads fifty large files, and then does 360 runs: an hour at one every 10 s."""
    student = Student(0, server.url, notes)
    await student.arrive(files, QUERY)
    page, sizes = student.page, [server.megabytes()]
    for k in range(1, 51):
        is_good = k % 2 == 0
        await page.upload(
            UPLOADER, f"{k}.tsp", _matrix_file(k) if is_good else b"no\n" * 15_000_000
        )
        if is_good != any("3,000 cities" in text for text in page.texts) and (is_good or k == 1):
            notes.errors.append(f"Upload {k}: {page.errors()}")
        if k % 10 == 0:
            await asyncio.sleep(7)  # for the server to return what it has freed
            sizes.append(server.megabytes())
    print("MB at the start and after each ten uploads:", *(f"{size:.0f}" for size in sizes))
    await page.choose("Instance", list(page.widgets["Instance"].options).index(DEFAULT.name))
    sizes = []
    for k in range(1, 361):
        await page.enter("Seed", FIRST_SEED + k)
        player = await student.start()
        player.seek(10**9)
        await player.wait_for_the_solver()
        await player.rewind(k, ["ant", "trails"])
        if k % 60 == 0:
            student.note_results(player, DEFAULT, [Params(seed=FIRST_SEED + k)])
            sizes.append(server.megabytes())
    print("MB after each sixty runs:", *(f"{size:.0f}" for size in sizes))


def _matrix_file(seed: int, cities: int = 3000) -> bytes:
    """An asymmetric TSP of 45 MB."""
    digits = np.random.default_rng(seed).integers(ord("1"), ord("9"), (cities, cities, 5), np.uint8)
    digits[:, :, -1], digits[:, -1, -1] = ord(" "), ord("\n")
    head = f"NAME: matrix{seed}\nTYPE: ATSP\nDIMENSION: {cities}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    head += "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    return head.encode() + digits.tobytes()


async def little_memory(server: Server, files: list[str], notes: Notes) -> None:
    """With DSRACO_MEMORY_MB=350, thirty visitors each run plain ACO, which keeps the most."""

    async def attend(number: int) -> None:
        student, params = Student(number, server.url, notes), Params(algorithm="aco")
        params = params.changed(seed=FIRST_SEED + number)
        await student.arrive(files, f"{QUERY}&algorithm=aco&seed={params.seed}")
        await student.run_and_look(DEFAULT, [params])

    await asyncio.gather(*map(attend, range(30)))


Part = Callable[[Server, list[str], Notes], Awaitable[None]]
PARTS: dict[str, Part] = {
    "class": a_class,
    "seeds": own_seeds,
    "link": a_link,
    "memory": one_tab,
    "small": little_memory,
}


def files_of_a_first_visit(url: str) -> list[str]:
    """All that Chromium downloads for Solve and Learn. Its visit also warms the server up."""
    addresses: list[str] = []
    with sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport=LAPTOP)
        page.on("request", lambda r: addresses.append(r.url) if r.method == "GET" else None)
        page.goto(f"{url}/?{QUERY}&iterations=5&at=5")
        wait_for_player(page, "iteration === 5")
        page.get_by_role("link", name="Learn", exact=True).click()
        page.wait_for_timeout(5000)
    return list(dict.fromkeys(urlsplit(each).path for each in addresses if each.startswith(url)))


async def _measure(part: Part, server: Server, files: list[str], notes: Notes) -> list[float]:
    """Returns the server's memory, twice a second."""
    sizes, work = [], asyncio.ensure_future(part(server, files, notes))
    while not work.done():
        sizes.append(server.megabytes())
        await asyncio.wait([work], timeout=0.5)
    work.result()
    return sizes


def _report(notes: Notes) -> None:
    controls = [s for kind, each in notes.seconds.items() if "control" in kind for s in each]
    for kind, times in sorted((notes.seconds | {"all controls": controls}).items()):
        if times:
            middle, high, most = np.percentile(times, [50, 95, 100])
            print(f"{len(times):6} {kind}: median {middle:.3f} s, 95% {high:.3f}, most {most:.3f}")
    stalled = sum(seconds > 0 for seconds in notes.stalls)
    print(f"{stalled} of {len(notes.stalls)} playbacks stalled; longest {max(notes.stalls):.3f} s")


def run(name: str) -> bool:
    """Whether all results were right, with no error."""
    print(f"\n{name}: {PARTS[name].__doc__}")
    notes = Notes()
    with serving(extra={"DSRACO_MEMORY_MB": "350"} if name == "small" else {}) as server:
        files = files_of_a_first_visit(server.url)
        sizes = asyncio.run(_measure(PARTS[name], server, files, notes))
        tracebacks, cpu = server.log().count("Traceback"), server.cpu_seconds()
    _report(notes)
    wrong = notes.wrong_results()
    print(f"{len(notes.results)} results; {wrong} differ from a run alone")
    print(f"{len(notes.errors)} errors shown, {tracebacks} in the log {notes.errors[:3]}")
    print(f"Server: {sizes[0]:.0f} MB before, {max(sizes):.0f} at most; {cpu:.0f} s of CPU time")
    return not (wrong or notes.errors or tracebacks)


def main() -> None:
    names = sys.argv[1:] or list(PARTS)
    if not set(names) <= PARTS.keys():
        sys.exit(f"The parts are {', '.join(PARTS)}.")
    for algorithm in BUILT_IN:
        warmup.load(algorithm.name, inspector=False)
        warmup.load(algorithm.name, inspector=True)
    passed = [run(name) for name in names]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
