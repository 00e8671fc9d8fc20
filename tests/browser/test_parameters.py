"""Changes in mid-run, and the wall."""

import re

from playwright.sync_api import expect

from benchmarks.harness import button, distances, run_to_end, wait_for_player
from dsraco import Params, iterate, read_instance, solve
from tests.browser import actions as do

NAME = "Ours-TSP-n30"
BASE = Params(algorithm="as", iterations=60, seed=3)
QUERY = f"instance={NAME}&algorithm=as&iterations=60&seed=3"


def test_a_change_from_a_slider_goes_into_the_run_its_link_and_a_race(visit):
    instance, params = read_instance(NAME), BASE.changed(changes={6: {"beta": 1.5}})
    page = visit(f"/?{QUERY}&at=5")
    wait_for_player(page, "iteration === 5 && !solving")
    expect(button(page, "Apply from here")).to_be_hidden()
    do.enter(page, "Ants, PS", 9)
    expect(page.get_by_text("A change of ants needs a new run.")).to_be_visible()
    expect(button(page, "Apply from here")).to_be_hidden()
    do.enter(page, "Ants, PS", "")
    page.get_by_role("slider", name="Nearness, β").press("ArrowLeft")
    expect(page.get_by_role("spinbutton", name="Nearness, β")).to_have_value("1.5")
    do.apply(page)
    expect(page.get_by_text("begins with β = 2. Then β = 1.5 from iteration 6.")).to_be_visible()
    expect(page.locator(".ds-ants")).to_be_hidden()  # the opening would go back to iteration 1
    assert run_to_end(page) == [solve(instance, params).cost]
    chart = page.locator("[data-plot=convergence]")
    expect(chart.locator(".shape-label-text")).to_contain_text("β = 1.5")
    expect(chart).to_contain_text(f"with no change at 6 ({solve(instance, BASE).cost:,.0f})")
    assert do.plot(page, "convergence", "graph.data.at(-1).x[0]") == 5

    button(page, "One ant").click()
    for iteration, beta in ((5, 2), (6, 1.5)):
        do.seek(page, iteration)
        expect(page.locator(".ds-status")).to_contain_text(f"now: β = {beta}")
        expect(page.locator(".ds-equation sup").last).to_have_text(str(beta))
    page.wait_for_url(re.compile("changes=6:beta:1.5.*at=6"))
    do.press(page, "Pin to Compare")
    expect(page.locator(".ds-lane > b")).to_have_text(["no change", "β = 1.5 from iteration 6"])
    do.start(page)
    assert run_to_end(page) == [solve(instance, each).cost for each in (BASE, params)]


def test_a_wall_from_a_link_by_keyboard_into_a_report_a_race_and_solve(visit, tmp_path):
    instance = read_instance(NAME)
    cells = [BASE.changed(alpha=alpha, beta=beta) for alpha in (0, 5) for beta in (0, 2, 5)]
    costs = [[step.best.cost for step in iterate(instance, params)] for params in cells]
    page = visit(f"/compare?mode=sweep&{QUERY}&x=alpha:0,5&y=beta:0,2,5&seeds=2&at=47")
    wait_for_player(page, "iteration === 47")
    assert distances(page) == [each[46] for each in costs]
    table = page.get_by_role("table", name="with seed 3 only")
    expect(table.get_by_role("columnheader")).to_have_text(["β = 0", "β = 2", "β = 5"])
    expect(table.get_by_role("rowheader")).to_have_text(["α = 0", "α = 5"])
    expect(table.get_by_role("button", name="α = 0, β = 0")).to_contain_text("wanders")
    expect(table.get_by_role("button", name="α = 5, β = 2")).to_contain_text("frozen")
    expect(table.locator(".ds-trail2[d^=M]")).to_have_count(6)
    page.keyboard.press("ArrowLeft")
    wait_for_player(page, "iteration === 46")

    expect(page.get_by_text("12 of 12 runs · finished")).to_be_visible()
    do.settled(page)
    (path := tmp_path / "report.html").write_bytes(do.download(page, "Report"))
    report = visit(path.as_uri(), also=["file:"])
    expect(report.locator("#wall .ds-tour[d^=M]")).to_have_count(6)
    assert distances(report) == [each[-1] for each in costs]
    report.close()

    do.enter(page, "Seeds", 3)
    page.wait_for_url(re.compile("seeds=3&at=46"))
    table.get_by_role("button").first.focus()
    for key in ("ArrowDown", "ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("region", name="α = 5, β = 5")).to_be_visible()
    button(page, "Add to race").press("Enter")
    expect(page.get_by_text("α = 5, β = 5 is now one of the 2 settings")).to_be_visible()
    for key in ("Escape", "ArrowLeft", "Enter"):
        page.keyboard.press(key)
    button(page, "Open on Solve").press("Enter")
    page.locator(".ds-single").wait_for()
    wait_for_player(page, "iteration === 46")
    assert distances(page) == [costs[4][45]]
