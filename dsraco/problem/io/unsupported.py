"""Constraints of richer routing problems. Solving without them would mislead, so we ask first."""

import re
from collections.abc import Sequence

from dsraco.problem.io.answers import Question

TIME_WINDOWS = "time windows"
SEVERAL_DEPOTS = "several depots"
PICKUPS = "pickups"
MIXED = {
    "capacity": "vehicles of different capacities",
    "service_time": "service times that differ",
    "max_length": "a second limit on routes",
}

# Searched for in keywords, problem types and column headers, in lower case with no separators.
_EDGE = "(start|end|begin|open|close|early|late|from|to|until|min|max|lower|upper|after|before)"
_SIGNS = {
    TIME_WINDOWS: r"timewindow|zeitfenster|ventana|fenetre"
    r"|时间窗|最早|最晚|jambuka|jamtutup|^mintime$|временноеокно|vrptw|pdptw|tsptw"
    r"|^(ready|due|release)(time|date|at|by|$)|^(earliest|latest|deadline)|window|timeslot"
    rf"|^tw({_EDGE}|$)|^(available|availability|avail|open|time|deliver|delivery|visit|slot"
    rf"|service|arrive|arrival|not){_EDGE}(time|$)|^(open|opening|close|closing|start|end|from|to"
    r"|early|late|business)(time|hour)|^(opens?|closes?)(at)?$",
    SEVERAL_DEPOTS: r"mdvrp|multidepot|vehiclesdepot",
    PICKUPS: r"pickup|backhaul|vrpb|vrp[sm]?pd|pdp|abholung",
    MIXED["capacity"]: r"capacitysection|hf?vrp",
    "fixed edges": r"^fixededges",
    "open routes": r"^ovrp",
    "optional customers": r"^prize|pcvrp",
}
_ROUTE_LIMIT = re.compile(
    r"max(imum)?(route|tour|travel)?(distance|duration|length|time)"
    r"|(distance|duration|length)limit|^route(length|duration|limit)"
)


def feature_named(word: str) -> str | None:
    """The unsupported feature that a keyword or header stands for, if any."""
    plain = _letters(word)
    return next((feature for feature, sign in _SIGNS.items() if re.search(sign, plain)), None)


def names_route_limit(word: str) -> bool:
    return bool(_ROUTE_LIMIT.search(_letters(word)))


def refusal_and_note(constraints: Sequence[tuple[str, str]]) -> tuple[Question, str]:
    """The note is for a user who goes on all the same."""
    places, features = (list(dict.fromkeys(each)) for each in zip(*constraints, strict=True))
    fact = f"{', '.join(places[:4])}: this problem has {' and '.join(features)}"
    doubt = f"{fact}, which DSRACO does not support. Routes that ignore this may be useless."
    option = "To go on without it, pass --ignore-constraints."
    return Question(doubt, option), f"{fact}. The solver ignores this."


def _letters(word: str) -> str:
    return re.sub(r"[\W\d_]", "", re.sub(r"[(\[].*", "", word[:200].lower()) or word[:200])
