import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from benchmarks.harness import LAPTOP, button, distances, run_to_end, serving, wait_for_player
from dsraco import Params, iterate, read_instance, solve
from dsraco.problem.io.writing import vrp_text
from tests.browser import actions as do
from tests.instances import SMALL

CHARTS = ("map", "convergence", "sr")
DRAWN = "[...graph.querySelectorAll('.scatterlayer path')].map(p => p.outerHTML).join()"


def test_the_main_job(visit):
    page = visit()
    expect(page.locator(".ds-status")).to_contain_text(re.compile("Ours-A-n32-k5|Compiling"))
    do.select(page, "Instance", "Ours-P-n21-k2")
    expect(page.locator("[data-plot=map] .point")).to_have_count(21)
    steps = list(iterate(read_instance("Ours-P-n21-k2")))

    do.start(page)
    button(page, "Skip ahead S").click()
    button(page, "Pause").click()
    do.seek(page, 1)
    before = {name: do.plot(page, name, DRAWN) for name in CHARTS}
    button(page, "Resume").click()
    wait_for_player(page, "iteration > 25")
    button(page, "Pause").click()
    assert all(do.plot(page, name, DRAWN) != before[name] for name in CHARTS)
    paused = do.iteration(page)
    page.wait_for_timeout(400)
    assert do.iteration(page) == paused
    button(page, "Step").click()
    assert (do.iteration(page), distances(page)) == (paused + 1, [steps[paused].best.cost])

    page.get_by_label("Iteration", exact=True).fill("9")
    assert (do.iteration(page), distances(page)) == (9, [steps[8].best.cost])
    expect(page.locator(".ds-routes tr")).to_have_count(steps[8].best.vehicles + 1)

    span = "[graph._fullLayout.xaxis.range, graph._fullLayout.yaxis.range]"
    whole, zoomed = {}, {}
    for name in CHARTS[:2]:
        whole[name] = do.plot(page, name, span)
        box = page.locator(f"[data-plot={name}] .nsewdrag").bounding_box()
        page.mouse.move(box["x"] + 60, box["y"] + 40)
        page.mouse.down()
        page.mouse.move(box["x"] + 220, box["y"] + 130, steps=5)
        page.mouse.up()
        page.wait_for_timeout(400)
        zoomed[name] = do.plot(page, name, span)
        assert zoomed[name] != whole[name]
    button(page, "Resume").click()
    wait_for_player(page, "iteration > 12")
    assert run_to_end(page) == [steps[-1].best.cost]
    for name in CHARTS[:2]:
        for now, then in zip(do.plot(page, name, span), zoomed[name], strict=True):
            assert now == pytest.approx(then)
    for _ in range(4):  # on a busy machine, the two clicks can be too far apart for Plotly
        page.locator("[data-plot=map] .nsewdrag").dblclick(delay=30)
        page.wait_for_timeout(500)
        if do.plot(page, "map", span)[0] == pytest.approx(whole["map"][0]):
            break
    assert do.plot(page, "map", span)[0] == pytest.approx(whole["map"][0])

    do.upload(page, "mine.vrp", vrp_text(replace(SMALL, name="mine", vehicles=4)).encode())
    expect(page.locator("[data-plot=map] .point")).to_have_count(15)
    do.press(page, "Limit the fleet to the file's 4")
    do.settled(page)
    do.start(page)
    assert run_to_end(page) == [solve(SMALL, Params(vehicles=4)).cost]


def test_a_run_outlasts_widgets_pages_and_bad_uploads_until_it_is_stopped(visit):
    page = visit("/?algorithm=slow&ants=9&iterations=9000000")
    expect(page.locator(".ds-notice")).to_contain_text("This will take about")
    do.start(page)
    run = page.locator(".ds-player").get_attribute("data-run")
    do.enter(page, "Nearness, β", 4)
    expect(page.locator(".ds-notice")).to_contain_text("no longer match the run shown (β)")
    do.upload(page, "bad.vrp", vrp_text(SMALL).replace("DIMENSION : 15", "DIMENSION : 9").encode())
    expect(page.get_by_role("alert")).to_contain_text("DIMENSION")
    do.select(page, "Instance", "A-n32-k5 (download)")
    expect(page.get_by_role("alert").first).to_contain_text("dsraco instances import")
    do.go_to(page, "Learn")
    do.go_to(page, "Solve")
    expect(page.get_by_role("spinbutton", name="Nearness, β")).to_have_value("4")
    expect(page.locator(".ds-player")).to_have_attribute("data-run", run)
    expect(page.locator(".ds-solver")).to_contain_text("Solving")
    button(page, "Stop").click()
    expect(page.locator(".ds-solver")).to_have_text("Stopped")

    other = visit("/?instance=Ours-A-n9-k2&rho=7")  # a bad link gets a message and the defaults
    expect(other.get_by_role("alert")).to_contain_text("rho must be from 0 to 1")
    expect(other.locator("[data-plot=map] .point")).to_have_count(32)
    expect(other.locator(".ds-player")).to_have_attribute("data-reach", "0")
    other.close()

    do.start(page)  # a request just after a change of page must not blank the new one
    page.evaluate("""async () => {
        const stop = document.querySelector('[aria-label=Stop]');
        document.querySelector('a[href$="/learn"]').click();
        await new Promise((done) => setTimeout(done));
        stop.click();
    }""")
    page.wait_for_timeout(1500)
    expect(page.get_by_text("Guess first.")).to_be_visible(timeout=10_000)


