import json
from dataclasses import replace

import pytest

from dsraco import Params
from dsraco.experiments.formats.links import read_link
from dsraco.experiments.formats.results import Store
from dsraco.experiments.formats.stored_params import read_stored, values_to_store
from dsraco.experiments.outcome import perform
from dsraco.experiments.plan import Task, run_key
from dsraco.solver.algorithms import ALGORITHMS
from dsraco.solver.parameters import NAMES, PerNode
from tests.instances import BUILT_IN_NAMES, LINE


@pytest.mark.parametrize("algorithm", BUILT_IN_NAMES)
@pytest.mark.parametrize("values", [{}, {"time_limit": 2}, {"rho": 0.3, "reduction": False}])
def test_stored_values_give_the_same_run(algorithm, values):
    params = Params(algorithm=algorithm, **values)
    assert read_stored(values_to_store(params)).every_value() == params.every_value()
    assert read_stored(params.every_value()).every_value() == params.every_value()


def test_a_later_default_alters_no_link_and_no_key(monkeypatch):
    key, old = run_key("x", Params(), "", 1, False), ALGORITHMS["dsraco"]
    later = {"rho": 0.5, "iterations": 99, "swap": False}
    monkeypatch.setitem(ALGORITHMS, "dsraco", replace(old, defaults={**old.defaults, **later}))
    (linked,) = read_link({"v": "1"}).settings
    assert (linked.rho, linked.iteration_limit, linked.uses("swap")) == (0.1, 1500, True)
    assert values_to_store(Params()) == later
    assert run_key("x", linked, "", 1, False) == key != run_key("x", Params(), "", 1, False)


def test_a_default_that_is_spelt_out_is_the_same_run():
    assert run_key("x", Params(), "", 1, False) == run_key(
        "x", Params(iterations=1500, swap=True), "", 1, False
    )


def test_a_result_records_every_parameter(tmp_path):
    Store(tmp_path / "r.jsonl").add(perform(Task(LINE, "", Params(iterations=1))))
    line = json.loads((tmp_path / "r.jsonl").read_bytes().splitlines()[1])
    assert list(line["params"]) == list(filter(Params().applies, NAMES))


def test_defaults_that_stored_files_cannot_spell_out_stay_as_they_are():
    """A change to one of these needs a new version of each stored format."""
    ants = [Params(algorithm=name).value("ants") for name in ("dsraco", "aco", "dsraco-plus")]
    assert ants == [PerNode(10), PerNode(10), None]
