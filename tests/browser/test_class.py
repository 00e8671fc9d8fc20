"""Several visitors on one server, and the routes that serve them."""

import gzip
import http.client
import os
import re
import sys

import pytest
from playwright.sync_api import expect

from benchmarks.harness import button, run_to_end, serving, wait_for_player
from dsraco.paths import ASSETS
from dsraco.ui.server.routes import LIVE, SCRIPTS, scripts_version
from tests.browser import actions as do
from tests.waiting import until


def fetch(server, method, path, body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port)
    connection.request(method, path, body, {k.replace("_", "-"): v for k, v in headers.items()})
    answer = connection.getresponse()
    return answer.status, answer.read()


def test_visitors_share_a_run_and_each_has_a_playhead_and_a_stop(visit):
    first = visit("/?algorithm=slow&ants=9&iterations=60&at=60")
    cost, status = run_to_end(first), first.locator(".ds-solver").inner_text()
    assert re.fullmatch(r"Solved in [\d.]+ s", status)
    second = visit("/?algorithm=slow&ants=9&iterations=60&at=9")
    wait_for_player(second, "iteration === 9")
    expect(second.locator(".ds-solver")).to_have_text(f"{status} · the result was already there")
    assert (do.iteration(first), run_to_end(second)) == (60, cost)

    for page in (first, second):
        do.enter(page, "Iterations, MI", 9_000_000)
        do.start(page)
        button(page, "Pause").click()
    button(first, "Stop").click()
    expect(first.locator(".ds-solver")).to_have_text("Stopped")
    reach = first.locator(".ds-player").get_attribute("data-reach")
    first.close()
    wait_for_player(second, f"solving && reach > {reach} + 200")

    sent = []
    watcher = second.context.new_cdp_session(second)
    watcher.send("Network.enable")
    watcher.on("Network.webSocketFrameSent", lambda frame: sent.append(frame))
    button(second, "Trails").click()
    do.seek(second, 77)
    expect(second.locator(".ds-single")).to_have_attribute("data-detail", "77")
    assert sent == []  # so no script ran for the frames or the rewind
    button(second, "Stop").click()
    expect(second.locator(".ds-solver")).to_have_text("Stopped")
    assert sent


def test_the_live_route_refuses_what_is_not_a_players_request(server):
    bodies = (b"not JSON", b"[" * 4000, b'{"token": "x", "name": "solve"}', b" " * 5000)
    assert [fetch(server, "POST", f"/{LIVE}", body)[0] for body in bodies] == [400, 400, 403, 413]


def test_scripts_are_served_whole_and_nothing_else_is(server):
    folder, source = f"/{SCRIPTS}/{scripts_version()}", (ASSETS / "js/live/feed.js").read_bytes()
    for _ in range(2):  # the second comes from memory
        _, packed = fetch(server, "GET", f"{folder}/live/feed.js", Accept_Encoding="gzip")
        assert gzip.decompress(packed) == source
    assert fetch(server, "GET", f"{folder}/live/feed.js") == (200, source)
    assert fetch(server, "GET", f"{folder}/animation.html")[0] == 404


def test_streamlit_keeps_no_upload(visit, server):
    page = visit()
    do.upload(page, "bad.vrp", b"no\n" * 1_000_000)
    expect(page.get_by_role("alert")).to_contain_text("bad.vrp")
    _, metrics = fetch(server, "GET", "/_stcore/metrics")
    assert b"cache_memory_bytes" in metrics
    assert b"UploadedFileManager" not in metrics


@pytest.mark.hosting
@pytest.mark.skipif(os.name == "nt", reason="BROWSER is a POSIX setting")
def test_the_app_opens_a_browser(apart, tmp_path):
    opened, script = tmp_path / "opened", tmp_path / "browser"
    script.write_text(f'#!/bin/sh\necho "$1" > "{opened}"\n', encoding="utf-8")
    script.chmod(0o755)
    extra = apart | {"BROWSER": str(script), "STREAMLIT_SERVER_HEADLESS": "false"}
    extra["HOME"] = str(tmp_path)
    command = [sys.executable, "-m", "dsraco", "app", "--host", "127.0.0.1", "--port"]
    with serving(command, extra=extra) as server:
        until(lambda: opened.exists() and opened.read_text(encoding="utf-8"))
        assert opened.read_text(encoding="utf-8").strip() == f"{server.url}/"
