from dsraco import iterate
from dsraco.solver.history import History


class Recording:
    """A finished run with its history, and a copy of the live pheromone after each iteration."""

    def __init__(self, instance, params):
        self.history, self.tau = History(instance, params), {}
        self.steps = list(iterate(instance, params, _observer=self))
        for step in self.steps:
            self.history.add(step)
        self.history.close()

    def take_turn(self):
        pass

    def see_trails(self, iteration, tau):
        self.tau[iteration] = tau.copy()
        self.history.see_trails(iteration, tau)
