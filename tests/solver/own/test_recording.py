"""The past of a user's algorithm: kept within a bound, and never made up."""

import json
from collections import deque

import numpy as np
import pytest

from dsraco import InputError, Iteration, Params, register, solve
from dsraco.charts import details
from dsraco.charts.animation import animation_html
from dsraco.charts.ants import ants_of
from dsraco.experiments.formats.runfile import read_run_file, run_file
from dsraco.experiments.plan import Setting
from dsraco.problem.generator import generate_tsp
from dsraco.solver.replay import recording
from dsraco.solver.replay.history import History
from dsraco.solver.run import steps_of
from dsraco.solver.runtime.clock import Clock

pytestmark = pytest.mark.usefixtures("registry")
CITIES = generate_tsp(10)


def counting(instance, rng, ants=3, with_tau=True, scale=1.0):
    """τ[0, 1] is the number of the iteration. It changes its arrays in place."""
    tau, tours = np.full((10, 10), 0.5), np.tile(np.arange(10), (ants, 1))
    for iteration in range(1, 10**6):
        tau[0, 1] = tau[1, 0] = iteration
        tours[:] = np.roll(tours, 1, axis=1)
        yield Iteration(tours, tau=tau if with_tau else None)


def recorded(**values):
    register("mine", search=counting)
    history = History(CITIES, params := Params(algorithm="mine", **values))
    deque(steps_of(CITIES, params, observe=history.record), 0)
    history.close()
    return history


def test_ten_thousand_iterations_stay_within_the_bound_and_show_only_what_was_there(monkeypatch):
    monkeypatch.setattr(recording, "TAU_BYTES", 200_000)
    monkeypatch.setattr(recording, "WALK_BYTES", 200_000)
    history = recorded(iterations=10_000)
    assert 150_000 < history.recording.size() <= 400_000
    for iteration in (1, 2, 30, 777, 4096, 9999, 10_000):
        shown = details.pheromone(history, iteration, False, Clock())
        assert iteration - 256 < shown["strongest"] == shown["iteration"] <= iteration
        assert shown["iteration"] == iteration or iteration in (777, 9999)
    for iteration in (1, 30, 4096, 10_000):
        ants = ants_of(history, iteration, Clock())["ants"]
        assert [ant["walk"][0] for ant in ants] == [-iteration % 10] * 3
    assert "too long" in ants_of(history, 777, Clock())["missing"]
    terms = details.leg(history, history.step_at(4096), 0, 1, Clock())["terms"]
    assert [term["numbers"] for term in terms] == [(4095,), (), (4096,)]


def test_without_tau_the_ants_walk_and_no_pheromone_is_shown():
    history = recorded(iterations=3, own={"with_tau": False})
    assert "gave no pheromone" in details.pheromone(history, 3, True, Clock())["missing"]
    ants = ants_of(history, 2, Clock())
    assert (len(ants["ants"]), ants["trails"]) == (3, [])
    assert history.last.branching is None


def test_a_run_file_plays_with_or_without_the_code_and_so_does_an_animation(registry):
    history = recorded(iterations=6, ants=60, own={"scale": 2.5})
    data, ants = run_file(history), ants_of(history, 4, Clock())
    assert b"Your 60 ants (50 shown)" in animation_html([Setting("", history.params)], [history])
    assert read_run_file(data).params == history.params
    del registry["mine"]
    opened = read_run_file(run_file(read_run_file(data)))
    assert ants_of(opened, 4, Clock()) == ants
    assert (opened.params.entry.label, opened.params.value("own.scale")) == ("mine", 2.5)
    with pytest.raises(InputError, match="holds no code"):
        solve(CITIES, opened.params)


@pytest.mark.parametrize(
    "damage",
    [
        {"walks": [[1, 3, [[0, [0, 77, 0]]]]]},
        {"tau": [[1, "AAAA"]]},
        {"walks": None},
        {"tau": [[1]]},
    ],
)
def test_a_damaged_recording_is_refused(damage):
    content = json.loads(run_file(recorded(iterations=2)))
    content["recording"] |= damage
    with pytest.raises(InputError, match=r"recording .* is damaged"):
        read_run_file(json.dumps(content).encode())