def test_the_inspector_and_the_layers(visit):
    page = visit("/?instance=Ours-P-n13-k4&iterations=100&at=60")
    wait_for_player(page, "iteration === 60")
    page.get_by_label("Pheromone", exact=True).check()
    expect(page.locator(".ds-legend")).to_contain_text("pheromone after iteration 60")
    assert do.plot(page, "map", "graph.data.some(t => t.name === 'band4' && t.x.length)")
    button(page, "Trails").click()
    expect(page.locator(".ds-trails .ds-sum")).to_contain_text("Q/L of elite 1")
    button(page, "Colony").click()
    expect(page.locator(".ds-elites button")).to_have_count(3)

    step = list(iterate(read_instance("Ours-P-n13-k4"), Params(iterations=100)))[59]
    button(page, "One ant").click()
    expect(page.get_by_role("spinbutton", name="Ant", exact=True)).to_have_value(
        str(step.elites[0].ant + 1)
    )
    told = page.locator(".ds-inspector:visible .ds-decision")
    while "returns to the depot" not in told.inner_text():
        page.keyboard.press("ArrowRight")
    assert do.iteration(page) == 60
    button(page, "Operators").click()
    expect(told.locator(".ds-chips").first.locator("mark")).to_have_count(2)


@pytest.mark.hosting
def test_a_link_shows_the_same_moment_in_a_fresh_browser_on_a_cold_server(visit, server, apart):
    page = visit("/instances")
    do.tab(page, "Generate")
    do.enter(page, "Customers", 25)
    do.press(page, "Solve it")
    expect(page.locator(".ds-player")).to_contain_text("Uniform-n26")
    do.enter(page, "Seed", 77)
    do.start(page)
    do.seek(page, 41)
    button(page, "Link").click()
    assert "at=41" in page.url
    with serving(extra=apart) as cold:
        fresh = visit(page.url.replace(server.url, cold.url), viewport=LAPTOP)
        wait_for_player(fresh, "iteration === 41")
        assert distances(fresh) == distances(page)
        expect(fresh.get_by_role("spinbutton", name="Seed")).to_have_value("77")
        fresh.close()


def test_the_player_fits_a_laptop_and_a_phone_and_keys_drive_the_presentation(visit):
    page = visit("/?iterations=90&at=5")
    wait_for_player(page, "iteration === 5")
    for part in (".ds-transport", *(f"[data-plot={name}]" for name in CHARTS)):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] <= 768
    phone = visit("/?iterations=90&at=30", viewport={"width": 390, "height": 800})
    wait_for_player(phone, "iteration === 30")
    assert phone.locator("[data-testid=stMain]").evaluate("e => e.scrollWidth <= e.clientWidth")
    phone.close()

    page.keyboard.press("p")
    expect(page.locator("[data-testid=stSidebar]")).to_be_hidden()
    assert page.locator(".ds-player").bounding_box() == {
        "x": 0,
        "y": 0,
        "width": 1366,
        "height": 768,
    }
    page.keyboard.press("ArrowRight")
    assert do.iteration(page) == 6
    page.keyboard.press("Space")
    wait_for_player(page, "iteration > 9")
    page.keyboard.press("Escape")
    expect(page.locator("[data-testid=stSidebar]")).to_be_visible()


def test_going_back_from_a_presentation_brings_the_navigation_back(visit):
    page = visit("/instances")
    page.get_by_role("link", name="Solve").first.click()
    wait_for_player(page, "iteration === 0")
    page.evaluate("window.samePage = true")
    page.keyboard.press("p")
    expect(page.locator("[data-testid=stHeader]")).to_be_hidden()
    page.go_back()
    expect(page.get_by_role("link", name="Solve").first).to_be_visible()
    assert page.evaluate("window.samePage"), "a reload would bring it back in any case"


@pytest.mark.hosting
@pytest.mark.parametrize(
    ("path", "landmark"),
    [
        ("solve", "Press Start to send the ants"),
        ("learn", "Guess first."),
        ("compare", "Setting to edit"),
        ("instances", "Proven optimal|Best of"),
        ("benchmark", "DSRACO beats ACO"),
    ],
)
def test_a_deep_link_works_on_a_cold_server(visit, apart, path, landmark):
    with serving(extra=apart) as cold:
        page = visit(f"{cold.url}/{path}")
        expect(page.get_by_text(re.compile(landmark)).first).to_be_visible()
        expect(page.get_by_role("link", name="Benchmark", exact=True)).to_have_count(1)
        expect(page.get_by_role("alert")).to_have_count(0)
        page.close()
        assert "Traceback" not in cold.log()
