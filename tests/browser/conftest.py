"""Real Chromium against a real server. Every test also fails on a console error, a traceback,
or a request to any other host."""

import re

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.harness import APP, LAPTOP, QUIET, launch, serving, system_chromium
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
    command = [*APP]
    for plugin in ("examples/best_only.py", "tests/random_search.py", "tests/browser/plugin.py"):
        command += ["--plugin", plugin]
    with serving([*command, "--port"], extra=apart) as running:
        yield running


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as running:
        yield running


@pytest.fixture(scope="session")
def browser(playwright):
    return launch(playwright)


@pytest.fixture(scope="session")
def profile(playwright, server, tmp_path_factory):
    """A browser that keeps the page's scripts compiled, which halves the work of a visit.

    Its optimizing compiler is off, because a test ends before that work would pay.
    """
    context = playwright.chromium.launch_persistent_context(
        tmp_path_factory.mktemp("profile"),
        executable_path=system_chromium(),
        args=[*QUIET, "--process-per-site", "--js-flags=--max-opt=1"],
        viewport=LAPTOP,
        device_scale_factor=0.5,
    )
    context.pages[0].goto(f"{server.url}/_stcore/health")  # keeps the site's process alive
    return context


@pytest.fixture
def visit(request, profile, server):
    """Opens a path or a full address in a new tab, which is a new visitor.

    With `outages`, failed connections are expected. `also` lists other addresses of the test's own.
    With `outages` or any of a browser context's `options`, the tab is in an empty profile.
    """
    opened, faults, logged = [], [], len(server.log())

    def open_page(address="/", outages=False, also=(), **options):
        address = server.url + address if address.startswith("/") else address
        home = ("/".join(address.split("/")[:3]) + "/", "blob:", "data:", *also)
        if not (options or outages):
            page = profile.new_page()
            opened.append(page)
        else:
            context = request.getfixturevalue("browser").new_context(
                **{"viewport": LAPTOP} | options
            )
            page = context.new_page()
            opened.append(context)
        page.set_default_timeout(60_000)
        page.on(
            "request", lambda request: request.url.startswith(home) or faults.append(request.url)
        )
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda m: is_error(m, outages) and faults.append(m.text))
        page.goto(address)
        return page

    yield open_page
    for each in opened:
        each.close()
    assert faults == []
    assert "Traceback" not in server.log()[logged:]


def is_error(message, outages):
    if outages and re.search(_OUTAGE, message.text, re.I):
        return False
    # On a deep link, Streamlit first looks for its server under the page's own path.
    probe = message.location["url"].endswith(("/_stcore/health", "/_stcore/host-config"))
    return message.type == "error" and not probe
