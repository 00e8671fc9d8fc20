"""The answers to a player's requests: new frames, an iteration's details, and its ants.

assets/js/live/feed.js is the other half. No script runs for a request, and it changes no setting.
"""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from starlette.exceptions import HTTPException

from dsraco.charts.frames import encode
from dsraco.ui.server import replays, warmup
from dsraco.ui.server.live_request import LiveRequest, TokenBucket, read
from dsraco.ui.server.playback import Playback, Viewing
from dsraco.ui.server.scheduler import SCHEDULER
from dsraco.ui.server.sessions import STORE
from dsraco.ui.server.shared import SHARED
from dsraco.words import duration_text

_QUICK_BACKLOG = 20_000  # frames × customers; more is encoded on a thread, so that nobody waits
_POLLS_A_SECOND, _DETAILS_A_SECOND = 25, 50  # of all players together
# Drawing a batch's results runs a script, so the whole server does only so many a second.
_refreshes, _last_refreshes = TokenBucket(5, 5), TokenBucket(15, 15)
_threads = ThreadPoolExecutor(32, "dsraco-live")  # most of them wait for a core


async def answer(body: bytes) -> str:
    """The reply, as JSON. Raises HTTPException if the request is refused."""
    try:
        request = read(LiveRequest, json.loads(body))
    except (ValueError, RecursionError) as error:
        raise HTTPException(400, f"This is not a player's request. {error}") from None
    session = STORE.attach(request.token)
    if session is None:
        raise HTTPException(403, "The server has no session with this token.")
    with session.rate_limit.one_request() as is_allowed:
        if not is_allowed:
            raise HTTPException(429, "This session has sent too many requests.")
        if request.refresh:
            turns = _refreshes if session.is_running(request.name) else _last_refreshes
            return encode({"refresh": turns.take()})
        playback = session.playbacks.get(request.name) or Playback()
        asked = {run for run, _, _ in request.have}
        shown = [viewing for viewing in playback.viewings if viewing.id in asked]
        for viewing in shown:
            viewing.needed, viewing.is_waiting = request.needed, request.waiting
            SHARED.recall(viewing.run)
        backlog = sum(each.run.frames.backlog() * each.instance.n for each in shown)
        reply = partial(_reply, playback, shown, request, session.searches.running)
        if request.detail or request.ants or backlog > _QUICK_BACKLOG:
            loop = asyncio.get_running_loop()
            return await loop.run_in_executor(_threads, reply)
        return reply()


def _reply(playback: Playback, shown: list[Viewing], request: LiveRequest, searching: bool) -> str:
    by_id = {viewing.id: viewing for viewing in shown}
    have = {run: (thinnings, count) for run, thinnings, count in request.have}
    # These come first, since a run that is done has already replaced a reference that it beat.
    runs = ",".join(_run_text(viewing, *have[viewing.id]) for viewing in shown)
    found: dict[str, Any] = {
        "gone": [run for run, _, _ in request.have if run not in by_id],
        "ants": [replays.ants(by_id[each.run], each) for each in request.ants if each.run in by_id],
        "compiling": warmup.is_compiling([p for p in playback.kernels if not p.inspector]),
        "warming": not warmup.is_ready(playback.kernels),
        "searching": searching,
        "references": playback.references(),
        "pace": 1000 * _pace(shown),
    }
    if request.detail and len(shown) == 1:
        found["detail"] = replays.detail(shown[0], request.detail)
    return f'{{"runs":[{runs}],{encode(found)[1:]}'


def _pace(shown: list[Viewing]) -> float:
    """The seconds between a player's requests, if it is not short of frames."""
    if any(viewing.run.running for viewing in shown):
        return len(SCHEDULER.visitors_at_work()) / _POLLS_A_SECOND
    return STORE.players_asking / _DETAILS_A_SECOND


def _run_text(viewing: Viewing, thinnings: int, count: int) -> str:
    run = viewing.run
    state, progress = run.state, viewing.progress  # first: a run that is done has all its frames
    left = viewing.countdown.seconds_left(run, progress) if run.running else None
    delay = run.delay_for(viewing.owner)
    if run.running and run.has_ended_before:
        delay = "Computing this run again, because the server had too little memory"
    status = {
        "id": viewing.id,
        "state": state,
        "error": run.error,
        "wasReady": viewing.was_ready,
        "delay": delay,
        "progress": progress,
        "left": duration_text(left) if left else "",
    }
    return f'{{"status":{encode(status)},"frames":{run.frames.since(thinnings, count)}}}'
