import gc
import threading
import time
import weakref
from collections import Counter

import pytest

from dsraco import InputError, Params, solve
from dsraco.experiments.engine import Stopped
from dsraco.experiments.plan import Plan, Setting
from dsraco.ui import jobs, scheduler, sessions
from dsraco.ui.desk import Desk
from dsraco.ui.scheduler import Owner, Scheduler, Seat
from tests.instances import SMALL

ENDLESS = Params(iterations=10_000_000)


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_cores_go_round_visitors_and_never_exceed_the_bound(monkeypatch):
    monkeypatch.setattr(scheduler, "TURN", 0)
    shared, stop = Scheduler(threads=1, memory=100), threading.Event()
    greedy, modest, turns, inside = Owner(), Owner(), [], []

    def work(owner):
        seat = Seat(shared, owner, stop)
        with pytest.raises(Stopped), shared.seated(seat, 1):
            while True:
                inside.append(owner)
                time.sleep(0.001)
                turns.append((owner, len(inside)))
                inside.pop()
                seat.take_turn()

    threads = [threading.Thread(target=work, args=[owner]) for owner in [greedy] * 5 + [modest]]
    for thread in threads:
        thread.start()
    until(lambda: (modest, 1) in turns)
    start = len(turns)
    until(lambda: len(turns) > start + 100)
    assert shared.delay(modest) == "Taking turns with 1 other"
    stop.set()
    for thread in threads:
        thread.join()
    assert Counter(turns[start : start + 100]) == {(greedy, 1): 50, (modest, 1): 50}


def test_a_large_run_waits_for_memory_while_small_ones_pass():
    shared, waiter = Scheduler(threads=3, memory=400_000_000), Owner()
    admitted = threading.Event()

    def second_large():
        with shared.seated(Seat(shared, waiter, threading.Event()), 200_000_000):
            admitted.set()

    with shared.seated(Seat(shared, Owner(), threading.Event()), 200_000_000):
        threading.Thread(target=second_large).start()
        until(lambda: "memory" in shared.delay(waiter))
        with shared.seated(Seat(shared, Owner(), threading.Event()), 5_000_000):
            assert not admitted.is_set()
    until(admitted.is_set)
    with pytest.raises(InputError, match="needs 350 MB"):
        shared.check(350_000_000)


def test_a_run_equals_the_librarys():
    desk = Desk()
    desk.start("solve", SMALL, [Params(iterations=50)])
    (run,) = desk.stage("solve").runs
    until(lambda: run.state == "done")
    assert run.history.last.best.routes == solve(SMALL, Params(iterations=50)).routes


def test_a_solver_error_becomes_a_message_and_the_next_run_works(monkeypatch):
    desk = Desk()
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "iterate", lambda *_, **__: 1 / 0)
        desk.start("solve", SMALL, [Params(iterations=5)])
        until(lambda: desk.stage("solve").runs[0].state == "failed")
    assert "ZeroDivisionError" in desk.stage("solve").runs[0].error
    desk.start("solve", SMALL, [Params(iterations=5)])
    until(lambda: desk.stage("solve").runs[0].state == "done")


def test_a_refused_start_leaves_the_run_going():
    desk = Desk()
    desk.start("solve", SMALL, [ENDLESS])
    with pytest.raises(InputError):
        desk.start("solve", SMALL, [Params(vehicles=1)])
    assert [(run.params, run.running) for run in desk.stage("solve").runs] == [(ENDLESS, True)]
    desk.close()


def test_cancel_keeps_what_is_done_and_run_reuses_it():
    desk = Desk()
    plan = Plan([SMALL], [Setting("quick", Params(iterations=5)), Setting("slow", ENDLESS)], [1])
    desk.start_batch("seeds", plan)
    batch = desk.batches["seeds"]
    until(lambda: batch.finished)
    batch.stop()
    until(lambda: batch.state == "stopped")
    desk.start_batch("seeds", plan)
    assert desk.batches["seeds"].done == batch.done
    assert desk.batches["seeds"].reused == 1
    desk.close()


def test_a_desk_whose_browser_has_gone_stops_and_is_freed(monkeypatch):
    desk, staying = Desk(), Desk()
    desk.start("solve", SMALL, [ENDLESS])
    history = weakref.ref(desk.stage("solve").runs[0].history)
    until(lambda: history().steps)
    monkeypatch.setattr(sessions, "_desks", {"gone": desk, "here": staying})
    seen = {}
    for now in (0, sessions.GRACE - 1):
        assert not sessions.clear_abandoned(seen, now, lambda session: session == "here")
    assert sessions.clear_abandoned(seen, sessions.GRACE + 1, lambda session: session == "here")
    assert (desk.closed, staying.closed) == (True, False)
    until(lambda: (gc.collect(), history())[1] is None)
