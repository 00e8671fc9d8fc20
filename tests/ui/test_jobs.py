import threading

import pytest

from dsraco import InputError, Params, solve
from dsraco.charts.earlier import earlier_traces
from dsraco.experiments.plan import Plan, Setting
from dsraco.tuning.plan import TuningPlan
from dsraco.tuning.ranges import range_of, usual_ranges
from dsraco.ui.server import jobs, shared
from dsraco.ui.server.session import Session
from tests.instances import LINE, SMALL
from tests.visitors import run_of
from tests.waiting import until

ENDLESS = Params(iterations=10_000_000)


def test_a_run_equals_the_librarys():
    session = Session()
    session.start("solve", SMALL, [Params(iterations=50)])
    run = run_of(session)
    until(lambda: run.state == "done")
    assert run.history.last.best.routes == solve(SMALL, Params(iterations=50)).routes


def test_a_solver_error_becomes_a_message_and_the_next_run_works(monkeypatch):
    session = Session()
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "steps_of", lambda *_, **__: 1 / 0)
        session.start("solve", SMALL, [Params(iterations=5)])
        until(lambda: run_of(session).state == "failed")
    assert "ZeroDivisionError" in run_of(session).error
    session.start("solve", SMALL, [Params(iterations=5)])
    until(lambda: run_of(session).state == "done")


def test_a_refused_start_leaves_the_run_going():
    session = Session()
    session.start("solve", SMALL, [ENDLESS])
    with pytest.raises(InputError):
        session.start("solve", SMALL, [Params(vehicles=1)])
    assert (run_of(session).params, run_of(session).running) == (ENDLESS, True)
    session.close()


def test_cancel_keeps_what_is_done_and_run_reuses_it():
    session = Session()
    plan = Plan([SMALL], [Setting("quick", Params(iterations=5)), Setting("slow", ENDLESS)], [1])
    session.start_batch("seeds", plan)
    batch = session.jobs["seeds"]
    until(lambda: batch.finished)
    batch.stop()
    until(lambda: batch.state == "stopped")
    session.start_batch("seeds", plan)
    assert session.jobs["seeds"].done == batch.done
    assert session.jobs["seeds"].reused == 1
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
    monkeypatch.setattr(jobs.SCHEDULER, "threads", 2)
    session = Session()
    session.start_batch("b", Plan([SMALL], [Setting("slow", ENDLESS), Setting("", Params())], [1]))
    until(lambda: session.jobs["b"].state == "failed")
    until(lambda: session.owner not in jobs.SCHEDULER.visitors_at_work())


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
        until(lambda: not run_of(session).running)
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
    session, fixed = Session(), Params(ants=10, iterations=12)
    ranges = [range_of("ants", [5, 20]), *usual_ranges(fixed)]
    plan = TuningPlan([SMALL], [LINE], fixed, ranges, 16, 1)

    def tuned(plan):
        session.start_tuning(plan)
        until(lambda: not session.jobs["tune"].running)
        assert session.jobs["tune"].state == "done"
        return session.jobs["tune"].study.trials

    whole = tuned(plan)
    assert len(tuned(TuningPlan([SMALL], [LINE], fixed, ranges[1:2], 5, 1))) == 5
    shared.SHARED.trim(0)
    session.start_tuning(plan)
    until(lambda: session.jobs["tune"].study.trials)
    session.jobs["tune"].stop()
    assert tuned(plan) == whole
