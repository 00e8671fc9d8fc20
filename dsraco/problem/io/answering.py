"""From a draft and the user's answers to an Instance, or to the questions that are left."""

import math

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.instance import Instance, NodeError
from dsraco.problem.io import unsupported
from dsraco.problem.io.answers import Answers, Question, Unclear
from dsraco.problem.io.depot import depot_first
from dsraco.problem.io.draft import Draft
from dsraco.problem.validation import check_size, positive_number
from dsraco.words import listed, quoted

IDLE_SERVICE_NOTE = "Service times have no effect, since there is no route-length limit."


def instance_of(draft: Draft, answers: Answers, name: str) -> Instance:
    """Raises Unclear with all that is still open, so that the user is asked only once."""
    names = [name for choice in draft.preview.choices for name in choice]
    if unknown := [name for name in answers.readings if name not in names]:
        known = f"Its readings are: {listed(names)}." if names else "It has only one reading."
        raise InputError(f"The file cannot be read as {quoted(unknown[0])}. {known}")
    capacity = _capacity(draft, answers)
    max_length, service_time = _route_limit(draft, answers)
    order = depot_first(draft, answers.depot)
    if draft.constraints:
        refusal, note = unsupported.refusal_and_note(draft.constraints)
        draft.notes.append(note)
        if not answers.ignore_constraints:
            draft.questions = {"ignore_constraints": refusal} | draft.questions
    if draft.questions:
        raise Unclear(draft.questions, draft.preview)

    check_size(len(order) - 1)
    demands = np.zeros(len(order)) if draft.demands is None else draft.demands[order]
    if blank := np.flatnonzero(np.isnan(demands)).tolist():
        raise InputError(f"{draft.places[order[blank[0]]]}: the demand is missing.")
    needed = np.ceil(demands.sum() / (capacity * (1 + 1e-12)))
    if draft.vehicles is not None and draft.vehicles < needed:
        fault = f"is too small as a limit: the total demand needs at least {needed:.0f} vehicles"
        draft.notes.append(f"The file's fleet of {draft.vehicles} {fault}.")
    in_order = draft.matrix is None or order == list(range(len(draft.matrix)))
    exact = answers.exact and draft.metric in ("EUC_2D", "CEIL_2D", "FLOOR_2D")
    try:
        instance = Instance(
            name=draft.name or name,
            capacity=capacity,
            demands=demands,
            coords=None if draft.coords is None else draft.coords[order],
            metric="EXACT_2D" if exact else draft.metric,
            matrix=draft.matrix if in_order else np.asarray(draft.matrix)[np.ix_(order, order)],
            labels=tuple(draft.labels[k] for k in order) if draft.labels else None,
            vehicles=None if draft.demands is None else draft.vehicles,
            notes=tuple(draft.notes),
            max_length=max_length,
            service_time=service_time,
        )
    except NodeError as error:
        raise InputError(f"{draft.places[order[error.node]]}: {error}") from None
    return instance.with_exact_distances() if answers.exact else instance


def _capacity(draft: Draft, answers: Answers) -> float:
    capacity = draft.capacity if answers.capacity is None else answers.capacity
    if draft.demands is not None and capacity is None:
        doubt = "The file does not state the vehicle capacity."
        draft.questions["capacity"] = Question(doubt, "Give it with --capacity Q.")
        return math.nan
    if draft.demands is not None:
        return positive_number(capacity, "The capacity")
    if not draft.says_tsp:
        draft.notes.insert(0, "There are no demands, so it is a travelling salesman problem.")
    is_asked_anyway = draft.questions or (draft.constraints and not answers.ignore_constraints)
    if capacity is not None and draft.preview.columns is not None:
        doubt = "There is a capacity but no demand column. A TSP has neither."
        question = Question(doubt, "Name one with --columns demand=TITLE.")
        draft.questions.setdefault("columns", question)
    elif capacity is not None and not is_asked_anyway:
        raise InputError("The file has no demands, so it is a TSP. Leave the capacity out.")
    return math.inf


def _route_limit(draft: Draft, answers: Answers) -> tuple[float | None, float]:
    """The limit and the service time. Service times that differ only matter under a limit."""
    limit = draft.max_length if answers.max_length is None else answers.max_length
    limit = None if limit == math.inf else limit
    times = draft.service_times if answers.service_time is None else {answers.service_time}
    if limit is None and any(times):
        draft.notes.append(IDLE_SERVICE_NOTE)
    elif len(times) > 1:
        draft.constraints.append(("Service times", unsupported.MIXED["service_time"]))
    return limit, next(iter(times)) if len(times) == 1 else 0.0
