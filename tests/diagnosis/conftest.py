import pytest

from dsraco.diagnosis import running


@pytest.fixture(autouse=True)
def without_the_wait(request, monkeypatch, registry):
    """Only a seed from a clock that counts seconds needs the wait before the last run."""
    if "seconds" not in request.node.name:
        monkeypatch.setattr(running, "_CLOCK_TICK", 0)


@pytest.fixture(autouse=True)
def with_a_clock_that_repeats(monkeypatch, tmp_path):
    monkeypatch.setenv("STUDENT_CLOCK", str(tmp_path / "clock"))
