"""Which of a file's places is the depot: by the user's word, a mark, its name or its demand."""

import re
from numbers import Real

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.io import unsupported
from dsraco.problem.io.answers import Depot, Question
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.numerals import read_pair
from dsraco.words import format_number, one_line, quoted

DEPOT_NAME = re.compile(
    r"d[eé]p[oôó]t|dep[oó]sito|warehouse|lager|entrep[oô]t|almac[eé]n|magazzino|distribution"
    r"|(?<![^\W_])(hub|dc|hq|base|origin)(?![^\W\d_])|^d[ _-]?\d+$"
    r"|склад|депо|仓库|倉庫|配送中心|창고",
    re.IGNORECASE,
)


def depot_first(draft: Draft, answer: Depot | None) -> list[int]:
    """The order of the nodes. Further depots are a constraint, and are left out."""
    depots = _found(draft) if answer is None else [_chosen(draft, answer)]
    if not depots:  # the draft has a question
        return []
    if draft.demands is not None:
        if draft.demands[depots[0]] > 0:
            demand = f"its demand of {format_number(draft.demands[depots[0]])} is left out"
            draft.notes.append(f"{draft.describe(depots[0])} is the depot, so {demand}.")
        draft.demands[depots[0]] = 0.0
    if draft.coords is not None and len(depots) > 1 and not np.ptp(draft.coords[depots], 0).any():
        draft.notes.append(f"{draft.places[depots[1]]} repeats the depot, and is left out.")
    elif len(depots) > 1:
        where = " and ".join(dict.fromkeys(draft.places[k] for k in depots[:2]))
        draft.constraints.append((where, unsupported.SEVERAL_DEPOTS))
    return [depots[0], *sorted(set(range(len(draft.places))) - set(depots))]


def _found(draft: Draft) -> list[int]:
    if draft.demands is None:
        return draft.depots[:1] or [0]
    idle = np.flatnonzero(np.nan_to_num(draft.demands) == 0).tolist()
    named = [k for k, label in enumerate(draft.labels or ()) if DEPOT_NAME.search(label[:200])]
    if draft.depots and draft.depots[0] not in idle:
        doubt = f"{draft.describe(draft.depots[0])} is the depot, but the depot has a demand."
        return _ask(draft, doubt, draft.depots)
    if draft.depots:
        return draft.depots
    if depots := sorted(set(named) & set(idle)):
        reason = "by its name" if depots[0] else ""
    elif len(idle) == 1:
        depots, reason = idle, "as the only place with no demand" if idle[0] else ""
    elif idle[:1] == [0]:
        depots, reason = [0], "as the first of several places with no demand"
    elif idle:
        return _ask(draft, "Several places have no demand.", idle)
    else:
        guesses = named or ([0] if draft.metric == "EXPLICIT" else [])
        return _ask(draft, "Every place has a demand.", guesses)
    if reason:
        draft.notes.append(f"{draft.describe(depots[0])} is taken as the depot, {reason}.")
    return depots


def _ask(draft: Draft, doubt: str, guesses: list[int]) -> list[int]:
    option = "Give its name or its number in the list with --depot"
    if draft.metric != "EXPLICIT":
        point = "LATITUDE,LONGITUDE" if draft.metric in ("GREAT_CIRCLE", "GEO") else "X,Y"
        option += f", or a point with --depot {point}"
    draft.questions["depot"] = Question(f"{doubt} Where is the depot?", f"{option}.")
    if guesses:
        draft.preview.depot = (draft.labels and draft.labels[guesses[0]]) or str(guesses[0] + 1)
    elif draft.coords is not None:
        middle = draft.coords.mean(axis=0)[:: -1 if draft.metric == "GREAT_CIRCLE" else 1]
        draft.preview.depot = ", ".join(map(format_number, middle.tolist()))
    return []


def _chosen(draft: Draft, answer: object) -> int:
    """A name comes before a number, since places may be named by numbers. A point comes last."""
    text = one_line(str(answer)) if not isinstance(answer, int) else ""
    labels = [one_line(label).casefold() for label in draft.labels or ()]
    if text and labels.count(text.casefold()) > 1:
        raise InputError(f"Several places are named {quoted(text)}. Give the depot's number.")
    if text and text.casefold() in labels:
        return labels.index(text.casefold())
    if type(answer) is int or (text.isascii() and text.isdigit() and len(text) < 10):
        node = (answer if isinstance(answer, int) else int(text)) - 1
        if not 0 <= node < len(draft.places):
            raise InputError(f"The depot's number must be from 1 to {len(draft.places):,}.")
        return node
    point = read_pair(answer)
    if isinstance(answer, tuple | list | np.ndarray) and len(answer) == 2:
        point = (answer[0], answer[1]) if all(isinstance(x, Real) for x in answer) else None
    if point is None:
        raise InputError(f"The depot {quoted(answer)} is not a place's name, a number or a point.")
    if draft.metric == "EXPLICIT":
        raise InputError("With a distance matrix, the depot must be one of its places.")
    return draft.node_at(point[::-1] if draft.metric == "GREAT_CIRCLE" else point)
