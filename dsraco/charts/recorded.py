"""The ants and the pheromone update of a run whose past is recorded; see ants.py for the others.

Only the tours and τ after each iteration are known. So a leg fades if its τ fell, and grows if it
rose.
"""

from typing import Any

import numpy as np

from dsraco.charts.legs import strongest_legs
from dsraco.problem.solution import leg_lengths
from dsraco.solver.replay.history import History
from dsraco.solver.replay.recording import RunRecording
from dsraco.solver.replay.update_record import UpdateTerm
from dsraco.solver.steps import WALK, Step
from dsraco.words import plural

TOO_LONG = "This run is too long or too large to keep the pheromone of every iteration."


def no_tau_reason(history: History, recording: RunRecording) -> str:
    label = history.params.entry.label
    return TOO_LONG if recording.tau.size else f"{label} gave no pheromone: it has no tau."


def ants(history: History, recording: RunRecording, step: Step) -> dict[str, Any]:
    if not (walks := recording.walks.get(step.iteration)):
        return {"missing": "This run is too long to keep the ants of every iteration."}
    shown = []
    for number, packed in walks.by_ant.items():
        walk = np.frombuffer(packed, WALK).tolist()
        cost = leg_lengths(history.instance, walk).sum()
        shown.append({"number": number, "walk": walk, "cost": cost, "candidates": []})
    best, who = step.elites[0], plural(walks.ants, "ant")
    who += f" ({len(shown)} shown)" if len(shown) < walks.ants else ""
    alike = f": their tours are {1 - step.diversity:.0%} alike" if walks.ants > 1 else ""
    trails, fade, lay = _update(history, recording, step.iteration)
    return {
        "ants": shown,
        "chosen": [{"name": f"ant {best.ant + 1}", "walk": best.nodes.tolist(), "cost": best.cost}],
        "retrace": False,
        "trails": trails,
        "everywhere": False,
        "captions": {
            "walk": f"Your {who}{alike}.",
            "choose": f"The shortest of the {walks.ants:,} has length {round(best.cost, 2):,.10g}.",
            "fade": fade,
            "lay": lay,
        },
    }


def _update(
    history: History, recording: RunRecording, iteration: int
) -> tuple[list[tuple[float, ...]], str, str]:
    """The trails, and the captions of their two phases."""
    before, after = recording.tau.get(iteration - 1), recording.tau.get(iteration)
    if after is None:
        reason = no_tau_reason(history, recording)
        return [], reason, reason
    if before is None:
        flat = np.full_like(after, after.min())
        trails = strongest_legs(history.instance, flat, flat, after)
        return trails, "The pheromone before this update is not known.", "The pheromone after it."
    legs = ~np.eye(len(after), dtype=bool)
    fell, rose = np.mean((after < before)[legs]), np.mean((after > before)[legs])
    trails = strongest_legs(history.instance, before, np.minimum(before, after), after)
    return trails, f"Your update lowers τ on {fell:.0%} of the legs.", f"It raises τ on {rose:.0%}."


def leg(history: History, recording: RunRecording, step: Step, i: int, j: int) -> dict[str, Any]:
    before, after = recording.tau.get(step.iteration - 1), recording.tau.get(step.iteration)
    if after is None:
        return {"missing": no_tau_reason(history, recording)}
    terms = []
    if before is not None:
        terms.append(UpdateTerm(f"τ after {step.iteration - 1:,}", "{}", (before.item(i, j),)))
    walks = recording.walks.get(step.iteration)
    if walks and len(walks.by_ant) == walks.ants:
        nodes = [np.frombuffer(packed, WALK) for packed in walks.by_ant.values()]
        there, back = (
            sum(int(((walk[:-1] == a) & (walk[1:] == b)).sum()) for walk in nodes)
            for a, b in ((i, j), (j, i))
        )
        terms.append(
            UpdateTerm("Your ants", f"{there} drove it this way, and {back} the other", ())
        )
    terms.append(UpdateTerm(f"τ after {step.iteration:,}", "{}", (after.item(i, j),)))
    return {"from": i, "to": j, "terms": [term._asdict() for term in terms]}
