"""The README's animation and screenshot, taken from the real app.

python -m benchmarks.pictures
"""

import io

import numpy as np
from PIL import Image
from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import LAPTOP, button, launch, serving, wait_for_player
from dsraco.paths import ROOT

FOLDER = ROOT / "docs" / "images"
RUN = "instance=Ours-A-n45-k7&iterations=300"


def show(page: Page, iteration: int) -> None:
    page.get_by_label("Iteration", exact=True).fill(str(iteration))
    page.locator(f".ds-single[data-detail='{iteration}']").wait_for()
    page.wait_for_timeout(100)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with sync_playwright() as playwright, serving() as server:
        browser = launch(playwright)
        page = browser.new_page(viewport=LAPTOP)
        page.goto(f"{server.url}/?{RUN}&at=1")
        wait_for_player(page, "reach > 0 && !solving")
        page.get_by_label("Pheromone", exact=True).check()
        frames = []
        for iteration in np.r_[1:100:4, 100:301:20].tolist():
            show(page, iteration)
            picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
            frames.append(picture.resize((1024, 576), Image.Resampling.LANCZOS))
        palette = frames[-1].quantize(160)
        first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in frames)
        durations = [220] * len(rest) + [2500]
        first.save(
            FOLDER / "run.gif", save_all=True, append_images=rest, duration=durations, loop=0
        )

        page = browser.new_page(viewport=LAPTOP, color_scheme="dark")
        page.goto(f"{server.url}/?{RUN}&at=60")
        wait_for_player(page, "iteration === 60")
        button(page, "One ant").click()
        page.get_by_label("Decision", exact=True).fill("17")
        page.wait_for_timeout(500)
        page.screenshot(path=FOLDER / "inspector.png")


if __name__ == "__main__":
    main()
