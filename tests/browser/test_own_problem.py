import json
import re

import pytest
from playwright.sync_api import expect

from benchmarks.harness import button, distances, run_to_end, wait_for_player
from dsraco import Instance, solve
from dsraco.problem.catalogue import OURS
from dsraco.problem.generator import generate_tsp
from dsraco.problem.io.solutions import parse_solution
from dsraco.problem.solution import route_cost
from dsraco.solver.proof import optimal_tour
from tests.browser import actions as do
from tests.problem.io.test_peoples_files import FILES, FOLDER

NAMES = ["<b>x</b>", "[a](b)", "=1+1", "</script><i>y"]
TABLE = "Deliveries\n\nname;x;y;demand\nDépôt;50;50;0\n" + "".join(
    f"{name};{row}\n"
    for name, row in zip(NAMES, ["10,5;10;4", "90;15;5,5", "85;80;3", "20;90;6"], strict=True)
)


def test_upload_edit_solve_export_and_reopen(visit, tmp_path):
    page = visit("/instances")
    do.upload(page, "[town](b) <i>.csv", TABLE.encode("cp1252"))
    do.enter(page, "Vehicle capacity", 10)
    do.press(page, "Use this file")
    points = page.locator("[data-plot=editor] .point")
    expect(points).to_have_count(5)
    expect(page.locator(".ds-heading")).to_have_text("[town](b) <i>")
    for x, count in ((30, 6), (70, 7)):
        do.click_at(page, "editor", x, 45)
        expect(points).to_have_count(count)
    button(page, "Move").click()
    do.click_at(page, "editor", 30, 45)
    do.click_at(page, "editor", 30, 65)
    do.settled(page)
    button(page, "Remove").click()
    do.click_at(page, "editor", 70, 45)
    expect(points).to_have_count(6)

    do.press(page, "Undo")
    expect(points).to_have_count(7)
    do.settled(page)
    do.click_at(page, "editor", 70, 45)
    expect(points).to_have_count(6)
    do.settled(page)
    page.reload()
    expect(points).to_have_count(6)
    expect(page.get_by_text("5 customers · capacity 10").first).to_be_visible()

    do.press(page, "Solve it")
    do.start(page)
    (cost,) = run_to_end(page)
    page.mouse.move(*do.pixel(page, "map", 10.5, 10))
    expect(page.locator(".hovertext")).to_contain_text("(<b>x</b>)")
    stored = do.download(page, "Run file")
    instance = Instance.from_dict(json.loads(stored)["instance"])
    assert (instance.coords[1].tolist(), instance.coords[5].tolist()) == ([10.5, 10], [30, 65])
    assert cost == round(solve(instance).cost, 2)
    assert round(parse_solution(do.download(page, "Solution .sol"))[1], 2) == cost
    assert ",'=1+1," in do.download(page, "Routes CSV").decode()
    assert len(do.download(page, "History CSV").splitlines()) == 1501
    assert b"DIMENSION : 6" in do.download(page, "Instance .vrp")
    for kind, magic in (("PNG", b"\x89PNG"), ("SVG", b"<svg")):
        page.locator("[data-plot=map]").hover()
        with page.expect_download() as saving:
            page.locator(f"[data-plot=map] [data-title='Save as {kind}']").click()
        assert saving.value.path().read_bytes().startswith(magic)
    (tmp_path / "slides.html").write_bytes(do.download(page, "Animation"))

    again = visit()
    expect(again.locator("[data-plot=map] .point")).to_have_count(32)  # it sees nothing of ours
    do.upload(again, "run.json", stored)
    wait_for_player(again, "iteration === 1500")
    assert distances(again) == [cost]

    slides = visit((tmp_path / "slides.html").as_uri(), offline=True)
    expect(slides.locator(".ds-ants")).to_contain_text("go home when full")
    slides.keyboard.press("f")
    expect(slides.locator(".ds-ants")).to_contain_text("It could choose among")
    slides.keyboard.press("s")
    wait_for_player(slides, "iteration > 3")
    assert run_to_end(slides) == [cost]
    for each in (page, again, slides):
        for name in NAMES:
            expect(each.locator(".ds-routes")).to_contain_text(name)


def test_pasted_cities_get_a_proven_optimum_and_a_baseline_its_gap(visit):
    page, cities = visit("/?algorithm=nearest"), generate_tsp(50, seed=8).with_exact_distances()
    do.press(page, "Paste cells")
    cells = "\n".join(f"{x:g}\t{y:g}" for x, y in cities.coords)
    page.get_by_role("dialog").get_by_role("textbox").fill(f"x\ty\n{cells}")
    do.press(page, "Use these cells")
    optimum = route_cost(cities, optimal_tour(cities))
    expect(page.locator(".ds-figures")).to_contain_text(f"to optimum {optimum:,.2f}")
    expect(page.locator("[data-plot=convergence]")).to_contain_text("optimum")
    do.start(page)
    (cost,) = run_to_end(page)
    expect(page.locator("[data-figure=Gap]")).to_have_text(f"+{100 * (cost / optimum - 1):.2f}%")


