"""The main loop of DSRACO+: the paper's frame around an annealed ruin-and-recreate search."""

from collections.abc import Iterator
from functools import partial
from itertools import count

from dsraco.solver.crew import Crew
from dsraco.solver.network import Network
from dsraco.solver.params import Params
from dsraco.solver.plus.annealer import Annealer
from dsraco.solver.plus.archive import Archive
from dsraco.solver.plus.budget import Budget
from dsraco.solver.plus.chain import World
from dsraco.solver.plus.tuning import TUNING, Tuning
from dsraco.solver.record import Record
from dsraco.solver.reduction import space_reduction
from dsraco.solver.steps import Step
from dsraco.solver.trails import Trails


def search(
    network: Network, trails: Trails, params: Params, crew: Crew, tuning: Tuning = TUNING
) -> Iterator[Step]:
    n = len(network.demand) - 1
    world = world_of(network, trails, tuning)
    budget, record = Budget(n, params, crew), Record(network, params, crew)
    annealers = [Annealer(world, params, number) for number in range(budget.chains)]
    archive = Archive(network, tuning, params.elites)
    for iteration in count(1):
        sr = space_reduction(n, record.progress(iteration), params)  # eq. 6
        for left in budget.iteration():
            crew.run([partial(each.burst, budget.steps, left, sr) for each in annealers])  # eq. 8
            for annealer in annealers:
                archive.collect(annealer, budget.steps)
            archive.recombine()
        generation = archive.generation()
        trails.update(generation.elites)  # eq. 9
        record.keep_if_better(generation)
        yield record.step(iteration, sr, generation)


def world_of(network: Network, trails: Trails, tuning: Tuning) -> World:
    inward = network.distance if network.symmetric else network.distance.T.copy()
    inward.flags.writeable = False  # like the matrix itself, or numba would compile twice
    return World(network, inward, trails.scent(), tuning)
