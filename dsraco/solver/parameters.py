"""The parameters of a run. Each is declared here once.

Its validation, its place in the sidebar, its flag, its key in links and its sweep all follow from
the declaration. The entries of `algorithms.py` say which algorithms it applies to.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from dsraco.errors import InputError

MAIN, MECHANISMS, MORE = "", "Mechanisms", "More parameters"  # the sections of the sidebar
OPERATORS = ("swap", "reverse", "shift", "random_sort")
MOST_ITERATIONS = 10_000_000
OWN = "own."  # it starts the name of a user's keyword that is no field, as in "own.gamma"
CHANGES = "changes"  # the field of `Params` that holds the changes in mid-run
_TRUTHS = {"1": True, "true": True, "on": True, "0": False, "false": False, "off": False}


class Unset:
    """The default of a field that the user has not given. `Params` puts a value in its place."""

    def __repr__(self) -> str:
        return "<the algorithm's default>"


@dataclass(frozen=True)
class PerNode:
    """A default that grows with the instance: this many for each node, the depot included."""

    count: int


@dataclass(frozen=True)
class Parameter:
    """It is a number if it has `limits`, a choice if it has `choices`, and otherwise a switch."""

    default: Any = None  # unless the algorithm has its own; None stays None in `Params`
    symbol: str = ""  # how a chart or a sentence names it
    label: str = ""  # its label in the sidebar
    help: str = ""
    limits: tuple[int, int] | tuple[float, float] | None = None  # integers make it an integer
    choices: tuple[str, ...] | None = None
    section: str = MAIN
    step: float = 1  # of the sidebar's buttons
    sweep: str = ""  # the values that a sweep offers first; empty if it cannot be swept
    optional: bool = False  # whether None is allowed although the default is a value
    cvrp_only: bool = False  # whether a TSP ignores it
    needs_new_run: bool = False  # whether it is refused as a change in mid-run
    is_keyword: bool = True  # whether a keyword of this name in a user's algorithm means it
    slider: tuple[float, float] | None = None  # the end and the step of its slider, if it has one
    matters: Callable[[Any], bool] = lambda params: True  # given the others; if not, it is hidden

    @property
    def is_switch(self) -> bool:
        return self.limits is None and self.choices is None

    def checked(self, name: str, value: object) -> Any:
        """The value in its proper type. Raises InputError, with the name, if it is not allowed."""
        if self.limits:
            return self._checked_number(name, value, *self.limits)
        if self.is_switch and not isinstance(value, bool):
            raise InputError(f"{name} must be true or false, not {value!r:.40}.")
        if self.choices and not (isinstance(value, str) and value in self.choices):
            raise InputError(f"{name} must be {' or '.join(self.choices)}, not {value!r:.40}.")
        return value

    def from_text(self, text: str) -> Any:
        """A value as a link or a flag has it. What cannot be read is left for `checked`."""
        if self.is_switch:
            return _TRUTHS.get(text.lower(), text)
        for number_type in (int, float) if self.limits else ():
            try:
                return number_type(text)
            except ValueError:
                continue
        return text

    @staticmethod
    def _checked_number(name: str, value: Any, low: float, high: float) -> float:
        whole = isinstance(low, int)
        if isinstance(value, Real) and not isinstance(value, bool):
            number: Any = value
            if low <= number <= high and (not whole or number == math.floor(number)):
                return int(number) if whole else float(number)
        kind = f"a whole number from {low} to {high:,}" if whole else f"from {low:g} to {high:g}"
        shown = value if isinstance(value, Integral) else repr(value)
        raise InputError(f"{name} must be {kind}, not {shown!s:.40}.")


def declare(default: Any, symbol: str, label: str, help: str, **more: Any) -> Any:
    """A field of `Params`. The arguments are those of `Parameter`."""
    metadata = {"parameter": Parameter(default, symbol, label, help, **more)}
    return field(default=None if default is None else Unset(), metadata=metadata)


def _reduces(params: "BaseParams") -> bool:
    return params.uses("reduction")


def _only_elites_deposit(params: "BaseParams") -> bool:
    return params.uses("elitism")


# Users' algorithms had keywords of these names first, as own.temperature, and they keep them.
_OF_A_BASELINE = {"needs_new_run": True, "is_keyword": False}


# fmt: off
@dataclass(frozen=True, kw_only=True)
class BaseParams(ABC):
    """The parameters as an algorithm reads them. `Params` adds what the registry knows."""

    algorithm: str = declare(
        "dsraco", "algorithm", "Algorithm", "The method that solves the instance.",
        choices=(), needs_new_run=True)  # the registry has them
    ants: int | None = declare(
        None, "ants", "Ants, PS", "Ants in each iteration. Empty: the algorithm's default.",
        limits=(1, 100_000), step=10, sweep="10, 30, 100, 300", needs_new_run=True)
    iterations: int | None = declare(
        None, "iterations", "Iterations, MI", "The length of the run. SR shrinks over this span.",
        limits=(1, MOST_ITERATIONS), step=100, sweep="30, 100, 300, 1000", needs_new_run=True)
    alpha: float = declare(
        1.0, "α", "Pheromone, α", "How strongly ants follow trails; 0 ignores them.",
        limits=(0.0, 1000.0), step=0.5, sweep="0, 0.5, 1, 2", slider=(5.0, 0.25))
    beta: float = declare(
        2.0, "β", "Nearness, β", "How strongly ants prefer near customers.",
        limits=(0.0, 1000.0), step=0.5, sweep="0, 1, 2, 5", slider=(10.0, 0.5))
    rho: float = declare(
        0.1, "ρ", "Evaporation, ρ", "The share of pheromone that fades in each iteration.",
        limits=(0.0, 1.0), step=0.05, sweep="0.02, 0.05, 0.1, 0.2, 0.5", slider=(1.0, 0.02))
    q: float = declare(
        1.0, "Q", "Deposit, Q", "A solution of length L lays Q / L on each of its legs.",
        limits=(1e-12, 1e12), section=MORE, sweep="0.01, 1, 100")
    tau0: float = declare(
        1.0, "τ₀", "First trail, τ₀", "The pheromone on every leg at the start.",
        limits=(1e-12, 1e12), section=MORE, sweep="0.001, 1, 1000", optional=True,
        needs_new_run=True)
    elites: int = declare(
        3, "elites", "Elites, NE", "How many of an iteration's best lay pheromone.",
        limits=(1, 100), sweep="1, 2, 3, 4, 5, 10, 15", matters=_only_elites_deposit)
    elitist_weight: int | None = declare(
        None, "e", "Elitist weight, e", "The best so far deposits as much as this many ants.",
        limits=(0, 100_000), step=5, sweep="0, 5, 25, 50, 100")
    ranks: int = declare(
        6, "w", "Ranks, w", "The best so far deposits with weight w, and rank r with w − r.",
        limits=(1, 100), sweep="2, 4, 6, 10, 20")
    q0: float = declare(
        0.0, "q₀", "Exploitation, q₀", "The chance that an ant simply takes its best candidate.",
        limits=(0.0, 1.0), step=0.05, sweep="0, 0.5, 0.8, 0.9, 0.98")
    xi: float = declare(
        0.0, "ξ", "Local update, ξ", "Each ant moves the trails that it crosses this far to τ₀.",
        limits=(0.0, 1.0), step=0.05, sweep="0, 0.05, 0.1, 0.3")
    moves: int | None = declare(
        None, "moves", "Moves", "Random moves that are tried in each iteration.",
        limits=(1, 10**8), step=1000, sweep="100, 1000, 10000", **_OF_A_BASELINE)
    patience: int | None = declare(
        None, "patience", "Patience", "It starts again after this many moves with no gain.",
        limits=(1, 10**9), step=1000, sweep="100, 1000, 10000, 100000",
        matters=lambda params: params.uses("restarts"), **_OF_A_BASELINE)
    temperature: float = declare(
        0.6, "T₀", "Temperature, T₀",
        "The first temperature. 1 is the mean distance from a place to its fifth nearest.",
        limits=(0.0, 1e6), step=0.1, sweep="0.03, 0.1, 0.3, 1, 3, 10", **_OF_A_BASELINE)
    cooling: float | None = declare(
        None, "cooling", "Cooling factor",
        "T is multiplied by this after each iteration. Empty: T ends the run at 3% of T₀.",
        limits=(0.0, 1.0), step=0.005, sweep="0.8, 0.9, 0.95, 0.98, 0.995", **_OF_A_BASELINE)
    population: int = declare(
        50, "population", "Population", "Solutions in each generation, which is one iteration.",
        limits=(2, 2000), step=10, sweep="10, 30, 100, 300", **_OF_A_BASELINE)
    tournament: int = declare(
        3, "tournament", "Tournament", "A parent is the best of this many random solutions.",
        limits=(1, 100), sweep="1, 2, 3, 5, 10", **_OF_A_BASELINE)
    crossover: float = declare(
        0.8, "crossover", "Crossover rate", "The chance that a child has two parents, and not one.",
        limits=(0.0, 1.0), step=0.1, sweep="0, 0.3, 0.6, 0.8, 1", **_OF_A_BASELINE)
    mutation: float = declare(
        0.5, "mutation", "Mutation rate", "The chance that a part of a child is turned or moved.",
        limits=(0.0, 1.0), step=0.05, sweep="0, 0.1, 0.3, 0.6, 1", **_OF_A_BASELINE)
    local_search: str = declare(
        "none", "local search", "Local search",
        "2-opt replaces two legs of a route by two shorter ones, until it finds no more.",
        choices=("none", "2-opt"), section=MECHANISMS)
    heuristic: str = declare(
        "distance", "heuristic", "Heuristic, η",
        "Distance is η = 1/d. Savings is what a leg saves over two trips from the depot.",
        choices=("distance", "savings"), section=MECHANISMS, cvrp_only=True, needs_new_run=True)
    restarts: bool | None = declare(
        None, "restarts", "Restarts", "Reset all trails to τ_max when the colony has stagnated.",
        section=MECHANISMS)
    elitism: bool | None = declare(
        None, "elitism", "Only elites deposit", "When off, the whole colony deposits.",
        section=MECHANISMS)
    reduction: bool | None = declare(
        None, "reduction", "Space reduction",
        "Ants choose among the SR nearest customers only (eq. 6).",
        section=MECHANISMS)
    sr_schedule: str = declare(
        "paper", "SR schedule", "SR schedule",
        "SR falls from n to its floor as in eq. 6, or in a straight line, or stays at the floor.",
        choices=("paper", "linear", "constant"), section=MECHANISMS, matters=_reduces)
    sr_decay: float = declare(
        10.0, "SR decay", "SR decay", "How fast SR shrinks; the paper has 10.",
        limits=(0.0, 1000.0), section=MECHANISMS, sweep="0, 2, 5, 10, 20, 50",
        matters=lambda params: _reduces(params) and params.sr_schedule == "paper")
    sr_floor: int = declare(
        3, "SR floor", "SR floor", "What SR shrinks to, or its constant value; the paper has 3.",
        limits=(1, 5000), section=MECHANISMS, sweep="1, 2, 3, 5, 10", matters=_reduces)
    swap: bool | None = declare(
        None, "swap", "Swap (the paper's 2-opt)", "Two customers change places.",
        section=MECHANISMS)
    reverse: bool | None = declare(
        None, "reverse", "Reverse", "A part of the tour is reversed.",
        section=MECHANISMS)
    shift: bool | None = declare(
        None, "shift", "Shift", "One customer moves to a later place.",
        section=MECHANISMS)
    random_sort: bool | None = declare(
        None, "random sort", "Random sort", "Five or more customers are shuffled.",
        section=MECHANISMS)
    rounds: int = declare(
        1, "rounds", "Rounds", "Repeat the operators and keep what is better; 1 is the paper.",
        limits=(1, 200), section=MECHANISMS, sweep="1, 2, 5, 10")
    neighbours: int = declare(
        1, "neighbours", "Tries each", "Neighbours that each operator makes.",
        limits=(1, 10), section=MECHANISMS, sweep="1, 2, 4")
    split: str = declare(
        "greedy", "split", "Split",
        "Greedy starts a route when the vehicle is full. Optimal finds the best cuts, slowly.",
        choices=("greedy", "optimal"), section=MORE, cvrp_only=True)
    kept_population: bool | None = declare(
        None, "kept population", "Ants keep their best",
        "Line 5 makes the population once: a new tour replaces an ant's best only if shorter.",
        section=MORE, needs_new_run=True)
    free_first_choice: bool | None = declare(
        None, "free first choice", "No reduction at the depot",
        "A route may start with any unvisited customer.",
        section=MORE, cvrp_only=True, matters=_reduces)
    update_per_elite: bool | None = declare(
        None, "update per elite", "Update once for each elite",
        "Lines 17 to 19 as printed: the whole of eq. 9 is repeated for each elite.",
        section=MORE, matters=_only_elites_deposit)
    candidates: int = declare(
        20, "candidates", "Candidate list",
        "An ant chooses among the unvisited of this many nearest.",
        limits=(1, 5000), section=MORE, step=5, sweep="3, 5, 10, 20, 40",
        matters=lambda params: not _reduces(params))
    restart_after: int = declare(
        250, "restart after", "Restart after",
        "A restart waits for this many iterations without an improvement.",
        limits=(1, MOST_ITERATIONS), section=MORE, step=50, sweep="25, 100, 250, 1000",
        matters=lambda params: params.uses("restarts"))
    tau_min: float | None = declare(
        None, "τ_min", "Lower limit, τ_min", "Empty: a share of τ_max that depends on n.",
        limits=(1e-100, 1e12), section=MORE, step=1e-5, sweep="1e-9, 1e-6, 1e-5, 1e-4")
    tau_max: float | None = declare(
        None, "τ_max", "Upper limit, τ_max", "Empty: 1 / (ρ · the best distance so far).",
        limits=(1e-100, 1e12), section=MORE, step=0.01, sweep="0.001, 0.01, 0.1")
    vehicles: int | None = declare(
        None, "vehicles", "Fleet limit", "The most vehicles allowed. Empty: no limit.",
        limits=(1, 5000), cvrp_only=True, needs_new_run=True)
    seed: int = declare(
        1, "seed", "Seed", "The same seed and settings give the same run.",
        limits=(0, 2**53 - 1), needs_new_run=True)  # a browser holds these exactly
    time_limit: float | None = declare(
        None, "time limit", "Time limit, s", "Stop after this many seconds. Empty: no limit.",
        limits=(0.001, 1e6), section=MORE, needs_new_run=True)
    # fmt: on

    @abstractmethod
    def default(self, name: str) -> Any:
        """The algorithm's own value for a parameter. It may depend on the other parameters."""

    @abstractmethod
    def applies(self, name: str, tsp: bool = False) -> bool:
        """Whether the algorithm has this parameter."""

    def value(self, name: str) -> Any:
        """What the run uses: the default, if the field is None or does not apply."""
        given = getattr(self, name)
        return self.default(name) if given is None or not self.applies(name) else given

    @property
    def iteration_limit(self) -> int | None:
        """None when only the clock ends the run."""
        return self.value("iterations")

    def colony_size(self, customers: int) -> int:
        return self.count("ants", customers) or 10 * (customers + 1)

    def count(self, name: str, customers: int) -> int:
        """The value of a parameter whose default may grow with the instance."""
        value = self.value(name)
        return value.count * (customers + 1) if isinstance(value, PerNode) else value

    def uses_savings(self, tsp: bool) -> bool:
        return self.value("heuristic") == "savings" and not tsp

    @property
    def uses_local_search(self) -> bool:
        return self.value("local_search") != "none"

    @property
    def uses_candidate_list(self) -> bool:
        """Space reduction takes the place of the list."""
        return self.applies("candidates") and not self.uses("reduction")

    def uses(self, switch: str) -> bool:
        return self.value(switch)


PARAMETERS: dict[str, Parameter] = {f.name: f.metadata["parameter"] for f in fields(BaseParams)}
NAMES = tuple(PARAMETERS)
KEYWORDS = frozenset(name for name, parameter in PARAMETERS.items() if parameter.is_keyword)
SWITCHES = tuple(name for name, parameter in PARAMETERS.items() if parameter.is_switch)


def symbol_of(name: str) -> str:
    return PARAMETERS[name].symbol if name in PARAMETERS else name.removeprefix(OWN)


def label_of(name: str) -> str:
    return PARAMETERS[name].label if name in PARAMETERS else name.removeprefix(OWN)
