import gc
import json
import time
import weakref
from dataclasses import replace
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from dsraco import InputError, Params, solve
from dsraco.experiments.plan import Plan, Setting
from dsraco.problem.generator import generate
from dsraco.ui.server.scheduler import SCHEDULER
from dsraco.ui.server.session import Connection, Session
from dsraco.ui.server.sessions import SessionStore
from dsraco.ui.server.snapshot import restore, snapshot
from tests.instances import SMALL, one_way
from tests.visitors import closed, run_of
from tests.waiting import until

SAMPLE = Path(__file__).parent / "files" / "snapshot-v1.json"


def test_an_absent_visitors_run_pauses_and_ends_as_it_would_have():
    store, session, params = SessionStore(1800, 10**9), Session(), Params(iterations=4000)
    token, second = store.add(session, closed()), Connection()
    store.sweep(time.monotonic())
    session.start("solve", SMALL, [params])
    run = run_of(session)
    time.sleep(0.3)
    assert run.history.last is None
    assert store.attach(token, second) is session
    until(lambda: run.history.last)
    second.close()
    store.sweep(time.monotonic())
    until(lambda: run.request not in SCHEDULER._running)
    assert (run.state, session.owner in SCHEDULER.visitors_at_work()) == ("running", False)
    store.attach(token, Connection())
    until(lambda: run.state == "done")
    assert run.history.last.best.routes == solve(SMALL, params).routes


def test_a_session_is_kept_for_its_time_and_then_freed():
    store, gone, staying = SessionStore(1800, 10**9), Session(), Session()
    tokens = [store.add(gone, closed()), store.add(staying, Connection())]
    gone.start("solve", SMALL, [Params(iterations=10_000_000)])
    history = weakref.ref(run_of(gone).history)
    until(lambda: history().steps)
    for later, kept in ((0, gone), (1799, gone), (1900, None)):
        store.sweep(time.monotonic() + later)
        assert list(map(store.find, tokens)) == [kept, staying]
    until(lambda: (gc.collect(), history())[1] is None)


def test_a_snapshot_restores_the_choices_and_names_what_is_lost():
    session, recipe = Session(), (3000, "uniform", "centre", 0.9, 7, 1)
    for instance in (replace(one_way(600), name="roads"), generate(2000, name="upload")):
        session.choose(instance)
    session.choose(generate(*recipe), recipe)
    session.choose(SMALL)
    session.use_exact(True)
    session.params = Params(beta=4, iterations=20, vehicles=5)
    session.pin(session.params)
    session.page_state |= {"lesson": "elites", "upload": ("file", b"")}
    session.start("solve", session.instance, [session.params])
    session.start("race", session.instance, [Params(time_limit=0.01)])
    session.start_batch("seeds", Plan([SMALL], [Setting("", Params(iterations=1))], [1]))

    again, repeated, lost = restore(snapshot(session))
    assert list(again.own.values()) == list(session.own.values())[1:]
    for name in ("chosen", "instance", "params", "base", "settings"):
        assert getattr(again, name) == getattr(session, name)
    assert again.page_state == {"mode": "race", "edited": 1, "pinned": True, "lesson": "elites"}
    assert [run.params for run in again.playback("solve").viewings] == [session.params]
    assert repeated == ["the run on Solve"]
    assert lost == ["the instance roads", "the race", "the results of Many seeds"]


def test_snapshot_version_1():
    session, repeated, lost = restore(SAMPLE.read_text(encoding="utf-8"))
    assert (session.instance.name, session.instance.n) == ("line", 4)
    assert session.params == Params(beta=4, iterations=20)
    assert (session.page_state["lesson"], repeated, lost) == ("elites", ["the run on Solve"], [])


@given(st.data(), st.sampled_from([None, -1, 10**400, 0.5, "x", [], {}, [[0]], [{}]]))
def test_a_changed_snapshot_opens_or_is_refused(data, junk):
    parent = content = json.loads(SAMPLE.read_text(encoding="utf-8"))
    key = data.draw(st.sampled_from(list(content)))
    while parent[key] and isinstance(parent[key], list | dict) and data.draw(st.booleans()):
        parent = parent[key]
        keys = list(parent if isinstance(parent, dict) else range(len(parent)))
        key = data.draw(st.sampled_from(keys))
    parent[key] = junk
    try:
        session, _, _ = restore(json.dumps(content))
    except InputError as error:
        assert "damaged" in str(error)
    else:
        assert json.loads(snapshot(session))["version"] == 1


def test_a_setting_whose_plugin_is_gone_is_the_only_loss():
    text = SAMPLE.read_text(encoding="utf-8").replace('"beta":4.0', '"algorithm":"mine"')
    session, _, lost = restore(text)
    assert (session.instance.name, lost) == ("line", ["a setting of mine", "the run on Solve"])
