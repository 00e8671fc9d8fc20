"""A student's whole ACO in the app: as a program, as a generator, and as a saved output."""

import shutil

import pytest
from playwright.sync_api import expect

from benchmarks.harness import APP, button, distances, run_to_end, serving, wait_for_player
from dsraco import Params, iterate, read_instance, solve
from dsraco.experiments.formats.runfile import read_run_file
from dsraco.paths import ROOT
from dsraco.solver.own.saved import SavedOutput
from tests import student
from tests.browser import actions as do

CITIES = read_instance("Ours-TSP-n30")


def steps_of(switches, values):
    output = SavedOutput("out.txt", student.printed(switches, CITIES, values))
    return list(iterate(CITIES, output.params))


@pytest.fixture
def own_server(apart, tmp_path):
    """It has copies of a program and a plugin, which a test may edit.

    Name it before `visit`, so that it outlives the tab that polls it.
    """
    program = shutil.copy(student.__file__, tmp_path)
    plugin = shutil.copy(ROOT / "examples" / "ant_system.py", tmp_path)
    mine = "mine=" + student.command("twice").replace(student.__file__, program)
    with serving([*APP, "--program", mine, "--plugin", plugin, "--port"], extra=apart) as running:
        yield running
        assert "Traceback" not in running.log()


def ants_are_walking(page):
    """Two pictures of the map differ, while the ants of one iteration are on show."""
    page.get_by_label("Playback speed").select_option(label="Watch ants")
    if button(page, "Resume").count():
        button(page, "Resume").click()
    expect(page.locator(".ds-ants p")).to_contain_text(" ants: their tours are")
    picture = "[...document.querySelectorAll('[data-plot=map] canvas')].map(c => c.toDataURL())+''"
    page.wait_for_function(f"before => {picture} !== before", arg=page.evaluate(picture))
    page.get_by_label("Playback speed").select_option(label="1×")


def test_a_program_and_a_generator_from_start_to_diagnosis(own_server, visit, tmp_path):
    steps = steps_of("twice", "1 30 20 1 2 0.5")
    page = visit(f"{own_server.url}/")  # it opens on the program and a TSP
    do.enter(page, "Iterations, MI", 30)
    do.start(page)
    assert run_to_end(page) == [steps[-1].best.cost]
    do.seek(page, 2)
    assert distances(page) == [steps[1].best.cost]
    ants_are_walking(page)
    do.seek(page, 9)
    button(page, "Trails").click()
    expect(page.locator(".ds-trails .ds-sum")).to_contain_text("τ after 9")
    expect(button(page, "One ant")).to_have_count(0)

    do.press(page, "Diagnose")
    expect(page.locator(".st-key-diagnosis")).to_contain_text("0.49 is 0.7 twice over")
    assert do.plot(page, "evidence-evaporation", "graph.data.length") == 2
    program = tmp_path / "student.py"
    source = program.read_text(encoding="utf-8")
    program.write_text(source.replace('print("next")', 'print("next"); 1 / 0'), encoding="utf-8")
    do.start(page)
    expect(page.locator(".ds-notice")).to_contain_text("ZeroDivisionError")
    wait_for_player(page, "reach === 1")
    expect(page.get_by_text("Your code has changed since this diagnosis")).to_be_visible()
    do.press(page, "Open the lesson on this")
    expect(page.get_by_role("heading", name="The pheromone update")).to_be_visible()

    do.go_to(page, "Solve")
    do.select(page, "Algorithm", "my-ant-system")
    do.enter(page, "bonus", 3)
    plugin = tmp_path / "ant_system.py"
    source = plugin.read_text(encoding="utf-8")
    plugin.write_text(source + "def (", encoding="utf-8")
    button(page, "Start").click()
    expect(page.locator(".ds-notice")).to_contain_text("ant_system.py has a syntax error")
    edited = source.replace("beta: float = 2.0,", "beta: float = 4.0, depth: int = 7,")
    plugin.write_text(edited, encoding="utf-8")
    do.start(page)
    expect(page.get_by_role("spinbutton", name="depth")).to_have_value("7")
    expect(page.get_by_role("spinbutton", name="Nearness, β")).to_have_value("4")
    run_to_end(page)
    params = read_run_file(do.download(page, "Run file")).params
    assert [params.value(name) for name in ("beta", "own.bonus", "own.depth")] == [4, 3, 7]

    do.go_to(page, "Compare")
    do.tab(page, "Sweep")
    do.select(page, "Algorithm", "my-ant-system")
    do.enter(page, "Iterations, MI", 2)
    do.tab(page, "Your own")
    do.select(page, "Parameter", "bonus")
    do.press(page, "Run")
    expect(page.get_by_text("20 of 20 runs · finished")).to_be_visible()
    assert "bonus = 1" in do.download(page, "Report").decode()


