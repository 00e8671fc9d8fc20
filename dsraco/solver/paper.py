"""Algorithm 1 of the paper. With its three mechanisms off, it is the plain ACO baseline."""

from collections.abc import Iterator

from dsraco.solver.colony import Colony
from dsraco.solver.crew import Crew
from dsraco.solver.network import Network
from dsraco.solver.params import PAPER_ITERATIONS, Params
from dsraco.solver.record import Record
from dsraco.solver.reduction import space_reduction
from dsraco.solver.steps import Step
from dsraco.solver.trails import Trails


def search(network: Network, trails: Trails, params: Params, crew: Crew) -> Iterator[Step]:
    colony, record = Colony(network, params, crew), Record(network, params, crew)
    iterations = params.iterations or PAPER_ITERATIONS
    for iteration in range(1, iterations + 1):
        sr = space_reduction(colony.n, iteration / iterations, params)  # eq. 6
        generation = colony.generation(trails.scent(), iteration, sr)  # eq. 8, operators, elites
        trails.update(generation.elites, generation.laid)  # eq. 9
        record.keep_if_better(generation)
        yield record.step(iteration, sr, generation)
