"""The form that the reader of every layout gives, and the way from there to an Instance."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.distances import Floats
from dsraco.problem.instance import Instance, NodeError
from dsraco.problem.io import unsupported
from dsraco.problem.io.answers import Answers, Preview, Question, Unclear
from dsraco.problem.io.depot import Nodes, find_depot
from dsraco.problem.validation import check_size, positive_number

IDLE_SERVICE_NOTE = "Service times have no effect, since there is no route-length limit."


@dataclass
class Draft:
    """What a file says, with its nodes in the file's order."""

    nodes: Nodes
    metric: str
    matrix: Floats | None = None
    name: str = ""
    says_tsp: bool = False  # whether the file itself says that it is a TSP
    capacity: float | None = None
    vehicles: int | None = None
    max_length: float | None = None
    service_times: set[float] = field(default_factory=set)  # the different ones of customers
    constraints: list[tuple[str, str]] = field(default_factory=list)  # unsupported: where, what
    question: Question | None = None  # about the columns, if they are only a guess
    notes: list[str] = field(default_factory=list)
    preview: Preview = field(default_factory=Preview)

    def set_capacities(self, capacities: Iterable[float], place: str) -> None:
        """From a list with one for each vehicle or row. If they differ, the largest is kept."""
        different = {each for each in capacities if each and not math.isnan(each)}
        if len(different) > 1:
            self.constraints.append((place, unsupported.MIXED_FLEET))
        if different:
            self.capacity = positive_number(max(different), f"{place}: the capacity")


def instance_of(draft: Draft, answers: Answers, name: str) -> Instance:
    """Raises Unclear with all that is still open, so that the user is asked only once."""
    questions = {"columns": draft.question} if draft.question else {}
    capacity = _capacity(draft, answers, questions)
    max_length, service_time = _route_limit(draft, answers)
    depot = find_depot(draft.nodes, answers.depot, draft.metric)
    draft.preview.depot = depot.guess
    if depot.question:
        questions["depot"] = depot.question
    if constraints := draft.constraints + depot.constraints:
        if not answers.ignore_constraints:
            questions = {"ignore_constraints": unsupported.refusal(constraints)} | questions
        draft.notes.append(unsupported.note(constraints))
    if questions:
        raise Unclear(questions, draft.preview)

    nodes, order = depot.nodes, depot.order
    check_size(len(order) - 1)
    demands = np.zeros(len(order)) if nodes.demands is None else nodes.demands[order]
    if blank := np.flatnonzero(np.isnan(demands)).tolist():
        raise InputError(f"{nodes.places[order[blank[0]]]}: the demand is missing.")
    in_order = draft.matrix is None or order == list(range(len(draft.matrix)))
    exact = answers.exact and draft.metric in ("EUC_2D", "CEIL_2D", "FLOOR_2D")
    try:
        instance = Instance(
            name=draft.name or name,
            capacity=capacity,
            demands=demands,
            coords=None if nodes.coords is None else nodes.coords[order],
            metric="EXACT_2D" if exact else draft.metric,
            matrix=draft.matrix if in_order else np.asarray(draft.matrix)[np.ix_(order, order)],
            labels=tuple(nodes.labels[k] for k in order) if nodes.labels else None,
            vehicles=None if nodes.demands is None else draft.vehicles,
            notes=(*draft.notes, *depot.notes, *_fleet_notes(draft, demands, capacity)),
            max_length=max_length,
            service_time=service_time,
        )
    except NodeError as error:
        raise InputError(f"{nodes.places[order[error.node]]}: {error}") from None
    return instance.with_exact_distances() if answers.exact else instance


def _capacity(draft: Draft, answers: Answers, questions: dict[str, Question]) -> float:
    capacity = draft.capacity if answers.capacity is None else answers.capacity
    if draft.nodes.demands is None:
        if not draft.says_tsp:
            draft.notes.insert(0, "There are no demands, so it is a travelling salesman problem.")
        is_refused = draft.constraints and not answers.ignore_constraints  # that is said first
        if capacity is not None and draft.preview.columns is None and not is_refused:
            raise InputError(
                "The file has no demands, so it is a TSP. Leave the capacity out, or add demands."
            )
        if capacity is not None and draft.preview.columns is not None:
            doubt = "There is a capacity but no demand column. A TSP has neither."
            questions.setdefault(
                "columns", Question(doubt, "Name one with --columns demand=TITLE.")
            )
        return math.inf
    if capacity is None:
        doubt = "The file does not state the vehicle capacity."
        questions["capacity"] = Question(doubt, "Give it with --capacity Q.")
        return math.nan
    return positive_number(capacity, "The capacity")


def _route_limit(draft: Draft, answers: Answers) -> tuple[float | None, float]:
    """The limit and the service time. Service times that differ only matter under a limit."""
    limit = draft.max_length if answers.max_length is None else answers.max_length
    limit = None if limit == math.inf else limit
    times = draft.service_times if answers.service_time is None else {answers.service_time}
    if limit is None and any(times):
        draft.notes.append(IDLE_SERVICE_NOTE)
    elif len(times) > 1:
        draft.constraints.append(("Service times", unsupported.MIXED_SERVICE))
    return limit, next(iter(times)) if len(times) == 1 else 0.0


def _fleet_notes(draft: Draft, demands: Floats, capacity: float) -> list[str]:
    needed = np.ceil(demands.sum() / (capacity * (1 + 1e-12)))
    if draft.vehicles is None or draft.vehicles >= needed:
        return []
    return [
        f"The file's fleet of {draft.vehicles} is too small for the total demand, which needs "
        f"at least {needed:.0f} vehicles, so it cannot serve as the fleet limit."
    ]
