import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dsraco import InputError, Params
from dsraco.charts import details
from dsraco.charts.frames import EncodedFrames
from dsraco.experiments.formats.runfile import looks_like_run_file, read_run_file, run_file
from dsraco.solver.runtime.clock import Clock
from tests.instances import BUILT_IN_NAMES, LINE, SMALL
from tests.solver.recording import Recording


@pytest.mark.parametrize("algorithm", BUILT_IN_NAMES)
def test_a_run_file_opens_whole_with_its_pheromone(algorithm):
    run = Recording(SMALL, Params(algorithm=algorithm, iterations=40, beta=3))
    history = read_run_file(run_file(run.history))
    assert (history.instance, history.params) == (SMALL, run.history.params)
    assert list(history.steps) == run.steps
    history.restore_checkpoints(Clock())
    assert np.array_equal(history.run_at(37).pheromone.tau, run.tau[37])


@pytest.fixture(scope="module")
def stored():
    return run_file(Recording(LINE, Params(iterations=2, elites=1)).history)


def test_a_run_file_may_be_saved_again_as_utf_16(stored):
    data = stored.decode().encode("utf-16")
    assert looks_like_run_file(data)
    assert len(read_run_file(data).steps) == 2


def test_faults_are_named(stored):
    for data, cause in [
        (stored[:-9], "cut off"),
        (stored.replace(b'"version":1', b'"version":2'), "update DSRACO"),
        (stored.replace(b'"cost":20.0', b'"cost":19.0'), "Entry 1.*cost does not match"),
        (stored.replace(b'"iteration":2', b'"iteration":1'), "Entry 2.*out of order"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_run_file(data)


@settings(max_examples=400)
@given(st.data(), st.sampled_from([None, -1, 0, 3, 70_000, 1e400, 0.5, True, "x", [], {}, [[0]]]))
def test_a_changed_run_file_plays_or_is_refused(stored, data, junk):
    content = json.loads(stored)
    parent, key = content, data.draw(st.sampled_from(["history", "history", *content]))
    while parent[key] and isinstance(parent[key], list | dict) and data.draw(st.integers(0, 9)):
        parent = parent[key]
        key = data.draw(
            st.sampled_from(list(parent if isinstance(parent, dict) else range(len(parent))))
        )
    parent[key] = junk
    try:
        history = read_run_file(json.dumps(content).encode())
    except InputError:
        return
    frames = json.loads(EncodedFrames(history).since())
    shown = [frames, details.ant(history, history.steps[-1], None, Clock())]
    assert json.dumps(shown, allow_nan=False)
