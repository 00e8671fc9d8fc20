"""Reloads, lost connections and restarts, with the server's time-outs cut to seconds."""

import re
import signal
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from benchmarks.harness import distances, run_to_end, serving, wait_for_player
from dsraco import Params, solve
from dsraco.problem.generator import generate
from dsraco.problem.io.writing import vrp_text
from tests.browser import actions as do
from tests.browser.relay import Relay
from tests.waiting import until

pytestmark = pytest.mark.hosting
LARGE = generate(900, name="large")  # too large for a link
SHORT_TIMES = {
    "STREAMLIT_SERVER_WEBSOCKET_PING_INTERVAL": "2",
    "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "3",
}
RAN = Params(iterations=4, ants=2)


def do_some_work(page):
    """An upload, a finished run, a pin, a later edit and a lesson. Returns the run's id."""
    do.upload(page, "large.vrp", vrp_text(LARGE).encode())
    expect(page.get_by_text("900 customers · ")).to_be_visible()
    do.start(page)
    assert run_to_end(page) == [solve(LARGE, RAN).cost]
    do.press(page, "Pin to Compare")
    expect(page.locator(".ds-lane > b")).to_have_count(2)
    do.go_to(page, "Learn")
    do.open_lesson(page, 10)
    page.wait_for_url(re.compile("lesson=pheromone"))
    do.go_to(page, "Solve")
    do.enter(page, "Nearness, β", 4)
    expect(page.locator(".ds-notice")).to_contain_text("(β)")
    return run_id(page)


def run_id(page):
    return page.locator(".ds-player[data-run]").get_attribute("data-run")


def expect_the_work(page):
    expect(page.get_by_role("spinbutton", name="Nearness, β")).to_have_value("4")
    expect(page.get_by_text("900 customers · ")).to_be_visible()
    wait_for_player(page, "iteration === 4")
    assert distances(page) == [solve(LARGE, RAN).cost]


def expect_the_pin_and_the_lesson(page):
    do.go_to(page, "Compare")
    expect(page.get_by_role("spinbutton", name="Iterations, MI")).to_have_value("4")
    do.go_to(page, "Learn")
    page.wait_for_url(re.compile("lesson=pheromone"))
    do.go_to(page, "Solve")


def reconnected(page):
    state = page.locator("[data-testid=stApp]")
    page.wait_for_timeout(300)
    expect(state).to_have_attribute("data-test-connection-state", "CONNECTED", timeout=90_000)
    do.settled(page)


def test_work_outlasts_a_reload_a_short_drop_and_a_long_one(visit, apart):
    with serving(extra=apart | SHORT_TIMES) as server, Relay(server.port) as relay:
        page = visit(f"{relay.url}/?iterations=4&ants=2", outages=True)
        run = do_some_work(page)
        page.reload()
        expect_the_work(page)
        for seconds in (0.5, 11):  # the second outlasts Streamlit's own session
            relay.cut()
            page.wait_for_timeout(1000 * seconds)
            relay.mend()
            reconnected(page)
            expect_the_work(page)
            assert run_id(page) == run
        expect(page.get_by_text("no longer has your session")).to_have_count(0)
        do.start(page)
        assert run_to_end(page) == [solve(LARGE, replace(RAN, beta=4)).cost]
        expect_the_pin_and_the_lesson(page)
        page.close()
        assert "Traceback" not in server.log()


def test_past_expiry_and_after_a_restart_the_page_recovers_and_says_so(visit, apart):
    extra = apart | SHORT_TIMES | {"DSRACO_KEEP_MINUTES": "0.02"}
    told = "no longer has your session.*Repeated from the same seed: the run on Solve"
    with Relay(0) as relay:
        with serving(extra=extra) as server:
            relay.target = server.port
            query = "s1=iterations:4&s2=iterations:5&mode=seeds&seeds=2"
            page = visit(f"{relay.url}/compare?{query}", outages=True)
            expect(page.get_by_text("4 of 4 runs")).to_be_visible()
            page.goto(f"{relay.url}/?iterations=4&ants=2")
            do.upload(page, "large.vrp", vrp_text(LARGE).encode())
            expect(page.get_by_text("900 customers · ")).to_be_visible()
            do.start(page)
            do.enter(page, "Nearness, β", 4)
            relay.cut()
            page.wait_for_timeout(12_000)
            relay.mend()
            expect(page.get_by_text(re.compile(told))).to_be_visible(timeout=90_000)
            expect_the_work(page)
            assert "Traceback" not in server.log()
            do.go_to(page, "Compare")
            do.press(page, "Add a copy")
            do.tab(page, "Race")
            do.go_to(page, "Solve")
            expect(page.get_by_text("no longer has your session")).to_have_count(0)
        with serving(extra=extra) as server:
            relay.target = server.port
            expect(page.get_by_text(re.compile(told))).to_be_visible(timeout=90_000)
            expect_the_work(page)
            do.start(page)
            assert run_to_end(page) == [solve(LARGE, replace(RAN, beta=4)).cost]
            do.go_to(page, "Compare")
            expect(page.locator(".ds-lane > b")).to_have_count(3)
            page.close()
            assert "Traceback" not in server.log()


def test_an_absent_visitor_uses_no_cpu_and_the_run_goes_on_at_the_return(visit, apart):
    with serving(extra=apart | SHORT_TIMES) as server, Relay(server.port) as relay:
        page = visit(f"{relay.url}/?iterations=9000000", outages=True)
        do.start(page)
        run = run_id(page)
        relay.cut()
        until(lambda: server.process.cpu_percent(1) < 5)
        relay.mend()
        reconnected(page)
        until(lambda: server.process.cpu_percent(1) > 30)
        expect(page.locator(".ds-solver")).to_contain_text("Solving")
        assert run_id(page) == run
        page.close()


def test_a_link_and_a_duplicated_tab_get_sessions_of_their_own(visit):
    page = visit("/?iterations=20&at=20")
    wait_for_player(page, "iteration === 20")
    do.enter(page, "Nearness, β", 4)
    token = page.evaluate("window.dsracoPage.visit.kept.token")
    assert token not in page.url
    stranger = visit(page.url)
    expect(stranger.get_by_role("spinbutton", name="Nearness, β")).to_have_value("2")

    with page.expect_popup() as opened:
        page.evaluate("window.open('/')")  # which copies the tab's storage
    expect(opened.value.get_by_role("spinbutton", name="Nearness, β")).to_have_value("4")
    do.enter(opened.value, "Nearness, β", 5)
    page.reload()
    expect(page.get_by_role("spinbutton", name="Nearness, β")).to_have_value("4")
    page.goto(page.url.partition("?")[0] + "?beta=3")  # a link in the same tab is followed
    expect(page.get_by_role("spinbutton", name="Nearness, β")).to_have_value("3")


def test_the_server_exits_on_ctrl_c_while_a_batch_is_paused(visit, apart):
    with serving(extra=apart) as server:
        page = visit(f"{server.url}/compare?s1=iterations:9000000&s2=beta:3&mode=seeds")
        do.press(page, "Run")
        expect(page.get_by_text(re.compile("of 20 runs"))).to_be_visible()
        page.close()
        server.process.terminate()
        assert server.process.wait(60) in (0, -signal.SIGTERM)
