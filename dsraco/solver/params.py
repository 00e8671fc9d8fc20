"""The settings of a run. Each is declared here once.

Its validation, its place in the sidebar, its flag, its key in links and its sweep all follow from
the declaration. The entries of `algorithms.py` say which algorithms it applies to.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache
from types import ModuleType
from typing import TYPE_CHECKING, Any

from dsraco.errors import InputError
from dsraco.solver.parameter import MECHANISMS, MORE, Parameter, Unset, declare

if TYPE_CHECKING:
    from dsraco.solver.algorithms import Algorithm

OPERATORS = ("swap", "reverse", "shift", "random_sort")


@dataclass(frozen=True)
class PerNode:
    """A default that grows with the instance: this many for each node, the depot included."""

    count: int


def _reduces(params: "Params") -> bool:
    return params.uses("reduction")


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Params:
    """The settings of a run. What is left out, or None, takes the algorithm's default.

    `Params()` is the paper's Table 2. docs/interface.md describes each field.
    """

    algorithm: str = declare(
        "dsraco", "algorithm", "Algorithm", "The method that solves the instance.",
        choices=())  # the registry has them
    ants: int | None = declare(
        None, "ants", "Ants, PS", "Ants in each iteration. Empty: the algorithm's default.",
        limits=(1, 100_000), step=10, sweep="10, 30, 100, 300")
    iterations: int | None = declare(
        None, "iterations", "Iterations, MI", "The length of the run. SR shrinks over this span.",
        limits=(1, 10_000_000), step=100, sweep="30, 100, 300, 1000")
    alpha: float = declare(
        1.0, "α", "Pheromone, α", "How strongly ants follow trails; 0 ignores them.",
        limits=(0.0, 1000.0), step=0.5, sweep="0, 0.5, 1, 2")
    beta: float = declare(
        2.0, "β", "Nearness, β", "How strongly ants prefer near customers.",
        limits=(0.0, 1000.0), step=0.5, sweep="0, 1, 2, 5")
    rho: float = declare(
        0.1, "ρ", "Evaporation, ρ", "The share of pheromone that fades in each iteration.",
        limits=(0.0, 1.0), step=0.05, sweep="0.02, 0.05, 0.1, 0.2, 0.5")
    q: float = declare(
        1.0, "Q", "Deposit, Q", "A solution of length L lays Q / L on each of its legs.",
        limits=(1e-12, 1e12), section=MORE, sweep="0.01, 1, 100")
    tau0: float = declare(
        1.0, "τ₀", "First trail, τ₀", "The pheromone on every leg at the start.",
        limits=(1e-12, 1e12), section=MORE, sweep="0.001, 1, 1000", optional=True)
    elites: int = declare(
        3, "elites", "Elites, NE", "How many of an iteration's best lay pheromone.",
        limits=(1, 100), sweep="1, 2, 3, 4, 5, 10, 15")
    elitist_weight: int | None = declare(
        None, "e", "Elitist weight, e", "The best so far deposits as much as this many ants.",
        limits=(0, 100_000), step=5, sweep="0, 5, 25, 50, 100")
    ranks: int = declare(
        6, "w", "Ranks, w", "The best so far deposits with weight w, and rank r with w − r.",
        limits=(1, 100), sweep="2, 4, 6, 10, 20")
    q0: float = declare(
        0.0, "q₀", "Exploitation, q₀", "The chance that an ant takes its best candidate outright.",
        limits=(0.0, 1.0), step=0.05, sweep="0, 0.5, 0.8, 0.9, 0.98")
    xi: float = declare(
        0.0, "ξ", "Local update, ξ", "Each ant moves the trails that it crosses this far to τ₀.",
        limits=(0.0, 1.0), step=0.05, sweep="0, 0.05, 0.1, 0.3")
    local_search: str = declare(
        "none", "local search", "Local search",
        "2-opt replaces two legs of a route by two shorter ones, until it finds no more.",
        choices=("none", "2-opt"), section=MECHANISMS)
    heuristic: str = declare(
        "distance", "heuristic", "Heuristic, η",
        "Distance is η = 1/d. Savings is what a leg saves over two trips from the depot.",
        choices=("distance", "savings"), section=MECHANISMS, cvrp_only=True)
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
        None, "reverse", "Reverse", "A stretch of the tour turns around.",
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
        section=MORE)
    free_first_choice: bool | None = declare(
        None, "free first choice", "No reduction at the depot",
        "A route may start with any unvisited customer.",
        section=MORE, cvrp_only=True, matters=_reduces)
    update_per_elite: bool | None = declare(
        None, "update per elite", "Update once for each elite",
        "Lines 17 to 19 as printed: the whole of eq. 9 is repeated for each elite.",
        section=MORE, matters=lambda params: params.uses("elitism"))
    candidates: int = declare(
        20, "candidates", "Candidate list",
        "An ant chooses among the unvisited of this many nearest.",
        limits=(1, 5000), section=MORE, step=5, sweep="3, 5, 10, 20, 40",
        matters=lambda params: not _reduces(params))
    restart_after: int = declare(
        250, "restart after", "Restart after",
        "A restart waits for this many iterations without an improvement.",
        limits=(1, 10_000_000), section=MORE, step=50, sweep="25, 100, 250, 1000",
        matters=lambda params: params.uses("restarts"))
    tau_min: float | None = declare(
        None, "τ_min", "Lower limit, τ_min", "Empty: a share of τ_max that depends on n.",
        limits=(1e-100, 1e12), section=MORE, step=1e-5, sweep="1e-9, 1e-6, 1e-5, 1e-4")
    tau_max: float | None = declare(
        None, "τ_max", "Upper limit, τ_max", "Empty: 1 / (ρ · the best distance so far).",
        limits=(1e-100, 1e12), section=MORE, step=0.01, sweep="0.001, 0.01, 0.1")
    vehicles: int | None = declare(
        None, "vehicles", "Fleet limit", "The most vehicles allowed. Empty: no limit.",
        limits=(1, 5000), cvrp_only=True)
    seed: int = declare(
        1, "seed", "Seed", "The same seed and settings give the same run.",
        limits=(0, 2**53 - 1))  # a browser holds these exactly
    time_limit: float | None = declare(
        None, "time limit", "Time limit, s", "Stop after this many seconds. Empty: no limit.",
        limits=(0.001, 1e6), section=MORE)
    # fmt: on

    def __post_init__(self) -> None:
        given = {
            name: value
            for name, value in vars(self).items()
            if not (isinstance(value, Unset) or (value is None and PARAMETERS[name].optional))
        }
        for name, parameter in PARAMETERS.items():
            value = given.get(name, parameter.default)
            if value is not None or parameter.default is not None:
                object.__setattr__(self, name, parameter.checked(name, value))
        object.__setattr__(self, "algorithm", self.entry.name)
        for name in self.entry.defaults.keys() - given.keys():
            object.__setattr__(self, name, self.default(name))
        if self.tau_min and self.tau_max and self.tau_min > self.tau_max:
            raise InputError(f"tau_min must be at most tau_max, which is {self.tau_max:g}.")

    @property
    def entry(self) -> "Algorithm":
        """The algorithm's entry in the registry."""
        return _registry().find(self.algorithm)

    def default(self, name: str) -> Any:
        """The algorithm's own value for a parameter. It may depend on the other parameters."""
        value = self.entry.defaults.get(name, PARAMETERS[name].default)
        value = value(self) if callable(value) else value
        return bool(value) if PARAMETERS[name].is_switch else value

    def applies(self, name: str, tsp: bool = False) -> bool:
        return name in self.entry.parameters and not (tsp and PARAMETERS[name].cvrp_only)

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

    def uses(self, switch: str) -> bool:
        return self.value(switch)

    def changes(self) -> dict[str, Any]:
        """The algorithm, unless it is the default, and the fields that differ from its defaults."""
        unset = {
            name: None if parameter.default is None else self.default(name)
            for name, parameter in PARAMETERS.items()
        }
        return {name: value for name, value in vars(self).items() if value != unset[name]}

    def changed(self, **values: Any) -> "Params":
        """Like `dataclasses.replace`, but fields at their default take a new algorithm's."""
        return params_from(self.changes() | values)


@cache
def _registry() -> ModuleType:
    from dsraco.solver import algorithms  # it loads numba, which `dsraco --help` does without

    return algorithms


PARAMETERS: dict[str, Parameter] = {f.name: f.metadata["parameter"] for f in fields(Params)}
NAMES = tuple(PARAMETERS)
SWITCHES = tuple(name for name, parameter in PARAMETERS.items() if parameter.is_switch)


def params_from(values: Mapping[str, Any]) -> Params:
    """Params from stored or typed values, with unknown names refused."""
    for name in values:
        if name not in NAMES:
            raise InputError(f"Unknown parameter {name!r:.40}. Known: {', '.join(NAMES)}.")
    return Params(**values)
