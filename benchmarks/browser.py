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

EIGHTY = "A-n80-k10" if catalogue.on_disk("A-n80-k10") else "Ours-A-n80-k10"

# For five seconds, count each chart's redraws, and the screen frames in which one is empty.
_WATCH = """async () => {
    const names = ['map', 'convergence', 'sr'];
    const graph = (name) => document.querySelector(`[data-plot=${name}] > div`);
    const first = names.map(graph), redraws = names.map(() => 0);
    first.forEach((each, k) => each.on('plotly_afterplot', () => redraws[k]++));
    let frames = 0, blank = 0;
    for (const end = performance.now() + 5000; performance.now() < end; frames++) {
        await new Promise(requestAnimationFrame);
        blank += names.some((name) => !graph(name)?.querySelector('.scatterlayer path'));
    }
    const remounts = names.filter((name, k) => graph(name) !== first[k]).length;
    return {updatesPerSecond: redraws.slice(1).map((count) => count / 5), frames, blank, remounts};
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
    button(page, "Start").click()
    wait_for_player(page, "iteration >= 1")
    print(f"{EIGHTY}, {algorithm}, while it solves: {page.evaluate(_WATCH)}")
    wait_for_player(page, "!solving")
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
            query = "generate=1000,uniform,centre,0.9,15,1&algorithm=dsraco-plus&time_limit=10"
            page = opened(browser, f"{server.url}/?{query}")
            page.wait_for_timeout(1000)
            began = time.perf_counter()
            button(page, "Start").click()
            wait_for_player(page, "iteration >= 1")
            print(f"1,000 customers: first frame {time.perf_counter() - began:.2f} s after Start")
            print(f"  {page.evaluate(_WATCH)}; server: {server.megabytes():.0f} MB")


if __name__ == "__main__":
    main()
