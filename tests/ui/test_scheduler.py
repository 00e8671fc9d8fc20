import threading
import time
from collections import Counter
from contextlib import suppress

import pytest

from dsraco import InputError
from dsraco.experiments.engine import Stopped
from dsraco.ui.server import page_turns, scheduler
from dsraco.ui.server.page_turns import PageTurns
from dsraco.ui.server.scheduler import CoreRequest, Interest, Need, Owner, Scheduler
from tests.waiting import until


def request_of(shared, owner=None, need=Need.RESULT):
    return CoreRequest(shared, Interest(owner or Owner(), need))


def turns_of(shared, requests, count):
    """Let requests work for ever, and return whose the next turns were once all are waiting."""
    turns, inside = [], []

    def work(request):
        with suppress(Stopped), shared.admitted(request, 1):
            while True:
                inside.append(request)
                time.sleep(0.001)
                turns.append((request, len(inside)))
                inside.pop()
                request.take_turn()

    threads = [threading.Thread(target=work, args=[request]) for request in requests]
    with shared.admitted(request_of(shared), 1):
        for thread in threads:
            thread.start()
        until(lambda: len(shared._waiting) == len(requests))
    until(lambda: len(turns) > count)
    for request in requests:
        request.stop.set()
    for thread in threads:
        thread.join()
    assert {at_once for _, at_once in turns} == {1}
    return [request for request, _ in turns[:count]]


@pytest.fixture
def one_core(monkeypatch):
    monkeypatch.setattr(scheduler, "TURN", -1)  # every turn is over at once, on any clock
    return Scheduler(threads=1, memory=100)


@pytest.mark.parametrize("tick", [1e-9, 1 / 64], ids=["Linux", "Windows"])
def test_cores_go_round_visitors_and_never_exceed_the_bound(one_core, monkeypatch, tick):
    monkeypatch.setattr(time, "monotonic", lambda: time.perf_counter() // tick * tick)
    greedy, modest = Owner(), Owner()
    requests = [request_of(one_core, owner) for owner in [greedy] * 5 + [modest]]
    owners = Counter(request.interests[0].owner for request in turns_of(one_core, requests, 100))
    assert owners == {greedy: 50, modest: 50}


def test_a_player_that_is_short_of_frames_goes_first_and_nobody_starves(one_core):
    needs = [Need.LATER, Need.RESULT, Need.NEXT_FRAMES]
    requests = [request_of(one_core, need=need) for need in needs]
    turns = [request.interests[0].need() for request in turns_of(one_core, requests, 100)]
    assert turns[0] == Need.NEXT_FRAMES
    assert Counter(turns) == {Need.NEXT_FRAMES: 80, Need.RESULT: 10, Need.LATER: 10}


def test_of_runs_that_nobody_needs_yet_the_nearest_to_its_end_goes_first(one_core):
    requests = [request_of(one_core, need=Need.LATER) for _ in range(3)]
    for request, seconds in zip(requests, (9, 1, 5), strict=True):
        request.interests[0].work_left = lambda seconds=seconds: seconds
    turns = Counter(turns_of(one_core, requests, 100))
    assert [turns[request] for request in requests] == [10, 80, 10]


def test_a_rewind_goes_before_a_first_frame(one_core):
    requests = [request_of(one_core, need=need) for need in (Need.FIRST_FRAME, Need.REPLAY)]
    assert turns_of(one_core, requests, 1) == requests[1:]


def test_a_large_run_waits_for_memory_while_small_ones_pass():
    shared, waiter = Scheduler(threads=3, memory=400_000_000), Owner()
    admitted = threading.Event()

    def second_large():
        with shared.admitted(request_of(shared, waiter), 200_000_000):
            admitted.set()

    with shared.admitted(request_of(shared), 200_000_000):
        threading.Thread(target=second_large).start()
        until(lambda: "memory" in shared.delay(waiter))
        with shared.admitted(request_of(shared), 5_000_000):
            assert not admitted.is_set()
        waiting = shared.holding(request_of(shared), 200_000_000, patience=0)
        with pytest.raises(InputError, match="no memory left"), waiting:
            pass
    until(admitted.is_set)
    with pytest.raises(InputError, match="needs 350 MB"):
        shared.check(350_000_000)


def test_an_absent_visitors_run_gives_up_its_memory_to_one_who_is_present():
    shared, absent = Scheduler(threads=2, memory=400_000_000), Owner()
    request = request_of(shared, absent)

    def hold():
        with suppress(Stopped), shared.admitted(request, 200_000_000):
            while True:
                request.take_turn()

    threading.Thread(target=hold).start()
    until(shared.visitors_at_work)
    shared.set_present(absent, False)
    with shared.admitted(request_of(shared), 5_000_000):
        assert not request.stop.is_set()
    with shared.admitted(request_of(shared), 200_000_000):
        assert request.stop.is_set()
        assert "stopped while you were away" in absent.loss


@pytest.mark.parametrize(("longest", "waits"), [(600, True), (0.01, False)])
def test_a_page_waits_for_another_unless_that_is_slow(monkeypatch, longest, waits):
    monkeypatch.setattr(page_turns, "LONGEST_TURN", longest)
    turns, drawn = PageTurns(), threading.Event()

    def draw():
        with turns.turn(), turns.turn():
            drawn.set()

    with turns.turn():
        threading.Thread(target=draw).start()
        assert drawn.wait(0.2 if waits else 60) != waits
    until(drawn.is_set)
