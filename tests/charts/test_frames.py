import json

import pytest

from dsraco import Params
from dsraco.charts.frames import EncodedFrames
from dsraco.solver.replay.history import History
from tests.instances import SMALL
from tests.solver.recording import Recording


def test_frames_in_pieces_equal_frames_at_once():
    run = Recording(SMALL, Params(iterations=60, ants=5))
    growing = History(SMALL, run.history.params)
    frames, rows, solutions = EncodedFrames(growing), [], []
    for step in run.steps:
        growing.add(step)
        if step.iteration % 20 == 0:
            piece = json.loads(frames.since(0, len(rows)))
            rows, solutions = rows + piece["rows"], solutions + piece["solutions"]
    whole = json.loads(EncodedFrames(run.history).since())
    assert (rows, solutions) == (whole["rows"], whole["solutions"])
    assert json.loads(frames.since()) == whole
    assert sum(solutions[-1]["lengths"]) == run.history.last.best.cost


@pytest.mark.parametrize("algorithm", ["dsraco", "mmas", "dsraco-plus"])
def test_a_frame_has_its_steps_figures(algorithm):
    run = Recording(SMALL.with_exact_distances(), Params(algorithm=algorithm, iterations=5))
    sent = json.loads(EncodedFrames(run.history).since())
    for row, step in zip(sent["rows"], run.steps, strict=True):
        frame = dict(zip(sent["names"], row, strict=True))
        assert (frame["iteration"], frame["sr"], frame["best"]) == (
            step.iteration,
            step.sr,
            step.best.cost,
        )
        assert frame["mean"] == pytest.approx(step.mean)
        upper = pytest.approx(step.trail_limits[1], rel=0.01) if step.trail_limits else None
        assert frame["upper"] == upper


def test_after_a_thinning_all_frames_come_again():
    run = Recording(SMALL, Params(iterations=60, ants=5))
    history = History(SMALL, run.history.params)
    history.capacity, frames = 40, EncodedFrames(history)
    for step in run.steps:
        history.add(step)
        frames.since()
    sent = json.loads(frames.since(0, 30))
    assert (sent["thinnings"], sent["first"]) == (1, 0)
    assert [row[0] for row in sent["rows"]] == [step.iteration for step in history.steps]
