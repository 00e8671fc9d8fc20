"""Two more algorithms for the tests' server: a rule that fails, and DSRACO with a rest."""

import time
from dataclasses import replace

import dsraco
from dsraco.solver.aco.paper_colony import PaperColony
from dsraco.solver.algorithms import ALGORITHMS


def broken(tau, colony):
    tau[99, 99] = 1


class RestingColony(PaperColony):
    """With this, an endless run leaves the cores to the other tests."""

    def build(self, iteration, sr):
        time.sleep(0.004)
        return super().build(iteration, sr)


PAPER = ALGORITHMS["dsraco"]
ALGORITHMS["slow"] = replace(PAPER, name="slow", label="slow", search=RestingColony, base=PAPER)
dsraco.register("broken", base="aco", update=broken)
