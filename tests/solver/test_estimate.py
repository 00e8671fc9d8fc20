"""Time estimates learn from the runs that the machine has done. No test here reads a clock."""

import shutil
from dataclasses import replace

import pytest

from dsraco import Params, iterate, read_instance
from dsraco.paths import cache_folder
from dsraco.solver.estimate import estimated_seconds, note_speed
from tests.instances import SMALL

PARAMS = Params(iterations=3000)


def ran(params, seconds, iteration=None):
    step = next(iterate(SMALL, Params(iterations=2, ants=1)))
    note_speed(
        SMALL, params, replace(step, iteration=iteration or params.iterations, seconds=seconds)
    )


@pytest.mark.parametrize("slowness", [0.2, 3, 10])
def test_one_run_corrects_the_estimate_of_its_like_and_of_others(slowness):
    larger, classic = read_instance("Ours-A-n80-k10"), Params(algorithm="mmas")
    cases = (SMALL, PARAMS), (SMALL, PARAMS.changed(iterations=6000)), (larger, classic)
    before = [estimated_seconds(*case) for case in cases]
    ran(PARAMS, slowness * before[0])
    after = [estimated_seconds(*case) for case in cases]
    assert after == pytest.approx([slowness * each for each in before], rel=0.25)


def test_estimates_follow_a_machine_that_has_become_slower():
    for seconds in [1] * 20 + [3] * 10:
        ran(PARAMS, seconds)
    assert estimated_seconds(SMALL, PARAMS) == pytest.approx(3, rel=0.1)


def test_a_run_that_was_cut_short_teaches_nothing():
    before = estimated_seconds(SMALL, PARAMS)
    ran(PARAMS.changed(time_limit=99), 99, iteration=5)
    assert estimated_seconds(SMALL, PARAMS) == before


def test_a_real_run_is_kept_for_the_next_start(monkeypatch, tmp_path):
    first = estimated_seconds(SMALL, PARAMS)
    list(iterate(SMALL, Params(iterations=20)))
    learnt = estimated_seconds(SMALL, PARAMS)
    monkeypatch.setenv("DSRACO_CACHE", str(shutil.copytree(cache_folder(), tmp_path / "copy")))
    assert estimated_seconds(SMALL, PARAMS) == learnt != first


@pytest.mark.parametrize("content", ['{"all": [1', "[]", '{"all": [0, NaN]}', '{"all": "ab"}'])
def test_damaged_speeds_count_as_none(content, monkeypatch, tmp_path):
    first = estimated_seconds(SMALL, PARAMS)
    (tmp_path / "speed-v1.json").write_text(content, encoding="utf-8")
    monkeypatch.setenv("DSRACO_CACHE", str(tmp_path))
    assert estimated_seconds(SMALL, PARAMS) == first
