"""Weights that come from another row, or another column, than the leg that the ant weighs."""

from collections.abc import Iterator

import numpy as np

from dsraco.diagnosis.decisions import Decisions, decisions_of, seen_pheromone
from dsraco.diagnosis.findings import CHOICE, Evidence, Finding, Series
from dsraco.diagnosis.logit import among, fit_terms, log_terms
from dsraco.diagnosis.observed import ObservedRun, spaced_out

_MOST_DECISIONS = 2500
_SURE = 8  # standard errors
_SMALLEST_POWER = 0.4


def wrong_row(run: ObservedRun) -> Finding | None:
    """Fit the right weights and some wrong ones together, and see which of them the ants follow."""
    assert run.instance
    decisions = decisions_of(run)
    decisions = among(decisions, ~np.isnan(decisions.tau))
    decisions = decisions.only(spaced_out(len(decisions), _MOST_DECISIONS))
    if not len(decisions):
        return None
    seen = seen_pheromone(run)
    lowest = {k: np.nanmin(tau, initial=1.0) for k, tau in seen.items()}
    stack = np.array([np.nan_to_num(tau, nan=lowest[k]) for k, tau in seen.items()])
    layers = np.searchsorted(list(seen), decisions.iteration)[:, None]
    right, found = log_terms(decisions.tau, decisions.distance), []
    for words, rows, columns in _alternatives(decisions, run.nodes):
        cells = rows[:, None] % run.nodes, columns
        wrong = log_terms(stack[(layers, *cells)], run.instance.distances[cells])
        fit = fit_terms(decisions, np.concatenate([right, wrong]))
        for k, name in enumerate(("pheromone", "distances")):
            power, error = fit.powers[2 + k], fit.errors[2 + k]
            if power > max(_SMALLEST_POWER, _SURE * error, 2 * fit.powers[k]):
                found.append((power / error, words, name, fit.powers[k], power))
    if not found:
        return None
    _, words, name, right_power, power = max(found)
    series = [Series("your ants", ["of the leg itself", words], [right_power, power], "bars")]
    return CHOICE.fault(
        f"Your ants follow the {name} {words}, with a power of {power:.1f}, and hardly those of "
        f"the leg that they weigh ({right_power:.1f}). Is each weight from [the city where the ant "
        "stands now][the candidate], and is the drawn candidate the one that it goes to?",
        Evidence(f"Which {name} the ants follow", "", "fitted power", series),
    )


def _alternatives(decisions: Decisions, nodes: int) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Each with its row for every decision, and its column for every candidate."""
    here, left, columns = decisions.here, decisions.left, np.arange(nodes)
    for words, rows in (
        ("from the ant's first city", decisions.start),
        ("from the city before", decisions.previous),
        ("in the row of the step's number", decisions.step),
        ("in the row of the step's number", decisions.step + 1),
        ("in the row of the ant's number", decisions.ant),
        ("in the first row", np.zeros_like(here)),
        ("in the last row", np.full_like(here, nodes - 1)),
        ("in the row above", here - 1),
        ("in the row below", here + 1),
    ):
        yield words, rows, columns
    places, in_order = np.cumsum(left, axis=1) - 1, np.argsort(~left, axis=1, kind="stable")
    yield "at the candidate's place in the list", here, places.clip(0)
    for words, shift in (("of the candidate before", -1), ("of the candidate after", 1)):
        neighbours = (places + shift) % left.sum(axis=1, keepdims=True)
        yield words, here, np.take_along_axis(in_order, neighbours, axis=1)
