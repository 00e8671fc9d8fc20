"""Changes in mid-run and the wall, measured in headless Chromium on a warm server.

python -m benchmarks.parameters
"""

from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.browser import EIGHTY, opened
from benchmarks.harness import LAPTOP, button, distances, launch, serving, wait_for_player
from dsraco import Params, read_instance, solve
from dsraco.solver.algorithms import BUILT_IN
from dsraco.solver.run import load_kernels

ALPHAS, BETAS = (0, 0.5, 1, 2, 5), (0, 1, 2, 3, 5)
WALLS = [
    ("as", "Ours-TSP-n30", 1000),
    ("as", "Ours-A-n45-k7", 1000),
    ("dsraco", "Ours-A-n45-k7", 300),
]
SEEDS = (6101, 6102, 6103)
PAUSES = (30, 250, 610, 1007, 1200, 95)  # iterations at which a change is made

# From a press to the screen frame after a new run shows an iteration beyond that of the press.
_PRESS = """async (label) => {
    const state = document.querySelector('.ds-player').dataset, old = state.run;
    const buttons = [...document.querySelectorAll('.ds-player button')];
    const [began, after] = [performance.now(), +state.iteration];
    buttons.find((each) => each.textContent === label).click();
    do await new Promise(requestAnimationFrame);
    while (state.run === old || +state.iteration <= after);
    await new Promise(requestAnimationFrame);
    return (performance.now() - began) / 1000;
}"""

# Screen frames, those with a new iteration, and those in which a cell had no routes.
_WATCH = """async (seconds) => {
    const wall = document.querySelector('.ds-wall'), count = {frames: 0, changed: 0, blank: 0};
    const state = document.querySelector('.ds-player').dataset;
    let shown = state.iteration, longest = 0, last = performance.now();
    for (const end = last + 1000 * seconds; last < end; count.frames++) {
        await new Promise(requestAnimationFrame);
        const tours = [...wall.querySelectorAll('table .ds-tour')];
        count.blank += !wall.isConnected || tours.some((each) => !each.getAttribute('d'));
        count.changed += state.iteration !== shown;
        longest = Math.max(longest, performance.now() - last);
        [shown, last] = [state.iteration, performance.now()];
    }
    return `${Math.round(count.frames / seconds)} frames a second, `
        + `${Math.round(count.changed / seconds)} of them new, ${count.blank} blank, `
        + `longest ${Math.round(longest)} ms`;
}"""


def _enter(page: Page, label: str, value: float) -> None:
    field = page.get_by_role("spinbutton", name=label, exact=True)
    field.fill(str(value))
    field.press("Enter")


def changes(browser: Browser, url: str, algorithm: str) -> None:
    query = f"instance={EIGHTY}&algorithm={algorithm}&iterations=1500&seed={SEEDS[0]}"
    page, times = opened(browser, f"{url}/?{query}"), []
    button(page, "Start").click()
    wait_for_player(page, "iteration >= 1")
    for k, iteration in enumerate(PAUSES + PAUSES):
        _enter(page, "Go to iteration", iteration)
        wait_for_player(page, f"iteration === {iteration}")
        _enter(page, "Nearness, β", 3 + k / 2)
        button(page, "Apply from here").wait_for()
        if k >= len(PAUSES):
            button(page, "Resume").click()
        page.wait_for_timeout(500)
        times.append(page.evaluate(_PRESS, "Apply from here"))
    for state, part in (("paused", times[: len(PAUSES)]), ("playing", times[len(PAUSES) :])):
        print(
            f"{EIGHTY}, {algorithm}, {state}: first changed frame after a median of "
            f"{median(part):.2f} s, and at most {max(part):.2f} s"
        )
    page.close()


def wall(browser: Browser, url: str, algorithm: str, name: str, iterations: int, seed: int) -> None:
    """As for a user, Start also sets off the many seeds below the wall, if they are quick."""
    axes = f"x=alpha:{','.join(map(str, ALPHAS))}&y=beta:{','.join(map(str, BETAS))}"
    query = f"instance={name}&algorithm={algorithm}&iterations={iterations}&seed={seed}"
    page = browser.new_page(viewport=LAPTOP)
    page.goto(f"{url}/compare?mode=sweep&{query}&{axes}")
    page.locator(".ds-wall").wait_for()
    page.wait_for_timeout(1000)
    first, played = page.evaluate(_PRESS, "Start"), page.evaluate(_WATCH, 8)
    below = "with" if page.get_by_text(" of 250 runs").count() else "without"
    page.get_by_label("Skip to the end").click()
    wait_for_player(page, f"iteration === {iterations}")
    page.get_by_label("Playback speed").select_option(label="5×")
    button(page, "Replay").click()
    wait_for_player(page, f"iteration > 0 && iteration < {iterations}")
    fast = page.evaluate(_WATCH, 2)
    page.get_by_label("Iteration", exact=True).press("End")
    wait_for_player(page, f"iteration === {iterations}")
    shown = distances(page)
    page.close()
    base = Params(algorithm=algorithm, iterations=iterations, seed=seed)
    cells = [base.changed(alpha=alpha, beta=beta) for alpha in ALPHAS for beta in BETAS]
    alone = [solve(read_instance(name), params).cost for params in cells]
    print(
        f"5 × 5 of {algorithm} on {name}, {below} the many seeds: first frame {first:.2f} s; "
        f"{played}; at 5×, {fast}; costs equal to the library's: {shown == alone}"
    )


def main() -> None:
    for built_in in BUILT_IN:
        load_kernels(built_in.name)
    with sync_playwright() as playwright, serving() as server:
        browser = launch(playwright)
        for algorithm in ("dsraco", "aco", "mmas"):
            changes(browser, server.url, algorithm)
        for each in WALLS:
            for seed in SEEDS:
                wall(browser, server.url, *each, seed)


if __name__ == "__main__":
    main()
