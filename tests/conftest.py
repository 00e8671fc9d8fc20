"""Settings and fixtures for every test: offline, seeded, and apart from the user's cache."""

import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from dsraco.paths import cache_folder

# Compiled kernels are shared with the user's cache; instances are not.
os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder()))
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path):
    monkeypatch.setenv("DSRACO_OFFLINE", "1")
    monkeypatch.setenv("DSRACO_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("DSRACO_INSTANCES", raising=False)
    yield
    if reference := sys.modules.get("dsraco.analysis.reference"):
        reference.REFERENCES.__init__()


@pytest.fixture(scope="session")
def public():
    """The folder of public instances, which the repository does not hold."""
    folder = os.environ.get("DSRACO_TEST_DATA")
    if not folder:
        pytest.skip("needs public instances in DSRACO_TEST_DATA; see docs/architecture.md")
    assert Path(folder).is_dir(), f"DSRACO_TEST_DATA is {folder}, which is not a folder"
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def reproduction():
    """Our stored runs of the paper's experiments."""
    from dsraco.paper.reproduction import Reproduction

    return Reproduction()


@pytest.fixture
def registry():
    """Lets a test register algorithms and load plugins, and forgets them afterwards."""
    from dsraco.solver import algorithms
    from dsraco.solver.own import plugins

    before = dict(algorithms.ALGORITHMS)
    yield algorithms.ALGORITHMS
    algorithms.ALGORITHMS.clear()
    algorithms.ALGORITHMS.update(before)
    plugins.load_plugins([])
    plugins._is_current.clear()