@pytest.mark.hosting
def test_each_kind_of_file_opens_with_the_best_guess_and_gets_its_optimum(visit):
    page = visit()
    dialog, figures = page.get_by_role("dialog"), page.locator(".ds-figures")
    for name, (optimum, options) in FILES.items():
        do.upload(page, name, (FOLDER / name).read_bytes())
        if options:
            expect(
                dialog.locator("figure" if "--read-as" in options else "table").last
            ).to_be_visible()
            do.press(page, "Use this file")
        title = {"geo-out-of-range.tsp": "plane", "tsplib-xml.xml": "small"}.get(name)
        box = page.get_by_role("combobox", name="Instance")
        expect(box).to_have_value(re.compile(rf"^{title or name.split('.')[0]}\b(?!-)"))
        expect(figures).to_contain_text(f" {optimum:,g}")
        do.settled(page)


@pytest.mark.hosting
def test_another_reading_can_be_chosen(visit):
    page = visit()
    do.upload(page, "zeros.txt", (FOLDER / "zero-means-no-road.txt").read_bytes())
    expect(page.get_by_role("dialog")).to_contain_text("B: 6 places, 0 to 78 apart")
    do.press(page, "Use this file")
    expect(page.get_by_text("shortest path through other places")).to_be_visible()
    do.press(page, "Read it differently")
    page.get_by_text("B: 0 is a distance").click()
    do.settled(page)
    do.press(page, "Use this file")
    expect(page.get_by_text("were read as distances")).to_be_visible()


def test_one_visitor_answers_the_readers_questions(visit):
    page = visit()
    confirm_guessed_columns(page)
    overrule_a_guessed_encoding(page)
    paste_cells_and_limit_their_routes(page)


def confirm_guessed_columns(page):
    do.upload(page, "t.csv", b"foo,bar,baz\n0,0,0\n30,40,2\n")
    expect(page.get_by_role("dialog").locator("table")).to_contain_text("40")
    for role, guess in (("x", "1: foo"), ("y", "2: bar"), ("Demand", "3: baz")):
        box = page.get_by_role("dialog").get_by_role("combobox", name=role, exact=True)
        expect(box).to_have_value(guess)
    do.enter(page, "Vehicle capacity", 5)
    do.press(page, "Use this file")
    expect(page.locator("[data-plot=map] .point")).to_have_count(2)
    do.start(page)
    assert distances(page) == [100]


def paste_cells_and_limit_their_routes(page):
    do.press(page, "Paste cells")
    cells = "name\tx\ty\tdemand\topens\nMill\t3\t4\t5\t9\nPier\t-3\t4\t6\t9\n"
    page.get_by_role("dialog").get_by_role("textbox").fill(cells)
    do.press(page, "Use these cells")
    expect(page.get_by_role("dialog")).to_contain_text("time windows")
    page.get_by_role("textbox", name="Where the depot is").fill("0, 0")
    do.enter(page, "Vehicle capacity", 20)
    page.get_by_text("Go on without the constraints").click()
    do.settled(page)
    do.press(page, "Use this file")
    expect(page.get_by_text("The solver ignores this")).to_be_visible()
    do.start(page)
    assert run_to_end(page) == [16]

    page.get_by_text("Route-length limit").click()
    do.enter(page, "Longest route", 9)
    expect(page.get_by_role("alert")).to_contain_text("customer 1 (Mill) and back takes 10")
    do.enter(page, "Longest route", 17)
    do.enter(page, "Service time", 1)
    do.start(page)
    assert run_to_end(page) == [20]
    expect(page.locator(".ds-routes")).to_contain_text("11 / 17")


def overrule_a_guessed_encoding(page):
    table = "name,x,y\nЦентральная площадь,0,0\nВокзал,3,4\nАптека на углу,5,0\n"
    do.upload(page, "t.csv", table.encode("cp1251"))
    expect(page.get_by_text("seems to be in cp1251")).to_be_visible()
    do.press(page, "Read it differently")
    expect(page.get_by_role("dialog")).to_contain_text("Вокзал")
    do.select(page, "Encoding", "Cyrillic (koi8-r)")
    expect(page.get_by_role("dialog")).to_contain_text(garbled := "бНЙГЮК")
    do.press(page, "Use this file")
    expect(page.get_by_role("dialog")).to_have_count(0)
    do.start(page)
    expect(page.locator(".ds-routes")).to_contain_text(garbled)


def test_a_solution_is_checked_costed_and_drawn(visit):
    page = visit("/instances")
    do.tab(page, "Check a solution")
    main = "[data-testid=stMain]"
    do.upload(page, "best.sol", (OURS / "Ours-A-n32-k5.sol").read_bytes(), main)
    expect(page.get_by_text("best.sol is feasible.")).to_be_visible()
    expect(page.get_by_role("row", name="Yours 951")).to_be_visible()
    assert do.plot(page, "map", "graph.data.filter(t => t.name === 'route').length") == 5
    do.upload(page, "mine.sol", b"Route #1: 1 2 2\n", main)
    expect(page.get_by_role("alert").first).to_contain_text(
        "More than one visit goes to customer 2"
    )
