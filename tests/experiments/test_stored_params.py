import json
from dataclasses import dataclass

import pytest

from dsraco import Params
from dsraco.experiments import stored_params
from dsraco.experiments.links import read_link
from dsraco.experiments.outcome import perform
from dsraco.experiments.plan import Task, run_key
from dsraco.experiments.store import Store
from dsraco.experiments.stored_params import every_value, read_stored, values_to_store
from dsraco.solver.params import ALGORITHMS, NAMES
from tests.instances import LINE


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("values", [{}, {"time_limit": 2}, {"rho": 0.3, "reduction": False}])
def test_stored_values_give_the_same_run(algorithm, values):
    params = Params(algorithm=algorithm, **values)
    assert every_value(read_stored(values_to_store(params))) == every_value(params)
    assert every_value(read_stored(every_value(params))) == every_value(params)


def test_a_later_default_alters_no_link_and_no_key(monkeypatch):
    @dataclass(frozen=True, kw_only=True)
    class Later(Params):
        rho: float = 0.5

    monkeypatch.setattr(stored_params, "Params", Later)
    assert read_link({"v": "1", "seed": "2"}).settings[0].rho == 0.1
    assert values_to_store(Later()) == {"rho": 0.5}
    assert run_key("x", Later()) != run_key("x", Params()) == run_key("x", Later(rho=0.1))


def test_a_default_that_is_spelt_out_is_the_same_run():
    assert run_key("x", Params()) == run_key("x", Params(iterations=1500, swap=True))


def test_a_result_records_every_parameter(tmp_path):
    Store(tmp_path / "r.jsonl").add(perform(Task(LINE, "", Params(iterations=1))))
    line = json.loads((tmp_path / "r.jsonl").read_bytes().splitlines()[1])
    assert tuple(line["params"]) == NAMES
