"""The paper's ants, and the neighbours that the operators make from each: lines 7 to 14."""

from typing import NamedTuple

import numpy as np

from dsraco.solver.aco.batch import AntBatch, Rows, set_cost
from dsraco.solver.aco.choice_info import ChoiceInfo
from dsraco.solver.aco.construction import AntMemory, DecisionLog, build_tour, new_ant
from dsraco.solver.aco.operators import apply_operator
from dsraco.solver.aco.population import prefer_kept
from dsraco.solver.aco.split import (
    SplitLabels,
    greedy_split,
    new_split_labels,
    optimal_split,
    penalised_cost,
)
from dsraco.solver.aco.two_opt import Cycle, improve_ants, new_cycle
from dsraco.solver.problem_data import NODE, ProblemData
from dsraco.solver.runtime.jit import copy_into, inlined, kernel
from dsraco.solver.runtime.streams import key_stream


class BuildSettings(NamedTuple):
    """The parameters that building needs, in a form that kernels can read."""

    seed: int
    operators: np.ndarray  # (variants - 1,): the operator that makes each neighbour
    rounds: int
    optimal_split: bool
    free_first_choice: bool
    local_search: bool


class AntWorkspace(NamedTuple):
    """One thread's working memory."""

    ant: AntMemory
    cycle: Cycle
    labels: SplitLabels
    tours: np.ndarray  # (2, n): the tour that a round starts from, and a trial
    route_starts: np.ndarray  # (n,): the trial's


class IterationInput(NamedTuple):
    """What all the ants of an iteration read, and none changes."""

    data: ProblemData
    choice: ChoiceInfo
    population: AntBatch  # the solutions that the ants have kept; or empty
    settings: BuildSettings
    iteration: int
    sr: int


def new_workspace(data: ProblemData) -> AntWorkspace:
    n = len(data.demand) - 1
    tours, route_starts = np.zeros((2, n), NODE), np.zeros(n, np.bool_)
    return AntWorkspace(new_ant(n), new_cycle(n), new_split_labels(data), tours, route_starts)


@kernel
def build_ants(
    batch: AntBatch,
    rows: Rows,
    first_ant: int,
    workspace: AntWorkspace,
    inputs: IterationInput,
    log: DecisionLog | None,
) -> None:
    """Fill a range of rows. Row 0 of the batch is ant number `first_ant`."""
    data, settings, ant = inputs.data, inputs.settings, workspace.ant
    first_sr = len(data.demand) if settings.free_first_choice else inputs.sr
    for row in range(rows[0], rows[1]):
        key_stream(ant.stream, settings.seed, inputs.iteration, first_ant + row)
        tour, starts = batch.tours[row, 0], batch.route_starts[row, 0]
        cost = build_tour(ant, data, inputs.choice, inputs.sr, first_sr, tour, starts, log)
        if settings.optimal_split:
            cost = optimal_split(data, tour, starts, workspace.labels)
        set_cost(batch, row, data, cost)
        if settings.local_search:
            improve_ants(batch, (row, row + 1), workspace.cycle, data)
        if len(inputs.population.costs):
            prefer_kept(batch, row, inputs.population, first_ant + row)
        for variant in range(1, batch.costs.shape[1]):
            trial, starts = batch.tours[row, variant], batch.route_starts[row, variant]
            cost, penalised = _neighbour(tour, variant, trial, starts, workspace, data, settings)
            batch.costs[row, variant], batch.penalised_costs[row, variant] = cost, penalised
        if settings.rounds > 1:
            _more_rounds(batch, row, workspace, data, settings)


@inlined
def _neighbour(
    base: np.ndarray,
    variant: int,
    trial: np.ndarray,
    route_starts: np.ndarray,
    workspace: AntWorkspace,
    data: ProblemData,
    settings: BuildSettings,
) -> tuple[float, float]:
    """Line 13: apply a variant's operator to a copy of `base`. Returns both of its costs."""
    ant = workspace.ant
    copy_into(trial, base)  # `ant.candidates` is scratch memory below
    apply_operator(settings.operators[variant - 1], trial, ant.stream, ant.candidates)
    if settings.optimal_split:
        cost = optimal_split(data, trial, route_starts, workspace.labels)
    else:
        cost = greedy_split(data, trial, route_starts)
    return cost, penalised_cost(data, trial, route_starts, cost)


@kernel
def _more_rounds(
    batch: AntBatch, row: int, workspace: AntWorkspace, data: ProblemData, settings: BuildSettings
) -> None:
    """Apply every operator again to the row's best tour, and keep what is better."""
    base, trial, starts = workspace.tours[0], workspace.tours[1], workspace.route_starts
    scores, best = batch.penalised_costs[row], 0
    for variant in range(1, len(scores)):
        best = variant if scores[variant] < scores[best] else best
    for _ in range(settings.rounds - 1):
        copy_into(base, batch.tours[row, best])
        for variant in range(1, len(scores)):
            cost, penalised = _neighbour(base, variant, trial, starts, workspace, data, settings)
            if penalised < scores[variant]:
                batch.costs[row, variant], scores[variant] = cost, penalised
                copy_into(batch.tours[row, variant], trial)
                copy_into(batch.route_starts[row, variant], starts)
                best = variant if penalised < scores[best] else best
