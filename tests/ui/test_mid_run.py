"""Apply from here, and the wall's runs, without a browser."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from dsraco import InputError, Params, iterate
from dsraco.charts.cells import CellHistory
from dsraco.charts.frames import EncodedFrames
from dsraco.charts.legs import strongest_legs
from dsraco.charts.scene import scene_of
from dsraco.experiments.plan import Setting
from dsraco.experiments.sweep import axis_of, settings_of
from dsraco.ui.server import mid_run
from dsraco.ui.server.session import Session
from dsraco.ui.server.snapshot import restore, snapshot
from tests.instances import SMALL, TOWNS
from tests.solver.recording import Recording
from tests.solver.test_changes import timeless
from tests.waiting import until

PLAIN = Params(algorithm="mmas", iterations=40, seed=77)
CHANGED = PLAIN.changed(changes={11: {"beta": 5}, 21: {"rho": 0.3}})


def finished(session, name="solve"):
    runs = [viewing.run for viewing in session.playback(name).viewings]
    until(lambda: not any(run.running for run in runs))
    assert [run.error for run in runs] == [""] * len(runs)
    return runs


def test_only_the_edits_hold_from_here_and_later_changes_go():
    controls = CHANGED.changed(alpha=2)
    assert controls.changes == CHANGED.changes
    assert mid_run.applied(CHANGED, controls, 15).changes == {
        11: {"beta": 5},
        16: {"alpha": 2},
    }
    controls = CHANGED.changed(beta=2, rho=0.02)
    assert controls == PLAIN == mid_run.applied(CHANGED, controls, 5)


def test_a_swept_value_holds_for_the_whole_run():
    cells = settings_of(CHANGED, [axis_of("beta", "0, 1")])
    assert [cell.params.changes for cell in cells] == [{21: {"rho": 0.3}}] * 2


def test_local_search_can_be_applied_although_it_has_other_default_ants():
    params = mid_run.applied(PLAIN, PLAIN.changed(local_search="2-opt"), 9)
    assert params.changes == {10: {"rho": 0.2, "local_search": "2-opt"}}


@pytest.mark.parametrize(
    ("shown", "values", "cause"),
    [
        (PLAIN, {"seed": 2, "ants": 5, "beta": 1}, "of ants, seed needs a new run"),
        (PLAIN, {"algorithm": "as"}, "Another algorithm"),
        (PLAIN.changed(tau_max=1), {"tau_max": None}, "τ_max needs a new run"),
        (Params(algorithm="dsraco-plus"), {"beta": 1}, "takes no changes"),
    ],
)
def test_other_edits_say_that_they_need_a_new_run(shown, values, cause):
    with pytest.raises(InputError, match=cause):
        mid_run.applied(shown, shown.changed(**values), 5)


@pytest.mark.parametrize("is_forgotten", [False, True])
def test_a_run_changed_in_the_app_equals_the_librarys_and_keeps_its_past(is_forgotten):
    session, plain = Session(), replace(PLAIN, seed=78 + is_forgotten)
    session.start("solve", SMALL, [plain])
    for iteration, values in ((20, {"alpha": 3}), (9, {"reduction": True}), (30, {"rho": 0.5})):
        (before,) = finished(session)
        seconds = before.history.step_at(iteration).seconds
        if is_forgotten:
            before.forget()
        params = session.apply_from("solve", iteration, before.params.changed(**values))
        (run,) = finished(session)
        assert timeless(run.history.steps) == timeless(iterate(SMALL, params))
        assert (run.history.step_at(iteration).seconds == seconds) != is_forgotten
        solutions = json.loads(EncodedFrames(run.history).since())["solutions"]
        assert len({str(each["walk"]) for each in solutions}) == len(solutions)
    with pytest.raises(InputError, match="has ended"):
        session.apply_from("solve", 40, plain)
    scene = scene_of(SMALL, [Setting("", params)], session.playback("solve").earlier)
    assert [mark["x0"] for mark in scene["figures"]["convergence"]["layout"]["shapes"]] == [10, 31]
    assert scene["figures"]["sr"]["data"][0]["x"][:2] == [1, 10]
    session.close()


def test_a_snapshot_of_version_1_holds_the_changes():
    text = (Path(__file__).parent / "files" / "snapshot-v1-changes.json").read_text("utf-8")
    session, _, lost = restore(text)
    assert (session.params.changes[4], lost) == ({"local_search": "2-opt"}, [])
    assert restore(snapshot(session))[0].params == session.params


def test_a_cell_has_the_costs_and_the_trails_of_the_whole_run():
    session, params = Session(), Params(algorithm="as", iterations=300, seed=80)
    session.start("solve", TOWNS, [params])
    session.start("sweep", TOWNS, [params], kind=CellHistory)
    (cell,), (alone,), whole = (
        finished(session, "sweep"),
        finished(session),
        Recording(TOWNS, params),
    )
    assert cell.size() < alone.size() / 10
    for step in whole.steps:
        assert cell.history.step_at(step.iteration).best == step.best
    pictures = {row[0]: row[-1] for row in json.loads(cell.frames.since())["rows"] if row[-1]}
    assert {1, 2, 300} <= pictures.keys()
    for iteration, (*_, strong) in pictures.items():
        legs = strongest_legs(TOWNS, whole.tau[iteration])
        assert strong == [node for *ends, strength in legs if strength >= 0.5 for node in ends]
    session.close()
