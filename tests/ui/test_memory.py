import time
from pathlib import Path

import pytest

from dsraco import InputError, Params
from dsraco.experiments.plan import Plan, Setting
from dsraco.problem.generator import generate
from dsraco.ui.server import memory
from dsraco.ui.server.scheduler import SCHEDULER
from dsraco.ui.server.session import Connection, Session
from dsraco.ui.server.sessions import SessionStore
from dsraco.ui.server.settings import allowance, default_megabytes
from dsraco.ui.server.shared import SHARED
from tests.instances import SMALL, one_way
from tests.visitors import closed, run_of, solved, viewing_of
from tests.waiting import until


def later():
    return time.monotonic() + 2 * max(memory.IN_USE_SECONDS, memory.BRIEF_ABSENCE)


def test_the_default_follows_a_containers_limit():
    assert list(map(default_megabytes, (690_000_000, 10**10, None))) == [345, 1500, 1500]
    cores, limit = allowance(Path("/mount/src/dsraco"))  # on Streamlit Community Cloud
    assert cores <= 2 and limit <= 690_000_000


def test_runs_that_nobody_holds_are_kept_within_a_bound_and_the_oldest_go_first():
    settings = [Params(iterations=100, seed=seed) for seed in range(4)]
    sessions = [solved(params) for params in settings]
    room = sum(run_of(session).spare_size() for session in sessions[2:])
    for session in sessions[1:]:
        session.close()
    assert SHARED.trim(room) == room
    kept = [bool(SHARED.find(("History", SMALL, params))) for params in settings]
    assert kept == [True, False, True, True]


def test_checkpoints_go_before_any_run():
    session = solved(Params(algorithm="aco", ants=3), generate(31))
    run = run_of(session)
    tau = run.history.run_at(777).pheromone.tau
    assert run.size() > 6_000_000
    assert memory.make_room([session], 3_000_000, later()) == []
    assert (run.size() < 3_000_000, run.is_forgotten) == (True, False)
    run.history.run_at(1)
    assert (run.history.run_at(777).pheromone.tau == tau).all()


def test_a_run_that_repeats_goes_before_one_that_does_not_and_comes_back_the_same():
    timed = solved(Params(iterations=400, time_limit=600))
    repeats, absent = solved(Params(iterations=400)), Session()
    SCHEDULER.set_present(absent.owner, False)
    sessions = [timed, repeats, absent]
    bests = [step.best for step in run_of(repeats).history.steps]
    room = sum(each.size() for each in sessions) + run_of(timed).size() + 20_000
    assert memory.make_room(sessions, room, time.monotonic()) == []
    assert not run_of(repeats).is_forgotten  # it was in use just now
    assert memory.make_room(sessions, room, later()) == []
    assert (len(run_of(repeats).history.steps), len(run_of(timed).history.steps)) == (0, 400)
    assert run_of(repeats).last.best == bests[-1]
    assert [step.best for step in viewing_of(repeats).whole_history().steps] == bests
    assert timed.owner.loss == repeats.owner.loss == ""


def test_absent_visitors_hold_bounded_memory_and_the_longest_absent_go_first():
    store, tokens = SessionStore(1800, 5_000_000), []
    for seed in range(4):
        session = Session()
        session.choose(one_way(500, seed))  # 2 MB
        tokens.append(store.add(session, closed()))
        store.sweep(time.monotonic())
    assert all(map(store.find, tokens))  # they may only be reloading
    store.sweep(time.monotonic() + 2 * memory.BRIEF_ABSENCE)
    assert [bool(store.find(token)) for token in tokens] == [False, False, True, True]


def test_a_present_visitors_large_instance_costs_an_absent_one_nothing():
    present, absent = Session(), Session()
    present.choose(one_way(500))
    SCHEDULER.set_present(absent.owner, False)
    assert memory.make_room([present, absent], 1_000_000, later()) == []


def test_a_run_that_is_computed_again_is_not_handed_on_and_ends_with_its_visitor():
    session = solved(Params(iterations=50))
    run = run_of(session)
    run.forget()
    SCHEDULER.set_present(session.owner, False)  # which holds the run still
    SHARED.recall(run)
    assert run.running
    assert run_of(solved(run.params)) is not run
    session.close()
    until(lambda: run.is_forgotten)
    SHARED.recall(run)
    assert not run.running


def test_a_present_visitors_results_go_last_and_the_visitor_is_told():
    large, small = (solved(Params(iterations=count, time_limit=600)) for count in (1000, 10))
    large.params = Params(beta=4)
    large.start_batch("seeds", Plan([SMALL], [Setting("", Params(iterations=5))], [1]))
    until(lambda: large.jobs["seeds"].state == "done")
    store = SessionStore(1800, 400_000)
    tokens = [store.add(session, Connection()) for session in (large, small)]
    store.sweep(later())
    assert all(map(store.find, tokens))
    assert (large.viewings(), large.jobs, large.params.beta) == ([], {}, 4)
    assert "too little memory" in large.owner.loss
    assert (len(run_of(small).history.steps), small.owner.loss) == (10, "")


def test_a_file_is_refused_if_the_server_cannot_hold_it(monkeypatch):
    monkeypatch.setattr(SCHEDULER, "memory", 350_000_000)
    monkeypatch.setattr(memory, "ROOM", 3_000_000)
    mine, other = Session(), Session()
    with pytest.raises(InputError, match=r"has 45 MB.*to read 18 MB"):
        memory.reading(mine, [], 45_000_000).__enter__()
    with memory.reading(mine, [mine, other], 2_000_000):
        other.choose(one_way(500))
    with pytest.raises(InputError, match="no memory left"):
        memory.reading(mine, [mine, other], 2_000_000).__enter__()
