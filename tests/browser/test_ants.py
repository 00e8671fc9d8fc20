"""The first minute: ants on the map, and what a second run leaves of the first."""

import numpy as np
from playwright.sync_api import expect

from benchmarks.harness import button, run_to_end, wait_for_player
from dsraco import Params, read_instance
from dsraco.solver.replay.inspector import replay_ant
from tests.browser import actions as do
from tests.solver.recording import Recording

NAME = "Ours-P-n13-k4"
# Where the canvas is told to draw each ant, in the map's units, for a number of screen frames.
WATCH = """async (frames) => {
    const canvas = document.querySelector('[data-plot=map] .ds-over').getContext('2d');
    const {xaxis, yaxis} = document.querySelector('[data-plot=map] > div')._fullLayout;
    const seen = [];
    canvas.translate = (x, y) => {
        seen.at(-1)?.push([xaxis.p2l(x - xaxis._offset), yaxis.p2l(y - yaxis._offset)]);
        CanvasRenderingContext2D.prototype.translate.call(canvas, x, y);
    };
    while (seen.push([]) <= frames) await new Promise(requestAnimationFrame);
    delete canvas.translate;
    return seen.filter((frame) => frame.length);
}"""


def is_on(point, a, b):
    return np.hypot(*(point - a)) + np.hypot(*(point - b)) - np.hypot(*(a - b)) < 1e-4


def test_a_first_run_shows_ants_and_a_clicked_one_walks_the_solvers_tour(visit):
    instance, page = read_instance(NAME), visit(f"/?instance={NAME}&iterations=200&ants=6")
    run, bar = Recording(instance, Params(iterations=200, ants=6)), page.locator(".ds-ants")
    do.start(page)
    expect(bar).to_contain_text("6 ants pick near customers")
    page.wait_for_timeout(1000)
    button(page, "Pause").click()
    box = page.locator("[data-plot=map] .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 20, box["y"] + 20)  # a zoom, which the canvas has to follow
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 60, box["y"] + box["height"] - 60, steps=3)
    page.mouse.up()
    page.wait_for_timeout(400)
    watching = f"(async () => {{ const seen = ({WATCH})(2); CLICK; return seen; }})()"
    redraw = "document.querySelector('.ds-tabs button').click()"
    do.click_at(page, "map", *page.evaluate(watching.replace("CLICK", redraw))[0][0])
    expect(bar).to_contain_text("It could choose among")
    number = int(page.get_by_role("spinbutton", name="Ant", exact=True).input_value()) - 1
    expect(bar).to_contain_text(f"Following ant {number + 1}.")

    walk = replay_ant(run.history.run_at(0), run.steps[0].sr, number).built.walk
    button(page, "Resume").click()
    corners, legs = instance.positions[walk], [0]
    for frame in page.evaluate(WATCH, 200):  # the followed ant is drawn last
        on = [k for k in range(len(walk) - 1) if is_on(np.array(frame[-1]), *corners[k : k + 2])]
        legs.append(min(k for k in on if k >= legs[-1]))
        if legs[-1] > legs[min(1, len(legs) - 1)] + 3:
            break
    assert len(set(legs[1:])) >= 3

    button(page, "4 Deposit").click()
    expect(bar).to_contain_text("The chosen lay pheromone")
    wait_for_player(page, "iteration === 2")
    page.keyboard.press("s")
    expect(bar).to_be_hidden()
    (first,) = run_to_end(page)

    do.enter(page, "Nearness, β", 5)
    do.start(page)
    wait_for_player(page, "iteration > 5")
    expect(bar).to_be_hidden()
    expect(page.locator("[data-plot=convergence] .legend")).to_contain_text(f"β = 2 ({first:g})")
    page.get_by_label("Earlier runs").uncheck()
    expect(page.locator("[data-plot=convergence] .legend")).not_to_contain_text("β = 2")

    page.emulate_media(reduced_motion="reduce")
    do.seek(page, 9)
    page.get_by_label("Playback speed").select_option(label="Watch ants")
    button(page, "Resume").click()
    expect(bar).to_contain_text("their tours are")
    frames = page.evaluate(WATCH, 10)
    assert len(frames) > 5 and all(frame == frames[0] for frame in frames)
