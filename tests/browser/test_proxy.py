"""The app behind nginx, with the configuration that docs/hosting.md prints."""

import re
import shutil
import subprocess
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from benchmarks.harness import button, free_port, run_to_end, serving, wait_for_player
from dsraco import Params, solve
from dsraco.paths import ROOT
from dsraco.problem.io.writing import vrp_text
from tests.browser import actions as do
from tests.instances import SMALL
from tests.waiting import until

NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
MANUAL = (ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")
pytestmark = [pytest.mark.hosting, pytest.mark.skipif(not NGINX, reason="needs nginx")]


@contextmanager
def nginx(folder, app_port, location, strips=False, more=""):
    """Yields the port. /course.html is a page that embeds the app as the manual says."""
    port = free_port()
    block = re.search(r"```nginx\n(.*?)```", MANUAL, re.S)[1]
    block = block.replace("location / ", f"location {location} ").replace("8501", str(app_port))
    block = block.replace(f"{app_port};", f"{app_port}/;") if strips else block
    frame = re.search(r"```html\n(.*?)```", MANUAL, re.S)[1]
    frame = " ".join(frame.replace("https://aco.example.edu", f"http://127.0.0.1:{port}").split())
    temporary = "".join(
        f"{name}_temp_path {folder};"
        for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}}"
        f"http {{ access_log off; {temporary} server {{ listen 127.0.0.1:{port}; {block} {more}"
        "location = /favicon.ico { return 204; }"
        f"location = /course.html {{ default_type text/html; return 200 '{frame}'; }} }} }}",
        encoding="utf-8",
    )
    with subprocess.Popen([NGINX, "-e", "stderr", "-c", folder / "nginx.conf"]) as process:
        try:
            until(lambda: (folder / "pid").exists() or process.poll())
            yield port
        finally:
            process.terminate()


def upload_and_solve(page, params=None):
    padding = b"\n" * 1_500_000  # beyond nginx's usual limit
    do.upload(page, "mine.vrp", vrp_text(SMALL).encode() + padding)
    expect(page.locator("[data-plot=map] .point")).to_have_count(15)
    do.start(page)
    (cost,) = run_to_end(page)
    assert cost == solve(SMALL, params or Params(iterations=30)).cost


def test_under_a_sub_path(visit, apart, tmp_path):
    extra = apart | {"STREAMLIT_SERVER_BASE_URL_PATH": "course/aco"}
    with serving(extra=extra) as server, nginx(tmp_path, server.port, "/course/aco/") as port:
        page = visit(f"http://127.0.0.1:{port}/course/aco?iterations=30")
        upload_and_solve(page)
        assert b"Route #1" in do.download(page, "Solution .sol")
        do.go_to(page, "Learn")
        page.reload()
        expect(page.locator(".ds-bridge svg").first).to_be_visible()
        do.go_to(page, "Solve")
        page.reload()
        wait_for_player(page, "iteration === 30")
        page.close()
        assert "Traceback" not in server.log()


def test_at_the_root_and_in_the_iframe_of_another_site(visit, apart, tmp_path):
    extra = dict(re.findall(r"(STREAMLIT_SERVER_XSRF\w+)=(\w+)", MANUAL))
    with serving(extra=apart | extra) as server, nginx(tmp_path, server.port, "/") as port:
        page = visit(f"http://127.0.0.1:{port}/?iterations=30")
        upload_and_solve(page)
        page.close()

        course = visit(f"http://localhost:{port}/course.html", also=[f"http://127.0.0.1:{port}/"])
        frame = course.frames[1]
        do.enter(frame, "Iterations, MI", 30)
        upload_and_solve(frame)
        button(frame, "Link").click()
        expect(frame.locator(".ds-notice")).to_contain_text("The link to this moment is")
        course.close()

        # This browser, like a private window, gives no storage to an iframe from another site.
        course = visit(f"http://127.0.0.1:{port}/course.html")
        do.enter(course.frames[1], "Nearness, β", 4)
        course.reload()
        expect(course.frames[1].get_by_role("spinbutton", name="Nearness, β")).to_have_value("4")
        course.close()


# Like Streamlit Community Cloud: each address gives a page whose iframe has the app under /~/+/.
HOST_PAGE = """location / { default_type text/html; return 200 '<body style="margin:0"><script>
document.write(`<iframe width=1360 height=760 allow=clipboard-write
src="/~/+` + location.pathname + location.search + `"></iframe>`)</script>'; }"""


def test_in_a_hosts_iframe_behind_a_proxy_that_strips_a_prefix(visit, server, tmp_path):
    with nginx(tmp_path, server.port, "/~/+/", strips=True, more=HOST_PAGE) as port:
        outer, permissions = f"http://127.0.0.1:{port}", ["clipboard-read", "clipboard-write"]
        page = visit(f"{outer}/?iterations=30&beta=3", permissions=permissions)
        frame = page.frames[1]
        do.start(frame)
        do.seek(frame, 12)
        button(frame, "Link").click()
        expect(frame.locator(".ds-notice")).to_contain_text("copied")
        link = page.evaluate("navigator.clipboard.readText()")
        assert link == f"{outer}/?v=1&instance=Ours-A-n32-k5&iterations=30&beta=3&seed=1&at=12"
        assert page.evaluate("location.href") == link
        other = visit(link)
        wait_for_player(other.frames[1], "iteration === 12")
        other.close()

        do.enter(frame, "Nearness, β", 4)
        page.reload()
        frame = page.frames[1]
        wait_for_player(frame, "iteration === 12")
        expect(frame.get_by_role("spinbutton", name="Nearness, β")).to_have_value("4")
        upload_and_solve(frame, Params(iterations=30, beta=4))
        do.go_to(frame, "Learn")
        page.wait_for_url(f"{outer}/learn?lesson=double-bridge")
        page.close()
