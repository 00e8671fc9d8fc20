"""axe-core on every page and view, and a text alternative for every chart."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from benchmarks.harness import button, wait_for_player
from tests.browser import actions as do

pytestmark = pytest.mark.hosting


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_no_page_has_a_serious_violation(visit, scheme):
    page = visit("/?instance=Ours-P-n13-k4&iterations=60&at=30", color_scheme=scheme)
    found = []

    def check():
        do.settled(page)
        page.mouse.move(0, 0)
        for violation in Axe().run(page).response["violations"]:
            if violation["impact"] in ("serious", "critical"):
                found.extend((violation["id"], node["html"]) for node in violation["nodes"])
        for chart in page.locator(".ds-plot:visible").all():
            expect(chart.locator(".ds-unseen")).not_to_be_empty()

    wait_for_player(page, "iteration === 30")
    expect(page.locator("[data-plot=map] .ds-unseen")).to_contain_text("Route A:")
    expect(page.locator("[data-plot=convergence] .ds-unseen")).to_contain_text("best so far: from")
    for tab in ("Colony", "Trails", "Operators", "One ant"):
        button(page, tab).click()
        expect(page.locator(".ds-empty")).to_be_hidden()
        check()
    button(page, "Progress").click()
    page.get_by_label("Playback speed").select_option(label="Watch ants")
    button(page, "Resume").click()
    expect(page.locator(".ds-ants")).to_contain_text("their tours are")
    button(page, "Pause").click()
    check()
    views = {
        "Learn": [],
        "Compare": ["Many seeds", "Many instances", "Sweep", "Tune"],
        "Instances": ["Generate", "Edit", "Check a solution"],
        "Benchmark": [],
    }
    for title, tabs in views.items():
        do.go_to(page, title)
        check()
        for tab in tabs:
            do.tab(page, tab)
            check()
    for query in ("lesson=local-search&step=2", "lesson=own-aco&step=4", "practice=choice&seed=1"):
        page = visit(f"/learn?{query}", color_scheme=scheme)
        expect(page.get_by_role("heading").first).to_be_visible()
        check()
    query = "mode=sweep&instance=Ours-TSP-n10&algorithm=as&iterations=20&at=9"
    page = visit(f"/compare?{query}", color_scheme=scheme)
    wait_for_player(page, "iteration === 9")
    check()
    page.locator("button.ds-cell").first.click()
    check()
    assert found == []
