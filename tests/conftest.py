"""Settings and fixtures for every test: offline, seeded, and apart from the user's cache."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

from dsraco.paths import cache_folder

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"

# Compiled kernels are shared with the user's cache; instances are not.
os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder()))
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path):
    monkeypatch.setenv("DSRACO_OFFLINE", "1")
    monkeypatch.setenv("DSRACO_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("DSRACO_INSTANCES", raising=False)


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party instances, which the repository does not hold."""
    if not SHARED.is_dir():
        pytest.skip("needs the CVRPLIB files in ../shared/data")
    return SHARED
