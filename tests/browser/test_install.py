"""The product as users install it. These need a package index, so `make test-install` runs them."""

import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect
from uv import find_uv_bin

from benchmarks.harness import run_to_end, serving
from dsraco import Params, read_instance, solve
from dsraco.paths import ROOT
from dsraco.ui.shell import PAGES
from tests.browser import actions as do

pytestmark = pytest.mark.install

REQUIREMENTS = (ROOT / "requirements.txt").read_text(encoding="utf-8")
INTEL_MACS_NUMBA = "numba==0.62.1"
PYTHONS = {  # the oldest and the newest, as in docs/hosting.md
    "x86_64-pc-windows-msvc": ("3.11", "3.15"),
    "aarch64-apple-darwin": ("3.11", "3.15"),
    "x86_64-apple-darwin": ("3.11", "3.13"),
}


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def uv(*arguments, **options):
    return call(sys.executable, "-m", "uv", *arguments, **options)


def chosen_versions(system, python, requirements, *options):
    target = ["--python-platform", system, "--python-version", python]
    return uv("pip", "compile", "-", "--no-header", *target, *options, input=requirements)


@pytest.mark.parametrize(("system", "python"), [(s, p) for s in PYTHONS for p in PYTHONS[s]])
def test_the_versions_that_an_installer_picks_all_have_wheels(system, python):
    """Told to take only wheels, it would pick older versions. A user does not tell it that."""
    picked = chosen_versions(system, python, REQUIREMENTS)
    chosen_versions(system, python, picked, "--only-binary", ":all:")
    assert (INTEL_MACS_NUMBA in picked) == (system == "x86_64-apple-darwin")


def wheel_on_the_lowest_versions(folder):
    """The command, and the installed package, which is made read-only."""
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
    (folder / "lowest.txt").write_text(REQUIREMENTS.replace(">=", "=="), encoding="utf-8")
    call(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    pip = [sys.executable, "-m", "pip", "--python", folder / "venv", "install", "--no-compile"]
    call(*pip, *folder.glob("*.whl"), "-r", folder / "lowest.txt")
    (package,) = {Path(found).parent for found in (folder / "venv").glob("**/dsraco/cli.py")}
    for path in [package, *package.rglob("*")]:
        path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
    return [folder / "venv" / ("Scripts" if os.name == "nt" else "bin") / "dsraco"], package


def uvx_from_git_with_an_intel_macs_numba(folder):
    options = ["--cache-dir", folder / "uv", "--python", sys.executable, "--with", INTEL_MACS_NUMBA]
    command = ["tool", "run", *options, "--from", f"git+{ROOT.as_uri()}", "dsraco"]
    uv(*command, "--version", cwd=folder)  # this installs it
    return [find_uv_bin(), *command], next((folder / "uv").glob("**/site-packages/dsraco"))


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.mark.parametrize(
    "install", [wheel_on_the_lowest_versions, uvx_from_git_with_an_intel_macs_numba]
)
def test_an_install_outside_the_checkout(install, tmp_path, visit):
    dsraco, package = install(tmp_path)
    before = snapshot(package)  # root ignores permissions, so we also look for writes

    extra = {"PYTHONPATH": "", "NUMBA_CACHE_DIR": "", "PYTHONPYCACHEPREFIX": str(tmp_path / "pyc")}
    command = [*dsraco, "app", "--no-browser", "--host", "127.0.0.1", "--port"]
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
    solving = [*dsraco, "solve", instance.name, "--json"]
    report = json.loads(call(*solving, cwd=tmp_path, env=os.environ | extra))
    assert report["cost"] == solve(instance).cost
    assert snapshot(package) == before
