"""The product as users install it. These need a package index, so `make test-install` runs them."""

import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.harness import run_to_end, serving
from dsraco import Params, read_instance, solve
from dsraco.paths import ROOT
from dsraco.ui.shell import PAGES
from tests.browser import actions as do

pytestmark = pytest.mark.install


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def wheel_on_the_lowest_versions(folder):
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
    lowest = (ROOT / "requirements.txt").read_text(encoding="utf-8").replace(">=", "==")
    (folder / "lowest.txt").write_text(lowest, encoding="utf-8")
    return [*folder.glob("*.whl"), "-r", folder / "lowest.txt"]


def git_url(folder):
    return [f"git+{ROOT.as_uri()}"]


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.mark.parametrize("source", [wheel_on_the_lowest_versions, git_url])
def test_an_install_outside_the_checkout(source, tmp_path, visit):
    call(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    scripts = tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin")
    pip = [sys.executable, "-m", "pip", "--python", tmp_path / "venv", "install", "--no-compile"]
    call(*pip, *source(tmp_path))
    (package,) = {Path(found).parent for found in (tmp_path / "venv").glob("**/dsraco/cli.py")}
    for path in [package, *package.rglob("*")]:
        path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
    before = snapshot(package)  # root ignores permissions, so we also look for writes

    extra = {"PYTHONPATH": "", "NUMBA_CACHE_DIR": "", "PYTHONPYCACHEPREFIX": str(tmp_path / "pyc")}
    if source is git_url:  # one start from an empty kernel cache is enough
        del extra["NUMBA_CACHE_DIR"]
    command = [scripts / "dsraco", "app", "--no-browser", "--host", "127.0.0.1", "--port"]
    instance = read_instance("Ours-A-n32-k5")
    with serving(command, tmp_path, extra) as server:
        page = visit(server.url)
        do.start(page)
        assert run_to_end(page) == [solve(instance).cost]
        for name in PAGES[1:]:
            do.go_to(page, name.capitalize())
            expect(page.locator(".js-plotly-plot, .ds-bridge svg").first).to_be_visible()
            expect(page.get_by_role("alert")).to_have_count(0)
        expect(page.get_by_role("button", name="Deploy")).to_have_count(0)  # our config is read
        do.go_to(page, "Solve")
        do.select(page, "Algorithm", "DSRACO+")
        do.start(page)
        assert run_to_end(page) == [solve(instance, Params(algorithm="dsraco-plus")).cost]
        page.close()
        assert "Traceback" not in server.log()
    solving = [scripts / "dsraco", "solve", instance.name, "--json"]
    report = json.loads(call(*solving, cwd=tmp_path, env=os.environ | extra))
    assert report["cost"] == solve(instance).cost
    assert snapshot(package) == before
