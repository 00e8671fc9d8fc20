"""The manual's animation and screenshots, taken from the real app.

python -m benchmarks.pictures
"""

import io

import numpy as np
from PIL import Image
from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import APP, LAPTOP, button, launch, run_to_end, serving, wait_for_player
from dsraco.paths import ROOT
from tests import student

FOLDER = ROOT / "docs" / "images"
RUN = "instance=Ours-A-n45-k7&iterations=300"


def record_opening(page: Page, url: str) -> None:
    """A first run, in a page whose clock only moves between two screenshots."""
    page.clock.install()
    page.goto(url)
    page.locator("[data-plot=map] .point").first.wait_for()
    button(page, "Start").click()
    page.get_by_text("320 ants (50 shown)").wait_for()
    button(page, "Pause").click()
    wait_for_player(page, "!solving")
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 2)
    page.keyboard.press("k")
    frames: list[Image.Image] = []
    area = page.locator(".ds-player").bounding_box()
    assert area
    area["height"] = LAPTOP["height"] - area["y"] - 20
    while len(frames) < 200 and page.locator(".ds-ants").is_visible():
        iteration = page.locator(".ds-player").get_attribute("data-iteration")
        is_walking = page.locator(".ds-ants [aria-pressed=true]").all_inner_texts() == ["1 Walk"]
        page.clock.run_for(1500 if iteration == "2" else 300 if is_walking else 450)
        if iteration != "2":
            picture = Image.open(io.BytesIO(page.screenshot(clip=area))).convert("RGB")
            frames.append(picture.resize((800, 800 * picture.height // picture.width)))
    sample = np.concatenate([np.asarray(each) for each in frames[::10]])
    palette = Image.fromarray(sample).quantize(63, Image.Quantize.FASTOCTREE)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in frames)
    durations = [140] * len(rest) + [2000]
    first.save(FOLDER / "run.gif", save_all=True, append_images=rest, duration=durations, loop=0)


def photograph_diagnosis(page: Page) -> None:
    program = student.command("after-each-ant+no-closing-edge")
    with serving([*APP, "--program", f"mine={program}", "--port"]) as server:
        page.goto(f"{server.url}/?instance=Ours-TSP-n30&algorithm=mine")
        page.get_by_role("button", name="Diagnose").click()
        page.locator("[data-plot=evidence-deposit] .point").first.wait_for()
        page.locator("#diagnosis").evaluate("heading => heading.scrollIntoView()")
        page.mouse.move(0, 0)
        page.wait_for_timeout(500)
        page.screenshot(path=FOLDER / "diagnosis.png")


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with sync_playwright() as playwright, serving() as server:
        browser = launch(playwright)
        page = browser.new_page(viewport=LAPTOP)
        record_opening(page, server.url)

        page = browser.new_page(viewport=LAPTOP, color_scheme="dark")
        page.goto(f"{server.url}/?{RUN}&at=60")
        wait_for_player(page, "iteration === 60")
        button(page, "One ant").click()
        page.get_by_label("Decision", exact=True).fill("17")
        page.wait_for_timeout(500)
        page.screenshot(path=FOLDER / "inspector.png")

        page = browser.new_page(viewport=LAPTOP)
        page.goto(f"{server.url}/learn?lesson=ant-system")
        button(page, "Start").click()
        page.get_by_text("30 ants pick").wait_for()
        page.mouse.move(0, 0)
        page.wait_for_timeout(3000)
        page.screenshot(path=FOLDER / "lesson.png")
        page.goto(f"{server.url}/benchmark")
        page.locator(".ds-claims").screenshot(path=FOLDER / "claims.png")

        page = browser.new_page(viewport=LAPTOP)
        page.goto(f"{server.url}/learn?lesson=alpha-beta")
        button(page, "Start").click()
        run_to_end(page)
        page.mouse.move(0, 0)
        page.locator(".ds-wall").screenshot(path=FOLDER / "wall.png")
        photograph_diagnosis(browser.new_page(viewport={**LAPTOP, "height": 860}))


if __name__ == "__main__":
    main()
