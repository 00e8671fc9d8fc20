import asyncio
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st
from starlette.exceptions import HTTPException

from dsraco import Params, solve
from dsraco.ui.server import live, live_request
from dsraco.ui.server.session import Connection
from dsraco.ui.server.sessions import SessionStore
from tests.instances import SMALL
from tests.visitors import run_of, solved, viewing_of
from tests.waiting import until

PARAMS = Params(iterations=40)


@pytest.fixture(scope="module")
def store():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(live, "STORE", SessionStore(1800, 10**9))
        yield live.STORE


def visitor(store):
    session = solved(PARAMS)
    run = viewing_of(session).id
    request = {"token": store.add(session, Connection()), "name": "solve", "have": [[run, 0, 0]]}
    wants = ["ant", "leg", "trails", "matrix", "elites"]
    request["detail"] = {"iteration": 7, "wants": wants, "ant": 2, "leg": [1, 2]}
    return session, request | {"ants": [{"run": run, "iteration": 3, "follow": 1}], "needed": 5}


def ask(request):
    """The reply, or the status of the refusal."""
    try:
        with ThreadPoolExecutor(1) as thread:  # this one may hold Playwright's event loop
            reply = thread.submit(asyncio.run, live.answer(json.dumps(request).encode()))
        return json.loads(reply.result())
    except HTTPException as refusal:
        return refusal.status_code


@pytest.mark.parametrize(
    ("key", "run", "most"), [("have", [1, 0, 0], 36), ("ants", {"run": 1, "iteration": 1}, 4)]
)
def test_a_request_names_at_most_the_runs_of_a_wall_or_a_race(key, run, most):
    request = {"token": "", "name": "race", key: [run] * most}
    assert len(getattr(live_request.read(live_request.LiveRequest, request), key)) == most
    with pytest.raises(ValueError, match=key):
        live_request.read(live_request.LiveRequest, request | {key: [run] * (most + 1)})


def test_a_reply_has_the_frames_the_details_and_the_ants(store):
    reply = ask(visitor(store)[1])
    (run,) = reply["runs"]
    best = run["frames"]["rows"][-1][run["frames"]["names"].index("best")]
    assert (run["status"]["state"], best) == ("done", solve(SMALL, PARAMS).cost)
    assert (reply["detail"]["iteration"], reply["detail"]["ant"]["number"]) == (7, 2)
    assert "candidates" in reply["ants"][0]["ants"][1]


def test_only_a_sessions_own_token_opens_its_runs(store):
    (_, mine), (_, theirs) = visitor(store), visitor(store)
    assert ask(mine | {"token": "guessed"}) == ask(mine | {"token": ""}) == 403
    reply = ask(mine | {"token": theirs["token"]})
    assert (reply["runs"], reply["ants"], reply.get("detail")) == ([], [], None)
    assert reply["gone"] == [mine["have"][0][0]]


def test_one_sessions_rate_is_bounded_and_others_go_on(store, monkeypatch):
    monkeypatch.setattr(live_request, "REQUESTS_A_SECOND", 1)
    (_, eager), (_, other) = visitor(store), visitor(store)
    assert 429 in [ask(eager | {"detail": None, "ants": []}) for _ in range(20)]
    assert ask(other)["runs"]


def test_a_forgotten_run_is_computed_again_for_a_rewind(store):
    session, request = visitor(store)
    before = ask(request)["detail"]
    run_of(session).forget()
    ask(request)
    until(lambda: run_of(session).state == "done")
    assert ask(request)["detail"] == before


@given(st.data(), st.sampled_from([None, -1, 10**400, 1e300, 0.5, "x", [], {}, [[0]], [{}] * 9]))
def test_a_changed_request_is_answered_or_refused(store, data, junk):
    parent = request = visitor(store)[1]
    key = data.draw(st.sampled_from(list(request)))
    while isinstance(parent[key], list | dict) and data.draw(st.booleans()):
        parent = parent[key]
        key = data.draw(
            st.sampled_from(list(parent) if type(parent) is dict else range(len(parent)))
        )
    parent[key] = junk
    reply = ask(request)
    assert reply in (400, 403) or "failed" not in json.dumps(reply)
