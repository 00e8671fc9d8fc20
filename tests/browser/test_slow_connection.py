"""Start runs what the sidebar shows, also when messages take a while to arrive."""

import os
import random
from contextlib import suppress
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import TimeoutError, expect

from benchmarks.harness import button
from dsraco.experiments.formats.links import read_link
from dsraco.solver.parameters import PARAMETERS
from tests.browser import actions as do
from tests.browser.relay import Relay

pytestmark = pytest.mark.hosting
TRIES = int(os.environ.get("DSRACO_TEST_TRIES", "2"))
LONG = "iterations=5000000"
NUMBERS = ("alpha", "beta", "rho", "ants", "iterations", "q0", "seed")


@pytest.fixture
def slow(visit, server):
    with Relay(server.port, delay=0.075) as relay:
        page = visit(f"{relay.url}/?{LONG}", outages=True)
        yield page
        page.close()


def choose(page, label, option):
    """Without waiting for the server. It tries again if a new widget takes this one's place."""
    box = page.get_by_role("combobox", name=label)
    for _ in range(5):
        box.click()
        box.fill(option)
        with suppress(TimeoutError):
            return page.get_by_role("option", name=option).first.click(timeout=1000)
    pytest.fail(f"{option} could not be chosen")


def started(page):
    """Press Start, and return the settings of the run, once they agree with the sidebar."""
    do.start(page)
    do.settled(page)
    button(page, "Pause").click()
    button(page, "Link").click()
    (ran,) = read_link(dict(parse_qsl(urlsplit(page.url).query))).settings
    assert page.get_by_role("combobox", name="Algorithm").input_value().startswith(ran.entry.label)
    for name in NUMBERS:
        field = page.get_by_role("spinbutton", name=PARAMETERS[name].label, exact=True)
        if field.count():
            shown = field.input_value()
            assert (name, float(shown) if shown else None) == (name, getattr(ran, name))
    return ran


def start_a_long_run(page):
    do.select(page, "Algorithm", "DSRACO")
    do.enter(page, "Iterations, MI", 5_000_000)
    assert started(page).iterations == 5_000_000


def test_a_preset_and_then_an_algorithm_during_a_paused_run(slow):
    pauses = random.Random(1)
    for _ in range(TRIES):
        start_a_long_run(slow)
        choose(slow, "Preset", "The paper's Table 2")
        slow.wait_for_timeout(pauses.uniform(0, 400))
        choose(slow, "Algorithm", "Ant Colony System")
        slow.wait_for_timeout(pauses.uniform(0, 400))
        ran = started(slow)
        assert (ran.algorithm, ran.q0) == ("acs", 0.9)


def test_a_number_that_is_still_being_typed_counts(slow):
    start_a_long_run(slow)
    for beta in range(3, 3 + TRIES):
        button(slow, "Resume").click()
        slow.get_by_role("spinbutton", name="Pheromone, α").fill(str(beta % 7 / 2))
        slow.get_by_role("spinbutton", name="Nearness, β").fill(str(beta % 10))
        ran = started(slow)
        assert (ran.alpha, ran.beta) == (beta % 7 / 2, beta % 10)


def test_a_refused_edit_is_named_and_the_field_goes_back(visit):
    page = visit("/?algorithm=mmas&tau_max=0.01")
    page.get_by_text("More parameters").click()
    do.enter(page, "Lower limit, τ_min", 5)
    expect(page.get_by_role("alert")).to_contain_text("tau_min must be at most tau_max")
    expect(page.get_by_role("spinbutton", name="Lower limit, τ_min")).to_have_value("")


def test_nothing_starts_while_a_field_shows_a_number_that_is_out_of_range(visit):
    page = visit("/?iterations=5")
    page.get_by_role("spinbutton", name="Evaporation, ρ").fill("5")
    button(page, "Start").click()
    expect(page.get_by_role("alert").last).to_have_text("Evaporation, ρ must be at most 1, not 5.")
    do.settled(page)
    expect(page.locator(".ds-player")).to_have_attribute("data-run", "none")

    page = visit("/compare?s1=iterations:4&s2=iterations:5&mode=seeds")
    seeds = page.get_by_role("spinbutton", name="Seeds")
    seeds.fill("500")
    do.press(page, "Run")
    do.settled(page)
    expect(page.locator(".ds-refusal")).to_have_text("Seeds must be at most 100, not 500.")
    expect(page.get_by_text("Press Run. The results fill in")).to_be_visible()
    seeds.fill("2")
    do.press(page, "Run")
    expect(page.get_by_text("4 of 4 runs")).to_be_visible()
