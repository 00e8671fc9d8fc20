"""Start-up, chart updates and the inspector, measured in headless Chromium.

python -m benchmarks.browser
"""

import tempfile
import time
from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.harness import LAPTOP, button, launch, serving, wait_for_player
from dsraco.problem import catalogue
from dsraco.solver.algorithms import BUILT_IN
from dsraco.solver.run import load_kernels

THOUSAND = "generate=1000,uniform,centre,0.9,15,1&algorithm=dsraco-plus&time_limit=10"
EIGHTY = "A-n80-k10" if "A-n80-k10" in catalogue.names_on_disk() else "Ours-A-n80-k10"

# For some seconds, count the screen frames, those in which each chart's picture is new, and those
# in which one is empty. A picture is new if a canvas on it was cleared, or Plotly drew it.
_WATCH = """async (seconds) => {
    const names = ['map', 'convergence', 'sr'], changed = new Set(), inked = new Map();
    const chart = (name) => document.querySelector(`[data-plot=${name}]`);
    const first = names.map(chart), updates = Object.fromEntries(names.map((name) => [name, 0]));
    const canvas = CanvasRenderingContext2D.prototype, {clearRect, stroke} = canvas;
    canvas.clearRect = function (...area) {
        changed.add(this.canvas.parentNode);
        inked.set(this.canvas, false);
        clearRect.apply(this, area);
    };
    canvas.stroke = function (...path) {
        inked.set(this.canvas, true);
        stroke.apply(this, path);
    };
    for (const each of first) {
        each.querySelector('div').on('plotly_afterplot', () => changed.add(each));
    }
    const isBlank = (node) => {
        const shown = [...node.querySelectorAll('canvas:not([hidden])')];
        if (!shown.length) return !node.querySelector('.scatterlayer path');
        return shown.every((each) => inked.get(each) === false);
    };
    let frames = 0, blank = 0;
    for (const end = performance.now() + 1000 * seconds; performance.now() < end; frames++) {
        await new Promise(requestAnimationFrame);
        blank += names.map(chart).some(isBlank);
        for (const node of changed) updates[node.dataset.plot]++;
        changed.clear();
    }
    Object.assign(canvas, {clearRect, stroke});
    for (const name of names) updates[name] /= seconds;
    const remounts = names.filter((name, k) => chart(name) !== first[k]).length;
    return {framesPerSecond: frames / seconds, updatesPerSecond: updates, blank, remounts};
}"""

# From entering an iteration to the screen frame after everything shows it.
_REWIND = """async (iteration) => {
    const field = document.querySelector('[aria-label="Go to iteration"]');
    const began = performance.now();
    field.value = iteration;
    field.dispatchEvent(new Event('change'));
    do await new Promise(requestAnimationFrame);
    while (document.querySelector('.ds-single').dataset.detail !== String(iteration));
    await new Promise(requestAnimationFrame);
    return performance.now() - began;
}"""

_NEXT_DECISION = """async () => {
    const began = performance.now();
    document.querySelector('[aria-label="Next decision"]').click();
    await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    return performance.now() - began;
}"""


def opened(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport=LAPTOP)
    page.goto(url)
    page.wait_for_function("document.querySelector('[data-plot=map] .point')", polling=20)
    return page


def start_up(browser: Browser, title: str, extra: dict[str, str]) -> None:
    launched = time.perf_counter()
    with serving(extra=extra) as server:
        began = time.perf_counter()
        page = opened(browser, server.url)
        shown = page.evaluate("performance.now()") / 1000
        pressed = time.perf_counter()
        button(page, "Start").click()
        wait_for_player(page, "iteration >= 1")
        print(
            f"{title}: server up in {began - launched:.2f} s; first page {shown:.2f} s; "
            f"first frame {time.perf_counter() - pressed:.2f} s after Start"
        )
        page.close()


def eighty_nodes(browser: Browser, url: str, algorithm: str) -> None:
    page = opened(browser, f"{url}/?instance={EIGHTY}&algorithm={algorithm}")
    speed = page.get_by_label("Playback speed")
    speed.select_option(label="Fastest")
    button(page, "Start").click()
    wait_for_player(page, "iteration >= 50")
    print(f"{EIGHTY}, {algorithm}, at full speed while it solves: {page.evaluate(_WATCH, 5)}")
    wait_for_player(page, "!solving")
    for iteration in (1, 300):
        page.get_by_label("Iteration", exact=True).fill(str(iteration))
        speed.select_option(label="Watch ants")
        button(page, "Resume").click()
        page.get_by_text("800 ants (50 shown)").wait_for()
        page.wait_for_timeout(4000)  # until the last of them has set out
        print(f"  50 ants in iteration {iteration}: {page.evaluate(_WATCH, 5)}")
    page.get_by_label("Pheromone", exact=True).check()
    for tab in ("Progress", "Trails", "One ant"):
        button(page, tab).click()
        times = [page.evaluate(_REWIND, 1 + (k * 487 + len(tab)) % 1499) for k in range(1, 21)]
        print(f"  rewind on {tab}: median {median(times):.0f} ms, slowest {max(times):.0f} ms")
    times = [page.evaluate(_NEXT_DECISION) for _ in range(20)]
    print(f"  next decision: median {median(times):.0f} ms, slowest {max(times):.0f} ms")
    page.close()


def main() -> None:
    for built_in in BUILT_IN:
        load_kernels(built_in.name)
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as empty:
        browser = launch(playwright)
        start_up(browser, "Cold compile cache", {"NUMBA_CACHE_DIR": empty})
        start_up(browser, "Warm compile cache", {})
        with serving() as server:
            for algorithm in ("dsraco", "aco"):
                eighty_nodes(browser, server.url, algorithm)
                print(f"  server: {server.megabytes():.0f} MB")
        with serving() as server:
            page = opened(browser, f"{server.url}/?{THOUSAND}")
            page.get_by_label("Playback speed").select_option(label="Fastest")
            page.wait_for_timeout(1000)
            began = time.perf_counter()
            button(page, "Start").click()
            wait_for_player(page, "iteration >= 1")
            print(f"1,000 customers: first frame {time.perf_counter() - began:.2f} s after Start")
            print(f"  while it solves: {page.evaluate(_WATCH, 5)}")
            wait_for_player(page, "!solving && iteration === reach")
            page.get_by_label("Playback speed").select_option(label="2×")
            button(page, "Replay").click()
            print(f"  replayed: {page.evaluate(_WATCH, 4)}; server: {server.megabytes():.0f} MB")


if __name__ == "__main__":
    main()
