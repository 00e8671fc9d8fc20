"""Constraints of richer routing problems. Solving without them would mislead, so we refuse."""

import re

from dsraco.errors import InputError

TIME_WINDOWS = "time windows"
ROUTE_LIMIT = "a route-length limit"
SEVERAL_DEPOTS = "several depots"
PICKUPS = "pickups"
MIXED_FLEET = "vehicles of different capacities"

# Searched for in keywords, problem types and column headers, in lower case with no separators.
_SIGNS = {
    TIME_WINDOWS: r"timewindow|zeitfenster|vrptw|pdptw|tsptw|^(ready|due|release)(time|date|$)"
    r"|^(earliest|latest|deadline)|^(tw|window)(start|end|open|close|early|late|from|to|$)"
    r"|^(open|opening|close|closing|start|end)(time|hours)|^(opens?|closes?)$|^deliverywindow",
    ROUTE_LIMIT: r"max(imum)?(route|tour)?(distance|duration|length|time)"
    r"|(distance|duration|length)limit|^route(length|duration|limit)",
    SEVERAL_DEPOTS: r"mdvrp|multidepot|vehiclesdepot",
    PICKUPS: r"pickup|backhaul|vrpb|vrp[sm]?pd|pdp|abholung",
    MIXED_FLEET: r"capacitysection|capacities|hf?vrp",
    "open routes": r"^ovrp",
    "optional customers": r"^prize|pcvrp",
}


def feature_named(word: str) -> str | None:
    """The unsupported feature that a keyword or header stands for, if any."""
    plain = re.sub("[^a-z]", "", word[:200].lower())
    return next((feature for feature, sign in _SIGNS.items() if re.search(sign, plain)), None)


def refusal(place: str, feature: str) -> InputError:
    return InputError(
        f"{place}: this problem has {feature}, which DSRACO does not support. It solves the "
        "plain capacitated problem, with one depot, deliveries only and equal vehicles."
    )
