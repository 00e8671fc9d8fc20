import threading
import time
from collections import Counter
from contextlib import suppress

import pytest

from dsraco import InputError, Params, solve
from dsraco.charts.earlier import earlier_traces
from dsraco.experiments.engine import Stopped
from dsraco.experiments.plan import Plan, Setting
from dsraco.experiments.tuning.plan import TuningPlan
from dsraco.experiments.tuning.ranges import range_of, usual_ranges
from dsraco.solver.replay.history import History
from dsraco.ui.server import jobs, replays, scheduler, warmup
from dsraco.ui.server.scheduler import CoreRequest, Owner, Scheduler
from dsraco.ui.server.session import Session
from tests.instances import LINE, SMALL
from tests.waiting import until

ENDLESS = Params(iterations=10_000_000)


def test_cores_go_round_visitors_and_never_exceed_the_bound(monkeypatch):
    monkeypatch.setattr(scheduler, "TURN", 0)
    shared, stop = Scheduler(threads=1, memory=100), threading.Event()
    greedy, modest, turns, inside = Owner(), Owner(), [], []

    def work(owner):
        request = CoreRequest(shared, owner, stop)
        with pytest.raises(Stopped), shared.admitted(request, 1):
            while True:
                inside.append(owner)
                time.sleep(0.001)
                turns.append((owner, len(inside)))
                inside.pop()
                request.take_turn()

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
        with shared.admitted(CoreRequest(shared, waiter, threading.Event()), 200_000_000):
            admitted.set()

    with shared.admitted(CoreRequest(shared, Owner(), threading.Event()), 200_000_000):
        threading.Thread(target=second_large).start()
        until(lambda: "memory" in shared.delay(waiter))
        with shared.admitted(CoreRequest(shared, Owner(), threading.Event()), 5_000_000):
            assert not admitted.is_set()
    until(admitted.is_set)
    with pytest.raises(InputError, match="needs 350 MB"):
        shared.check(350_000_000)


def test_a_run_equals_the_librarys():
    session = Session()
    session.start("solve", SMALL, [Params(iterations=50)])
    (run,) = session.playback("solve").runs
    until(lambda: run.state == "done")
    assert run.history.last.best.routes == solve(SMALL, Params(iterations=50)).routes


def test_a_solver_error_becomes_a_message_and_the_next_run_works(monkeypatch):
    session = Session()
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "steps_of", lambda *_, **__: 1 / 0)
        session.start("solve", SMALL, [Params(iterations=5)])
        until(lambda: session.playback("solve").runs[0].state == "failed")
    assert "ZeroDivisionError" in session.playback("solve").runs[0].error
    session.start("solve", SMALL, [Params(iterations=5)])
    until(lambda: session.playback("solve").runs[0].state == "done")


def test_a_refused_start_leaves_the_run_going():
    session = Session()
    session.start("solve", SMALL, [ENDLESS])
    with pytest.raises(InputError):
        session.start("solve", SMALL, [Params(vehicles=1)])
    assert [(run.params, run.running) for run in session.playback("solve").runs] == [
        (ENDLESS, True)
    ]
    session.close()


def test_cancel_keeps_what_is_done_and_run_reuses_it():
    session = Session()
    plan = Plan([SMALL], [Setting("quick", Params(iterations=5)), Setting("slow", ENDLESS)], [1])
    session.start_batch("seeds", plan)
    batch = session.batches["seeds"]
    until(lambda: batch.finished)
    batch.stop()
    until(lambda: batch.state == "stopped")
    session.start_batch("seeds", plan)
    assert session.batches["seeds"].done == batch.done
    assert session.batches["seeds"].reused == 1
    session.close()


def test_a_failed_run_ends_the_others_of_its_batch(monkeypatch):
    perform, started = jobs.perform, threading.Event()

    def fail_once_the_other_runs(task, observer):
        if task.label == "slow":
            started.set()
            return perform(task, observer)
        started.wait(60)
        return 1 / 0

    monkeypatch.setattr(jobs, "perform", fail_once_the_other_runs)
    monkeypatch.setattr(jobs, "SCHEDULER", Scheduler(2, 10**9))
    session = Session()
    session.start_batch("b", Plan([SMALL], [Setting("slow", ENDLESS), Setting("", Params())], [1]))
    until(lambda: session.batches["b"].state == "failed")
    assert jobs.SCHEDULER.visitors_at_work() == set()


