from dataclasses import replace

import pytest

from dsraco import Params, solve
from dsraco.solver.aco.rules.base import UpdateRule
from dsraco.solver.algorithms import BUILT_IN
from dsraco.solver.parameters import NAMES
from dsraco.solver.pheromone import Deposit
from tests.instances import BUILT_IN_NAMES, SMALL
from tests.solver.recording import Recording


@pytest.mark.parametrize("algorithm", BUILT_IN, ids=BUILT_IN_NAMES)
def test_an_entry_names_only_declared_parameters(algorithm):
    assert algorithm.parameters | algorithm.defaults.keys() <= set(NAMES)
    assert algorithm.baseline in BUILT_IN_NAMES


class EveryThird(UpdateRule):
    """A rule with state of its own: the best so far deposits in every third iteration."""

    calls = 0

    def update(self, pheromone, result, best, iteration):
        self.calls += 1
        pheromone.evaporate(self.params.rho)
        if self.calls % 3 == 0:
            pheromone.deposit("Q/L", [Deposit("the best", best.elite, 500)])


def test_a_new_rule_needs_only_a_class_and_an_entry_and_checkpoints_hold_its_state(registry):
    defaults = {**registry["aco"].defaults, "rho": 0.3}
    registry["third"] = replace(registry["aco"], name="third", update=EveryThird, defaults=defaults)
    params = Params(algorithm="third", iterations=70)
    assert (params.rho, Params(algorithm="third", rho=0.1).rho) == (0.3, 0.1)
    assert params.changed(algorithm="aco").rho == 0.1
    run = Recording(SMALL, params)
    assert run.steps[-1].best.routes == solve(SMALL, params).routes
    for iteration in (69, 33, 34, 2):
        assert (run.history.run_at(iteration).pheromone.tau == run.tau[iteration]).all()
