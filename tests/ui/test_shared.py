from dataclasses import replace

import pytest

from dsraco import Params, register, solve
from dsraco.experiments.formats.runfile import read_run_file, run_file
from dsraco.experiments.plan import Plan, Setting
from dsraco.ui.server import jobs
from dsraco.ui.server.scheduler import SCHEDULER, Need
from dsraco.ui.server.session import Session
from dsraco.ui.server.shared import SHARED
from tests.instances import SMALL
from tests.visitors import run_of, solved, started, viewing_of
from tests.waiting import until

QUICK, ENDLESS = Params(iterations=30), Params(iterations=10_000_000)


def goes_on(run):
    until(lambda: run.last)
    reached = run.last.iteration
    until(lambda: run.last.iteration > reached + 50 or not run.running)
    return run.running


def test_a_finished_run_is_there_for_the_next_visitor_and_for_a_race():
    first = solved(QUICK)
    run = run_of(first)
    assert not viewing_of(first).was_ready
    first.close()
    second = Session()
    second.start("race", replace(SMALL), [QUICK, QUICK.changed(seed=2)])
    assert run_of(second, "race") is run
    assert [each.was_ready for each in second.viewings()] == [True, False]


def test_one_visitors_stop_or_departure_leaves_the_others_run_going():
    stops, leaves, is_away, stays = (started(ENDLESS) for _ in range(4))
    run = run_of(stays)
    assert {run_of(each) for each in (stops, leaves, is_away)} == {run}
    until(lambda: run.last)
    stops.playback("solve").stop()
    kept = run_of(stops).last
    leaves.close()
    SCHEDULER.set_present(is_away.owner, False)
    assert goes_on(run)
    assert (run_of(stops).state, run_of(stops).last) == ("stopped", kept)
    own = run_of(stops).history
    assert own.steps[-1] == kept
    assert (own.run_at(1).pheromone.tau == run.history.run_at(1).pheromone.tau).all()
    is_away.close()
    stays.playback("solve").stop()
    until(lambda: run.state == "stopped")


def test_a_stopped_run_is_not_handed_on():
    first = started(ENDLESS)
    first.playback("solve").stop()
    second = started(ENDLESS)
    assert run_of(second) is not run_of(first)
    assert goes_on(run_of(second))
    second.close()


@pytest.mark.parametrize("kind", ["time limit", "own rule", "another name"])
def test_what_is_not_shared(registry, kind):
    register("mine", base="dsraco", schedule=lambda n, progress: 3)
    params = {"time limit": Params(time_limit=0.02), "own rule": QUICK.changed(algorithm="mine")}
    other = replace(SMALL, name="private") if kind == "another name" else SMALL
    sessions = [solved(params.get(kind, QUICK), instance) for instance in (SMALL, other)]
    assert run_of(sessions[0]) is not run_of(sessions[1])
    for session, instance in zip(sessions, (SMALL, other), strict=True):
        session.start_batch("b", Plan([instance], [Setting("", params.get(kind, QUICK))], [1]))
        until(lambda session=session: session.jobs["b"].state == "done")
        assert session.jobs["b"].reused == 0


def test_a_run_file_never_stands_in_for_a_run():
    history = read_run_file(run_file(run_of(solved(QUICK)).history))
    SHARED._jobs.clear()
    Session().show("solve", [history])
    assert run_of(solved(QUICK)).history is not history


def test_batches_do_each_run_once_and_a_cancel_ends_only_ones_own(monkeypatch):
    perform, performed, may_end = jobs.perform, [], []

    def counted(task, take_turn):
        performed.append(task.params.seed)
        while not may_end:
            take_turn()
        return perform(task, take_turn)

    monkeypatch.setattr(jobs, "perform", counted)
    plan = Plan([SMALL], [Setting("", QUICK)], range(1, 7))
    cancels, waits, late = Session(), Session(), Session()
    for session in (cancels, waits):
        session.start_batch("seeds", plan)
        until(lambda s=session: len(s.jobs["seeds"]._under_way) > min(SCHEDULER.threads, 5))
    cancels.jobs["seeds"].stop()
    until(lambda: cancels.jobs["seeds"].state == "stopped")
    may_end.append(True)
    until(lambda: waits.jobs["seeds"].state == "done")
    late.start_batch("lesson", plan)
    assert (late.jobs["lesson"].state, late.jobs["lesson"].reused) == ("done", 6)
    assert sorted(performed) == [1, 2, 3, 4, 5, 6]
    for outcome in late.jobs["lesson"].done.values():
        assert outcome.routes == solve(SMALL, outcome.params).routes


def test_a_viewers_need_follows_the_playhead():
    session = Session()
    SCHEDULER.set_present(session.owner, False)
    session.start("solve", SMALL, [QUICK])
    viewing = viewing_of(session)
    assert viewing.need() == Need.FIRST_FRAME
    SCHEDULER.set_present(session.owner, True)
    until(lambda: viewing.run.state == "done")
    needs = []
    for viewing.needed, viewing.is_waiting in ((10, False), (40, False), (40, True)):
        needs.append(viewing.need())
    assert needs == [Need.LATER, Need.NEXT_FRAMES, Need.RESULT]