def test_a_rewind_waits_for_a_core_and_goes_before_waiting_runs(monkeypatch):
    shared, order = Scheduler(threads=1, memory=10**9), []
    monkeypatch.setattr(replays, "SCHEDULER", shared)
    monkeypatch.setattr(replays, "_detail", lambda *_: order.append("rewind"))
    run = jobs.Run(Owner(), History(SMALL, Params()))
    warmup.start()
    until(lambda: warmup.is_ready(warmup.parts_for([Params()], inspector=True)))

    def solve_something():
        with shared.admitted(CoreRequest(shared, Owner(), threading.Event()), 1):
            order.append("run")

    with shared.admitted(CoreRequest(shared, Owner(), threading.Event()), 1):
        threading.Thread(target=solve_something).start()
        until(lambda: len(shared.visitors_at_work()) == 2)
        threading.Thread(target=replays.detail, args=[run, {}]).start()
        until(lambda: len(shared.visitors_at_work()) == 3)
        assert order == []
    until(lambda: len(order) == 2)
    assert order == ["rewind", "run"]


def test_an_absent_visitors_run_gives_up_its_memory_to_one_who_is_present():
    shared, absent, stop = Scheduler(threads=2, memory=400_000_000), Owner(), threading.Event()

    def hold():
        request = CoreRequest(shared, absent, stop)
        with suppress(Stopped), shared.admitted(request, 200_000_000):
            while True:
                request.take_turn()

    threading.Thread(target=hold).start()
    until(shared.visitors_at_work)
    shared.set_present(absent, False)
    with shared.admitted(CoreRequest(shared, Owner(), threading.Event()), 5_000_000):
        assert not stop.is_set()
    with shared.admitted(CoreRequest(shared, Owner(), threading.Event()), 200_000_000):
        assert (stop.is_set(), absent.evicted) == (True, True)


def test_a_pin_gives_its_seed_to_the_whole_race():
    session = Session()
    session.pin(Params(seed=7))
    session.pin(Params(beta=5, seed=9))
    assert [(p.algorithm, p.beta, p.seed) for p in session.settings] == [
        ("aco", 2, 9),
        ("dsraco", 2, 9),
        ("dsraco", 5, 9),
    ]


def test_earlier_runs_stay_behind_a_new_one_and_say_what_differed():
    session, base = Session(), Params(iterations=20, ants=5)

    def labels(params, instance=SMALL):
        session.start("solve", instance, [params])
        playback = session.playback("solve")
        until(lambda: not playback.runs[0].running)
        return [each["name"] for each in earlier_traces(playback.earlier, params, "seconds", "sr")]

    assert labels(base) == labels(base) == []
    assert labels(base.changed(beta=5)) == [f"with β = 2 ({solve(SMALL, base).cost:g})"]
    assert [each.partition(" (")[0] for each in labels(base.changed(seed=2))] == [
        "with β = 5, seed = 1",
        "with seed = 1",
    ]
    assert [len(labels(base.changed(seed=seed))) for seed in (3, 4, 5)] == [3, 4, 4]
    assert len({run.line for run in session.playback("solve").earlier}) == 4
    assert labels(base, LINE) == []


def test_a_cancelled_study_goes_on_and_another_plan_starts_afresh():
    session, fixed = Session(), Params(iterations=30)
    ranges = [range_of("ants", [5, 20]), *usual_ranges(fixed)]
    plan = TuningPlan([SMALL], [LINE], fixed, ranges, 16, 1)

    def tuned(plan):
        session.start_tuning(plan)
        until(lambda: not session.tuning.running)
        assert session.tuning.state == "done"
        return session.tuning.study.trials

    whole = tuned(plan)
    assert len(tuned(TuningPlan([SMALL], [LINE], fixed, ranges[1:2], 5, 1))) == 5
    session.start_tuning(plan)
    until(lambda: session.tuning.study.trials)
    session.tuning.stop()
    assert tuned(plan) == whole