def test_an_uploaded_output_plays_is_diagnosed_and_races(visit):
    values = "1 25 10 1 2 0.3"
    steps, clean = (
        steps_of("after-each-ant", values),
        student.printed("after-each-ant", CITIES, values),
    )
    messy = (
        clean.replace(b".", b",")
        .replace(b"next\n", b"next city: 4\nnext\n")
        .replace(b"\n", b"\r\n")
    )
    page = visit("/")
    expect(page.locator(".ds-player")).to_be_visible()
    expect(page.get_by_text("Diagnos").or_(page.get_by_text("mistake"))).to_have_count(0)
    do.upload(page, "out.txt", messy)
    expect(page.get_by_text("is for 30 nodes, but the instance has")).to_be_visible()

    do.go_to(page, "Learn")
    do.open_lesson(page, 17)
    for _ in range(3):
        do.press(page, "Next step")
        do.settled(page)
    expect(page.get_by_text("Upload output.txt")).to_be_visible()
    do.upload(page, "a.txt", student.printed("rho-stays", CITIES, values), "[data-testid=stMain]")
    expect(page.locator(".st-key-diagnosis")).to_contain_text("not yet the Ant System")
    do.upload(page, "a.txt", b"", "[data-testid=stMain]")
    expect(page.get_by_text("Look in the terminal")).to_be_visible()
    expect(page.locator(".st-key-diagnosis")).to_have_count(0)
    do.upload(page, "<b>out.txt", messy, "[data-testid=stMain]")
    expect(page.locator(".st-key-diagnosis")).to_contain_text("a mistake in <b>out.txt")
    do.press(page, "Open the lesson on this")
    do.press(page, "Back to my program")
    page.get_by_role("link", name="Watch its ants on Solve").click()
    expect(page.get_by_role("link", name="We found 1 mistake")).to_be_visible()
    assert run_to_end(page) == [steps[-1].best.cost]
    do.seek(page, 3)
    assert distances(page) == [steps[2].best.cost]
    ants_are_walking(page)

    do.press(page, "Pin to Compare")
    expect(page.locator(".ds-lane > b")).to_contain_text(["Ant System", "<b>out.txt"])
    do.start(page)
    reference = solve(CITIES, Params(algorithm="as", ants=10, iterations=25))
    assert run_to_end(page) == [reference.cost, steps[-1].best.cost]
    do.tab(page, "Many seeds")
    expect(page.get_by_text("is one saved run")).to_be_visible()

    do.go_to(page, "Solve")
    do.press(page, "Paste cells")
    page.get_by_role("dialog").get_by_role("textbox").fill(
        student.printed("no-tau", CITIES, values).decode()
    )
    do.press(page, "Use these cells")
    expect(page.locator(".st-key-diagnosis")).to_contain_text("no mistake in Pasted output")
    assert run_to_end(page) == [steps_of("no-tau", values)[-1].best.cost]
    expect(button(page, "Trails")).to_have_count(0)
