from dsraco import Params
from dsraco.solver.replay.history import History
from dsraco.solver.run import Run, data_for, steps_of


class Recording:
    """A finished run with its history, and a copy of the live pheromone after each iteration."""

    def __init__(self, instance, params):
        self.history, self.tau = History(instance, params), {}
        self.steps = list(steps_of(instance, params, observe=self.observe))
        self.history.close()

    def observe(self, run, step):
        self.tau[step.iteration] = run.pheromone.tau.copy()
        self.history.record(run, step)


def new_run(instance, **values):
    params = Params(**values)
    return Run(data_for(instance, params), params)
