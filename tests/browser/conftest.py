"""Real Chromium against a real server. Every test also fails on a console error, a traceback,
or a request to any other host."""

import re

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.harness import LAPTOP, launch, serving
from dsraco.solver.run import load_kernels

# After a restart, the live route refuses the old token until the page has a new one.
_OUTAGE = "net::ERR_|WebSocket|disconnected|Client Error|status of 403"
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def apart(tmp_path_factory):
    """The environment of a server that has no Augerat files."""
    load_kernels("dsraco")
    return {"DSRACO_CACHE": str(tmp_path_factory.mktemp("cache")), "DSRACO_INSTANCES": ""}


@pytest.fixture(scope="session")
def server(apart):
    with serving(extra=apart) as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def visit(browser, server):
    """Opens a path or a full address in a fresh browser profile.

    With `outages`, failed connections are expected. `also` lists other addresses of the test's own.
    """
    contexts, faults, logged = [], [], len(server.log())

    def open_page(address="/", outages=False, also=(), **options):
        address = server.url + address if address.startswith("/") else address
        home = ("/".join(address.split("/")[:3]) + "/", "blob:", "data:", *also)
        contexts.append(browser.new_context(**{"viewport": LAPTOP} | options))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on(
            "request", lambda request: request.url.startswith(home) or faults.append(request.url)
        )
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda m: faults.extend([m.text] * is_error(m, outages)))
        page.goto(address)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
    assert "Traceback" not in server.log()[logged:]


def is_error(message, outages):
    if outages and re.search(_OUTAGE, message.text, re.I):
        return False
    # On a deep link, Streamlit first looks for its server under the page's own path.
    probe = message.location["url"].endswith(("/_stcore/health", "/_stcore/host-config"))
    return message.type == "error" and not probe
