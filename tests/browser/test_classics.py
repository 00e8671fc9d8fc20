"""A TSP and the classic algorithms, in the app."""

import re

from playwright.sync_api import expect

from benchmarks.harness import button, run_to_end, wait_for_player
from dsraco import Params, read_instance, solve
from dsraco.problem.generator import generate_tsp
from dsraco.problem.io.writing import vrp_text
from tests.browser import actions as do

CVRP_WORDS = re.compile("depot|vehicle|customer|fleet|demand|capacity|load\\b(?<!upload)", re.I)


def test_a_tsp_from_upload_to_inspector_and_checked_tour(visit):
    page, instance = visit(), generate_tsp(25, seed=8)
    expect(button(page, "Start")).to_be_visible()
    do.upload(page, "towns.tsp", vrp_text(instance).encode())
    expect(page.get_by_text("TSP · 25 cities")).to_be_visible()
    do.select(page, "Algorithm", "Ant Colony System")
    expect(page.get_by_role("spinbutton", name="Exploitation, q₀")).to_have_value("0.9")
    expect(page.get_by_role("spinbutton", name="Elites, NE")).to_have_count(0)
    do.enter(page, "Iterations, MI", 40)
    do.start(page)
    assert run_to_end(page) == [solve(instance, Params(algorithm="acs", iterations=40)).cost]

    for tab, expected in {
        "Progress": "λ-branching factor",
        "Colony": "as the ant built it",
        "Stagnation": "Trail strength",
        "Trails": "Global update",
        "One ant": "Local update on the leg",
    }.items():
        button(page, tab).click()
        expect(page.locator(".ds-stage")).to_contain_text(expected, use_inner_text=True)
        assert not CVRP_WORDS.search(page.locator("body").inner_text().replace("download", ""))
    button(page, "One ant").click()
    expect(page.locator(".ds-decision:visible")).to_contain_text(
        re.compile("ant (exploits|explores)")
    )

    tour, run = do.download(page, "Solution .tour"), do.download(page, "Run file")
    do.go_to(page, "Instances")
    do.tab(page, "Check a solution")
    do.upload(page, "mine.tour", tour, within="[data-testid=stMain]")
    expect(page.get_by_text("mine.tour is feasible")).to_be_visible()

    other = visit()
    expect(button(other, "Start")).to_be_visible()
    do.upload(other, "run.json", run)
    wait_for_player(other, "iteration === 40")
    button(other, "One ant").click()
    expect(other.get_by_text("Decision 1 of 24, at city")).to_be_visible()


def test_a_link_rewinds_to_a_restart_and_pins_a_race(visit):
    instance = read_instance("Ours-TSP-n30")
    values = {"algorithm": "mmas", "local_search": "2-opt", "restart_after": 20, "iterations": 90}
    page = visit("/?instance=Ours-TSP-n30&at=80&" + "&".join(f"{k}={v}" for k, v in values.items()))
    wait_for_player(page, "iteration === 80")
    expect(page.get_by_role("spinbutton", name="Evaporation, ρ")).to_have_value("0.2")
    marks = "graph.data[1].x.filter((_, k) => graph.data[1].y[k] !== null)"
    do.seek(page, do.plot(page, "branching", marks)[0])
    button(page, "Trails").click()
    expect(page.get_by_text("Every trail goes back to")).to_be_visible()
    button(page, "2-opt").click()
    expect(page.get_by_text("It replaces two legs")).to_be_visible()

    do.press(page, "Pin to Compare")
    expect(page.locator(".ds-lane")).to_have_count(2)
    do.start(page)
    mine = Params(**values)
    assert run_to_end(page) == [
        solve(instance, p).cost for p in (mine.changed(algorithm="as"), mine)
    ]


def test_generating_editing_and_sweeping_a_tsp(visit):
    page = visit("/instances")
    do.tab(page, "Generate")
    page.get_by_text("Travelling salesman").click()
    do.settled(page)
    do.enter(page, "Cities", 12)
    do.press(page, "Edit it")
    expect(page.get_by_text("Click where the new city goes")).to_be_visible()
    do.click_at(page, "editor", 500, 500)
    expect(page.get_by_text("TSP · 13 cities").first).to_be_visible()

    do.go_to(page, "Compare")
    do.tab(page, "Sweep")
    do.select(page, "Algorithm", "Rank-based AS")
    expect(page.get_by_role("radio", name="Number of elites")).to_have_count(0)
    do.tab(page, "Ranks")
    do.enter(page, "Iterations, MI", 20)
    do.press(page, "Run")
    expect(page.get_by_text(re.compile("The lowest mean|gave the same results"))).to_be_visible()
