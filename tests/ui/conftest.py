import pytest

from dsraco.ui.server.scheduler import SCHEDULER
from dsraco.ui.server.shared import SHARED


@pytest.fixture(autouse=True)
def nothing_shared(monkeypatch):
    """No test finds the runs of another."""
    monkeypatch.setattr(SHARED, "_jobs", {})
    monkeypatch.setattr(SCHEDULER, "kept_bytes", 0)
