"""Algorithms that are not ours. conftest.py gives the server their plugins."""

import re

from playwright.sync_api import expect

from benchmarks.harness import button, distances, run_to_end
from dsraco import Params, read_instance, solve
from dsraco.experiments.formats.runfile import read_run_file
from dsraco.paths import ROOT
from dsraco.solver.own.plugins import load_plugins, read_plugin
from tests.browser import actions as do

EXAMPLE = ROOT / "examples" / "best_only.py"
RANDOM_SEARCH = ROOT / "tests" / "random_search.py"


def test_an_algorithm_without_ants_works_in_solve_a_race_a_sweep_and_a_report(visit, registry):
    load_plugins([read_plugin(RANDOM_SEARCH)])
    instance, guess = read_instance("Ours-A-n32-k5"), Params(algorithm="random", iterations=30)
    page = visit(f"/?instance={instance.name}&algorithm=random&iterations=30")
    do.start(page)
    assert run_to_end(page) == [solve(instance, guess).cost]
    do.seek(page, 7)
    assert distances(page) == [solve(instance, guess.changed(iterations=7)).cost]
    expect(page.locator("[data-plot]")).to_have_count(2)  # the map and the convergence
    words = page.locator("[data-testid=stSidebar], .ds-single").all_inner_texts()
    expect(page.locator("option", has_text="Watch ants")).to_have_attribute("hidden", "")
    assert not re.search(r"(?i)pheromone|\bants?\b|\bSR\b|trail|colony|mechanism", str(words))
    assert (
        read_run_file(do.download(page, "Run file")).last.best.cost == solve(instance, guess).cost
    )

    do.press(page, "Pin to Compare")
    expect(page.locator(".ds-lane > b")).to_have_text(["ACO", "Random search"])
    do.start(page)
    assert run_to_end(page) == [
        solve(instance, p).cost for p in (guess.changed(algorithm="aco"), guess)
    ]
    assert do.plot(page, "sr", "graph.data.length") == 2  # ACO's curve, and its point

    do.tab(page, "Sweep")
    do.select(page, "Algorithm", "Random search")
    do.tab(page, "Your own")
    values = page.get_by_role("textbox", name="Values of iterations")
    values.fill("1, 99")
    values.press("Enter")
    expect(page.get_by_text("20 runs, about")).to_be_visible()
    do.press(page, "Run")
    verdict = "iterations = 99 really is better than iterations = 1:"
    expect(page.get_by_text(verdict)).to_be_visible()
    report = do.download(page, "Report").decode()
    assert verdict in report and "Pheromone" not in report.partition("<script>")[0]


def test_a_rule_of_ones_own_works_wherever_a_built_in_one_does(visit, registry):
    load_plugins([read_plugin(EXAMPLE)])
    instance, mine = read_instance("Ours-A-n32-k5"), Params(algorithm="best-only", iterations=80)
    page = visit(f"/?instance={instance.name}&iterations=80")
    do.select(page, "Algorithm", "broken")
    button(page, "Start").click()
    expect(page.locator(".ds-notice")).to_contain_text("plugin.py, line 12: tau[99, 99] = 1")

    do.select(page, "Algorithm", "best-only")
    do.start(page)
    assert run_to_end(page) == [solve(instance, mine).cost]
    do.seek(page, 33)
    button(page, "Trails").click()
    expect(page.locator(".ds-trails .ds-sum")).to_contain_text("τ after 33")
    button(page, "One ant").click()
    expect(page.locator(".ds-equation")).to_contain_text("sum over F")

    do.press(page, "Pin to Compare")
    expect(page.locator(".ds-lane > b")).to_have_text(["ACO", "best-only"])
    do.start(page)
    assert run_to_end(page)[1] == solve(instance, mine).cost
    do.tab(page, "Many seeds")
    do.enter(page, "Seeds", 5)
    do.press(page, "Run")
    expect(page.get_by_text("of pairings").or_(page.get_by_text("pairings split"))).to_be_visible()
