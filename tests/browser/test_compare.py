import csv
import re
import shutil
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import expect

from benchmarks.harness import button, distances, run_to_end, wait_for_player
from dsraco import Params, read_instance, solve
from dsraco.experiments.formats.planfile import read_plan
from dsraco.ui.server.session import FIRST_RACE
from tests.browser import actions as do

NAME = "Ours-A-n45-k7"


def test_a_race_many_seeds_and_a_sweep_whose_cell_opens_in_solve(visit, tmp_path):
    instance, race = read_instance(NAME), [each.changed(iterations=150) for each in FIRST_RACE]
    page = visit(f"/compare?instance={NAME}&s1=algorithm:aco,iterations:150&s2=iterations:150")
    do.start(page)
    expect(page.locator(".ds-lane > b")).to_have_text(["ACO", "DSRACO"])
    button(page, "2 Choose").click()
    expect(page.locator(".ds-ants")).to_contain_text("DSRACO: The 3 best are chosen")
    do.seek(page, 25)
    page.wait_for_url(re.compile("at=25"))
    shared = visit(page.url)
    wait_for_player(shared, "iteration === 25")
    assert distances(shared) == distances(page)
    shared.close()
    assert run_to_end(page) == [solve(instance, params).cost for params in race]

    do.tab(page, "Many seeds")
    do.enter(page, "Seeds", 6)
    do.press(page, "Run")
    expect(page.get_by_text("DSRACO really is better than ACO")).to_be_visible()
    expect(page.locator("[data-plot=final-distances] .points .point")).to_have_count(12)
    last = list(csv.DictReader(do.download(page, "Runs CSV").decode("utf-8-sig").splitlines()))[-1]
    assert float(last["cost"]) == solve(instance, replace(race[1], seed=6)).cost
    (tmp_path / "plan.toml").write_bytes(do.download(page, "Plan TOML"))
    assert len(read_plan(tmp_path / "plan.toml").tasks) == 12

    do.tab(page, "Sweep")
    do.enter(page, "Iterations, MI", 30)
    expect(page.get_by_text("160 runs, about")).to_be_visible()
    expect(page.get_by_text("needs at least")).to_have_count(0)
    do.enter(page, "Seeds", 3)
    expect(page.get_by_text("A verdict on 16 settings needs at least 8 seeds.")).to_be_visible()
    do.press(page, "Run")
    expect(page.get_by_text("48 of 48 runs · finished")).to_be_visible()
    expect(page.get_by_text("too few runs to tell")).to_be_visible()
    do.settled(page)
    do.select(page, "Instance", "Ours-A-n9-k2")
    expect(page.get_by_text("The controls no longer match")).to_be_visible()
    assert do.download_name(page, "Summary CSV") == f"{NAME}-summary.csv"
    assert do.download_name(page, "Plan TOML") == "Ours-A-n9-k2.toml"
    hover = do.plot(page, "sweep", "graph.data[0].hovertext[1][3]")
    seed, cost = map(int, re.search(r"seed (\d+), (\d+)", hover).groups())
    page.mouse.move(*do.pixel(page, "sweep", 3, 1))
    page.wait_for_timeout(200)
    do.click_at(page, "sweep", 3, 1)
    expect(page.get_by_text(f"Seed {seed} ended at {cost}.")).to_be_visible()
    assert run_to_end(page) == [cost]
    assert cost == solve(instance, Params(iterations=30, alpha=0.5, beta=5, seed=seed)).cost

    do.press(page, "Pin to Compare")
    expect(page.locator(".ds-lane > b").last).to_contain_text("DSRACO")
    do.start(page)
    assert run_to_end(page)[-1] == cost


def test_a_setting_against_itself_shows_no_difference(visit):
    page = visit("/compare?s1=iterations:20&s2=iterations:20&mode=seeds&seeds=8")
    expect(page.get_by_text("no real difference between DSRACO (1) and DSRACO (2)")).to_be_visible()


def test_cancel_keeps_the_runs_that_are_done(visit):
    page = visit(
        "/compare?s1=iterations:5&s2=algorithm:slow,ants:9,iterations:9000000&mode=seeds&seeds=1"
    )
    do.press(page, "Run")
    expect(page.get_by_text("1 of 2 runs")).to_be_visible()
    do.press(page, "Cancel")
    expect(page.get_by_text("1 of 2 runs · cancelled")).to_be_visible()
    expect(page.locator("[data-plot=final-distances] .points .point")).to_have_count(1)


def test_a_benchmark_row_opens_in_solve(visit, public, apart, request):
    (folder := Path(apart["DSRACO_CACHE"], "instances")).mkdir(exist_ok=True)
    request.addfinalizer(Path(shutil.copy(public / "augerat" / "A-n32-k5.vrp", folder)).unlink)
    page = visit("/benchmark")
    do.press(page, "Open the best run on A-n32-k5 in Solve")
    told = page.get_by_text(re.compile(r"Seed \d+ ended at")).inner_text()
    assert run_to_end(page) == [int(re.search(r"at (\d+)", told)[1])]


def test_settings_can_be_added_edited_and_raced_after_visiting_other_pages(visit):
    page = visit(f"/?instance={NAME}")
    for title in ("Instances", "Solve", "Compare"):
        do.go_to(page, title)
        expect(page.get_by_role("combobox", name="Instance")).to_have_value(NAME)
    do.enter(page, "Evaporation, ρ", 0.5)
    expect(page.get_by_role("spinbutton", name="Elites, NE")).to_have_count(0)  # all ants deposit
    do.press(page, "Add a copy")
    do.settled(page)
    do.select(page, "Algorithm", "DSRACO+")
    do.start(page)
    labels = ["ACO, ρ = 0.5", "DSRACO, ρ = 0.1", "DSRACO+, ρ = 0.5"]
    expect(page.locator(".ds-lane > b")).to_have_text(labels)
    expect(page.get_by_role("radio", name=labels[2])).to_be_checked()
