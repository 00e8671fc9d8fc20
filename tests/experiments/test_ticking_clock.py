"""On Windows, a thread's CPU clock ticks only every 15.6 ms."""

import time
from itertools import pairwise

import pytest

from dsraco import Params
from dsraco.experiments.plan import Plan, Setting
from dsraco.solver.runtime import clock
from dsraco.solver.runtime.clock import Clock
from tests.comparisons import performed
from tests.instances import SMALL

TICK = 1 / 64


class Windows:
    """The clocks of a thread that works or waits when it is told to."""

    wall = cpu = 0.004

    def work(self, seconds):
        self.wall, self.cpu = self.wall + seconds, self.cpu + seconds

    def wait(self, seconds):
        self.wall += seconds

    def perf_counter(self):
        return self.wall

    def thread_time(self):
        return self.cpu // TICK * TICK


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(clock, "time", machine := Windows())
    monkeypatch.setattr(clock, "CPU_TICK", TICK)
    return machine


def test_a_cpu_budget_is_spent_evenly_between_the_turns_of_others(windows):
    budget, shares = Clock(0.05, lambda: windows.wait(0.04), counts_cpu=True), [0.0]
    while not budget.expired:
        windows.work(0.0007)
        budget.yield_turn()
        shares.append(budget.share_spent)
    assert [after - before for before, after in pairwise(shares)] == pytest.approx([0.014] * 72)


def test_on_a_busy_machine_a_cpu_budget_is_right_to_within_two_ticks(windows):
    budget, began = Clock(1.0, counts_cpu=True), windows.cpu
    while not budget.expired:
        windows.work(0.001)
        windows.wait(0.003)
        with budget.paused():
            pass
    assert windows.cpu - began == pytest.approx(1.0, abs=2 * TICK)


def test_runs_between_two_ticks_still_have_a_cpu_time(monkeypatch):
    monkeypatch.setattr(time, "thread_time", lambda: 5.0)
    monkeypatch.setattr(clock, "CPU_TICK", TICK)
    settings = [Setting(name, Params(algorithm=name, iterations=2)) for name in ("as", "mmas")]
    found = performed(Plan([SMALL], settings, [1, 2]))
    assert all(0 < run.cpu_seconds <= 0.016 for sample in found.samples for run in sample.runs)
