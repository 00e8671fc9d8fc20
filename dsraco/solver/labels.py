"""How parameters and settings are named for people."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dsraco.solver.params import NAMES, SWITCHES, Params

ALGORITHM_NAMES = {"dsraco": "DSRACO", "aco": "ACO", "dsraco-plus": "DSRACO+"}


class Wording(NamedTuple):
    short: str
    label: str
    help: str


WORDING = {
    "algorithm": Wording(
        "algorithm",
        "Algorithm",
        "DSRACO is the paper's method and ACO its baseline. DSRACO+ is our own extension, "
        "which adds a modern neighbourhood search.",
    ),
    "ants": Wording(
        "ants", "Ants, PS", "Ants in each iteration. Empty: ten a node; DSRACO+ chooses its own."
    ),
    "iterations": Wording(
        "iterations", "Iterations, MI", "The length of the run. SR shrinks over this span."
    ),
    "alpha": Wording("α", "Pheromone, α", "How strongly ants follow trails; 0 ignores them."),
    "beta": Wording("β", "Nearness, β", "How strongly ants prefer near customers."),
    "rho": Wording("ρ", "Evaporation, ρ", "The share of pheromone that fades in each iteration."),
    "q": Wording("Q", "Deposit, Q", "A solution of length L lays Q / L on each of its legs."),
    "tau0": Wording("τ₀", "First trail, τ₀", "The pheromone on every leg at the start."),
    "elites": Wording("elites", "Elites, NE", "How many of an iteration's best lay pheromone."),
    "elitism": Wording("elitism", "Only elites deposit", "When off, the whole colony deposits."),
    "reduction": Wording(
        "reduction", "Space reduction", "Ants choose among the SR nearest customers only (eq. 6)."
    ),
    "sr_decay": Wording("SR decay", "SR decay", "How fast SR shrinks; the paper has 10."),
    "sr_floor": Wording("SR floor", "SR floor", "What SR shrinks to; the paper has 3."),
    "swap": Wording("swap", "Swap (the paper's 2-opt)", "Two customers change places."),
    "reverse": Wording("reverse", "Reverse", "A stretch of the tour turns around."),
    "shift": Wording("shift", "Shift", "One customer moves to a later place."),
    "random_sort": Wording("random sort", "Random sort", "Five or more customers are shuffled."),
    "rounds": Wording(
        "rounds", "Rounds", "Repeat the operators and keep what is better; 1 is the paper."
    ),
    "neighbours": Wording("neighbours", "Tries each", "Neighbours that each operator makes."),
    "split": Wording(
        "split",
        "Split",
        "Greedy starts a route when the vehicle is full. Optimal finds the best cuts, slowly.",
    ),
    "vehicles": Wording("vehicles", "Fleet limit", "The most vehicles allowed. Empty: no limit."),
    "seed": Wording("seed", "Seed", "The same seed and settings give the same run."),
    "time_limit": Wording("time limit", "Time limit, s", "Stop after this long. Empty: no limit."),
}


def effective(params: Params, name: str) -> Any:
    """A parameter's value, with the algorithm's own choice in place of None."""
    if name in SWITCHES:
        return params.uses(name)
    return params.iteration_limit if name == "iterations" else getattr(params, name)


def value_text(name: str, value: Any) -> str:
    if name == "algorithm":
        return ALGORITHM_NAMES[value]
    if isinstance(value, bool):
        return "on" if value else "off"
    if value is None:
        return "auto" if name == "ants" else "none"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def phrase(name: str, value: Any) -> str:
    text = value_text(name, value)
    if name == "algorithm":
        return text
    return f"{WORDING[name].short}{' ' if name in SWITCHES else ' = '}{text}"


def differences(settings: Sequence[Params]) -> list[str]:
    """The parameters that differ, less the switches that follow from the algorithm."""

    def differs(name: str) -> bool:
        implied = all(
            effective(params, name) == effective(Params(algorithm=params.algorithm), name)
            for params in settings
        )
        if implied and name != "algorithm":
            return False
        return len({effective(params, name) for params in settings}) > 1

    return [name for name in NAMES if differs(name)]


def contrast(settings: Sequence[Params]) -> list[str]:
    """A distinct label for each setting, showing only what differs between them."""
    names = differences(settings) or ["algorithm"]
    labels = [", ".join(phrase(name, effective(p, name)) for name in names) for p in settings]
    return [
        f"{label} ({labels[: k + 1].count(label)})" if labels.count(label) > 1 else label
        for k, label in enumerate(labels)
    ]
