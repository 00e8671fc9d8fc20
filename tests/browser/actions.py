"""What a user does, for the browser tests."""

import re

from playwright.sync_api import expect

from benchmarks.harness import button, wait_for_player


def settled(page):
    """Wait until the script has run."""
    page.wait_for_timeout(250)
    page.locator("[data-testid=stApp][data-test-script-state=notRunning]").wait_for()


def go_to(page, title):
    page.get_by_role("link", name=title, exact=True).click()
    settled(page)


def open_lesson(page, number):
    page.get_by_role("button", name="Lesson").first.click()
    page.get_by_text(re.compile(f"^{number} · ")).click()
    settled(page)


def select(page, label, option):
    box = page.get_by_role("combobox", name=label).first
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option).first.click()
    settled(page)


def enter(page, label, value):
    field = page.get_by_role("spinbutton", name=label, exact=True)
    field.fill(str(value))
    field.press("Enter")
    settled(page)


def tab(page, name):
    page.get_by_role("radio", name=name).click()
    settled(page)


def press(page, name):
    """A Streamlit button, whose name may start with its icon's."""
    page.get_by_role("button").filter(has=page.get_by_text(name, exact=True)).click()


def upload(page, name, data, within="[data-testid=stSidebar]"):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.locator(f"{within} input[type=file]").set_input_files(file)


def download(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.path().read_bytes()


def download_name(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.suggested_filename


def apply(page):
    start(page, "Apply from here")


def start(page, label="Start"):
    before = page.locator(".ds-player[data-run]").get_attribute("data-run")
    button(page, label).click()
    expect(page.locator(".ds-player")).not_to_have_attribute("data-run", before)
    wait_for_player(page, "iteration >= 1")


def seek(page, iteration):
    enter(page, "Go to iteration", iteration)
    wait_for_player(page, f"iteration === {iteration}")


def iteration(page):
    return int(page.locator(".ds-player").get_attribute("data-iteration"))


def plot(page, name, expression):
    """Evaluate an expression on a chart's Plotly element, `graph`."""
    return page.locator(f"[data-plot={name}] > .js-plotly-plot").evaluate(f"graph => {expression}")


def click_at(page, name, x, y):
    """Click a chart at a place in its data's units."""
    page.locator(f"[data-plot={name}]").scroll_into_view_if_needed()
    page.mouse.click(*pixel(page, name, x, y))


def pixel(page, name, x, y):
    along = "graph.getBoundingClientRect().{0} + graph._fullLayout.{0}axis._offset"
    along += " + graph._fullLayout.{0}axis.l2p({1})"
    return plot(page, name, f"[{along.format('x', x)}, {along.format('y', y)}]")
