"""Questions on the pheromone of one leg, after the update of each algorithm."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from dsraco.practice.draws import any_tour, one_of, shuffled, small_tsp, tour_sketch, tour_text
from dsraco.practice.question import MapLeg, Picture, PracticeQuestion, Result, WorkedStep
from dsraco.problem.instance import Instance
from dsraco.solver import plain, plain_classics
from dsraco.solver.params import Params
from dsraco.solver.plain import Random, Routes
from dsraco.solver.plain_classics import Colony
from dsraco.words import listed

_NO_EVAPORATION = "you forgot to evaporate."
_KEPT_RHO = "you kept the share ρ. That share is lost, and 1 − ρ stays."
_EVERY_ANT = "you let every ant deposit."


class _Tour(NamedTuple):
    name: str
    routes: Routes
    length: int


_Deposits = Sequence[tuple[_Tour, float]]  # who deposits, and with what weight


@dataclass(frozen=True)
class _Iteration:
    """The tours of one iteration, and the leg that the question is about."""

    instance: Instance
    ants: list[_Tour]  # the shortest first
    best: _Tour  # so far
    leg: tuple[int, int]
    tau: float
    rho: float

    @property
    def leg_name(self) -> str:
        return f"{self.leg[0] + 1}–{self.leg[1] + 1}"

    def uses_leg(self, tour: _Tour) -> bool:
        return bool({self.leg, self.leg[::-1]} & set(plain.edges(tour.routes)))

    def after(self, update: Callable[[Colony], None], **values: Any) -> float:
        """The leg's τ after an update of the plain implementation."""
        params, nodes = Params(rho=self.rho, **values), self.instance.n + 1
        colony = Colony(
            self.instance, params, params.tau0, [[self.tau] * nodes for _ in range(nodes)], []
        )
        colony.iteration, colony.best = 1, self.best.routes
        colony.ants = [ant.routes for ant in self.ants]
        update(colony)
        return colony.tau[self.leg[0]][self.leg[1]]

    def laid_by(self, deposits: _Deposits) -> float:
        """For the slips only."""
        return sum(weight / tour.length for tour, weight in deposits if self.uses_leg(tour))


def _iteration(random: Random, ants: int, on_best: bool = False) -> _Iteration:
    """No two tours are equally long, and the leg is on some of them but not on all."""
    instance = small_tsp(random, 6)
    tours = [any_tour(random, instance) for _ in range(ants + 1)]
    by_length = {round(plain.distance(instance, tour)): tour for tour in tours}
    if len(by_length) <= ants:
        return _iteration(random, ants, on_best)
    names = ["Best so far", *(f"Ant {letter}" for letter in shuffled(random, "ABCD"[:ants]))]
    pairs = zip(names, sorted(by_length), strict=True)
    best, *others = (_Tour(name, by_length[length], length) for name, length in pairs)
    leg = one_of(random, plain.edges((best if on_best else one_of(random, others[:2])).routes))
    tau, rho = (2 + random.below(8)) / 100, one_of(random, (0.1, 0.2, 0.3, 0.4))
    drawn = _Iteration(instance, others, best, (min(leg), max(leg)), tau, rho)
    is_mixed = 0 < sum(map(drawn.uses_leg, others)) < ants
    return drawn if is_mixed else _iteration(random, ants, on_best)


def _question(
    given: _Iteration,
    rule: str,
    answer: float,
    who: str,
    deposits: _Deposits,
    wrong_deposits: Mapping[str, _Deposits],
    with_best: bool = False,
) -> PracticeQuestion:
    """The leg evaporates, and then gets at least one deposit. They serve the steps and slips."""
    tau, rho, kept = given.tau, given.rho, given.after(plain_classics.evaporate)
    laying = [(tour, weight) for tour, weight in deposits if given.uses_leg(tour)]
    laid = given.laid_by(deposits)
    one_way = given.laid_by([each for each in laying if given.leg in plain.edges(each[0].routes)])
    slips: dict[str, Result] = {k: kept + given.laid_by(v) for k, v in wrong_deposits.items()}
    slips |= {
        _NO_EVAPORATION: tau + laid,
        _KEPT_RHO: rho * tau + laid,
        "you added tours that do not use this leg.": kept + sum(w / t.length for t, w in deposits),
        "you evaporated after the deposits. Evaporation comes first.": (1 - rho) * (tau + laid),
        "you forgot the deposits.": kept,
        "you missed a tour that uses the leg in the other direction.": kept + one_way,
    }
    terms = [f"{weight:g}/{tour.length}" for tour, weight in laying]
    steps = [WorkedStep("Evaporate", f"(1 − {rho:g}) × {tau:g}", kept), WorkedStep(who)]
    steps += [
        WorkedStep(f"{tour.name} uses the leg, and lays {term}.")
        for (tour, _), term in zip(laying, terms, strict=True)
    ]
    steps.append(WorkedStep("Add", " + ".join([f"{kept:.4g}", *terms]), kept + laid))
    text, pictures = _asked(given, rule, with_best)
    return PracticeQuestion(text, answer, slips, steps, pictures)


def _asked(given: _Iteration, rule: str, with_best: bool) -> tuple[str, list[Picture]]:
    facts, pictures = _shown(given, sorted(given.ants) + ([given.best] if with_best else []))
    return (
        f"{rule} The leg {given.leg_name} has τ = {given.tau:g}, and ρ = {given.rho:g}.\n\n"
        f"{facts}\n\n**What is the leg's τ after the update?**"
    ), pictures


def _shown(given: _Iteration, tours: list[_Tour]) -> tuple[str, list[Picture]]:
    """The tours as a list in Markdown, and as maps."""
    facts = (f"- {t.name}: {tour_text(t.routes)}, L = {t.length}" for t in tours)
    return "\n".join(facts), [
        tour_sketch(f"{t.name}, L = {t.length}", given.instance, t.routes, [set(given.leg)])
        for t in tours
    ]


def _each(tours: Sequence[_Tour], weight: float = 1) -> list[tuple[_Tour, float]]:
    return [(tour, weight) for tour in tours]


def ant_system(random: Random) -> PracticeQuestion:
    given = _iteration(random, 3)
    only_best = {"you let only the best ant deposit. Here all do.": _each(given.ants[:1])}
    answer = given.after(plain_classics.ant_system)
    return _question(
        given,
        "This is Ant System.",
        answer,
        "Every ant deposits 1/L.",
        _each(given.ants),
        only_best,
    )


def elitist(random: Random) -> PracticeQuestion:
    given, e = _iteration(random, 3, on_best=True), 2 + random.below(4)
    ants, best = _each(given.ants), given.best
    wrong: dict[str, _Deposits] = {
        "you forgot the best tour so far.": ants,
        "you forgot to multiply the best tour's deposit by e.": [*ants, (best, 1)],
        "you gave the weight e to this iteration's best ant.": [*ants, (given.ants[0], e)],
        "you forgot the ordinary ants.": [(best, e)],
    }
    answer = given.after(plain_classics.elitist, algorithm="eas", elitist_weight=e)
    rule = f"This is Elitist Ant System, with e = {e}."
    who = f"Every ant deposits 1/L, and the best so far deposits {e}/L."
    return _question(given, rule, answer, who, [*ants, (best, e)], wrong, with_best=True)


def rank_based(random: Random) -> PracticeQuestion:
    given, w = _iteration(random, 4, on_best=True), one_of(random, (3, 4))
    ranked, best = list(enumerate(given.ants[: w - 1], start=1)), (given.best, w)
    ants = [(ant, w - r) for r, ant in ranked]
    wrong: dict[str, _Deposits] = {
        "you forgot the best tour so far.": ants,
        "you used the rank r as the weight. It is w − r.": [*((a, r) for r, a in ranked), best],
        "you counted ranks from 0. The best ant has r = 1.": [
            *((ant, w - r) for r, ant in enumerate(given.ants[:w])),
            best,
        ],
        "you left out the weights.": _each([*given.ants[: w - 1], given.best]),
    }
    answer = given.after(plain_classics.rank_based, algorithm="ras", ranks=w)
    rule = f"This is Rank-based Ant System, with w = {w}."
    weights = " ".join(f"{ant.name} has rank {r} and weight {w - r}." for r, ant in ranked)
    who = f"{weights} The best so far has weight {w}."
    return _question(given, rule, answer, who, [*ants, best], wrong, with_best=True)


def max_min(random: Random) -> PracticeQuestion:
    """It takes two updates. An answer that lay on a limit would hide most slips."""
    given = _iteration(random, 3)
    tau, rho, leader = given.tau, given.rho, given.ants[0]
    low, high = round(tau * one_of(random, (0.4, 0.95, 0.95)), 3), round(tau + 0.08, 3)
    limits = {"algorithm": "mmas", "tau_min": low, "tau_max": high}
    unused = replace(given, ants=[ant for ant in given.ants if not given.uses_leg(ant)])
    first = unused.after(plain_classics.max_min, **limits)
    answer = replace(given, tau=first).after(plain_classics.max_min, **limits)
    if not (given.uses_leg(leader) and low < answer < high):
        return max_min(random)

    def slipped(kept: float = 1 - rho, ants: int = 1, least: float = low) -> float:
        laid = given.laid_by(_each(given.ants[:ants]))
        return min(max(kept * max(kept * tau, least) + laid, least), high)

    facts, pictures = _shown(given, sorted(given.ants))
    return PracticeQuestion(
        f"This is MAX–MIN, with ρ = {rho:g} and the limits {low:g} and {high:g}. The leg "
        f"{given.leg_name} has τ = {tau:g}. In the next iteration, no ant uses it. After that, "
        f"these are the tours, and the best of them deposits.\n\n{facts}\n\n"
        "**What is the leg's τ after both updates?**",
        answer,
        {
            "you forgot the limits. They hold after each update.": slipped(least=0),
            _NO_EVAPORATION: slipped(kept=1),
            _KEPT_RHO: slipped(kept=rho),
            _EVERY_ANT: slipped(ants=len(given.ants)),
            "you forgot the deposit.": slipped(ants=0),
        },
        [
            WorkedStep(
                "First update", f"(1 − {rho:g}) × {tau:g}", given.after(plain_classics.evaporate)
            ),
            WorkedStep(f"τ must stay between {low:g} and {high:g}. So it is now {first:.4g}."),
            WorkedStep(f"Then {leader.name} has the shortest tour, and uses the leg."),
            WorkedStep("Second update", f"(1 − {rho:g}) × {first:.4g} + 1/{leader.length}", answer),
        ],
        pictures,
    )


def colony_system(random: Random) -> PracticeQuestion:
    given = _iteration(random, 2, on_best=random.below(4) > 0)
    given = replace(given, tau=round(given.tau / 10, 3))  # its trails stay below 1/L
    answer, best = given.after(plain_classics.ant_colony_system, algorithm="acs"), given.best
    rule = "This is the global update of Ant Colony System."
    if given.uses_leg(best):
        ants = _each(given.ants, given.rho)
        wrong: dict[str, _Deposits] = {
            "you laid 1/L. Here the deposit is ρ/L.": [(best, 1)],
            "you let the ants deposit. Only the best tour so far does.": ants,
        }
        who = "Only the best so far deposits, and it lays ρ/L."
        return _question(given, rule, answer, who, [(best, given.rho)], wrong, with_best=True)
    kept, because = given.after(plain_classics.evaporate), "Only the best tour's legs change."
    slips: dict[str, Result] = {
        f"you evaporated. {because}": kept,
        f"you updated this leg. {because}": kept + given.rho / best.length,
    }
    steps = [WorkedStep(f"The leg is not on the best tour so far. So τ stays {answer:g}.")]
    text, pictures = _asked(given, rule, with_best=True)
    return PracticeQuestion(text, answer, slips, steps, pictures)


def local_update(random: Random) -> PracticeQuestion:
    given, ants = _iteration(random, 2), 1 + random.below(3)
    tau, xi, tau0 = given.tau, given.rho, one_of(random, (0.005, 0.01))

    def after(crossings: int, share: float = xi) -> float:
        def cross(colony: Colony) -> None:
            for _ in range(crossings):
                plain_classics.local_update(colony, *given.leg)

        return given.after(cross, algorithm="acs", xi=share, tau0=tau0)

    sketch = tour_sketch(
        f"The leg {given.leg_name}, τ = {tau:g}", given.instance, given.best.routes
    )
    who = "one ant crosses" if ants == 1 else f"{ants} ants cross"
    return PracticeQuestion(
        f"In Ant Colony System, the leg {given.leg_name} has τ = {tau:g}. All trails started at "
        f"τ₀ = {tau0:g}, and ξ = {xi:g}. Now {who} the leg.\n\n**What is its τ after that?**",
        after(ants),
        {
            "you updated once. Each ant updates the leg.": after(1),
            "you kept the share ξ. It is 1 − ξ that stays.": after(ants, 1 - xi),
            "you forgot to add ξ · τ₀.": (1 - xi) ** ants * tau,
        },
        [
            WorkedStep(
                f"Ant {k + 1}", f"(1 − {xi:g}) × {after(k):.4g} + {xi:g} × {tau0:g}", after(k + 1)
            )
            for k in range(ants)
        ],
        [sketch._replace(legs=[MapLeg(*given.leg, is_marked=True)])],
    )


def elites(random: Random) -> PracticeQuestion:
    given, count, q = _iteration(random, 4), one_of(random, (2, 3)), one_of(random, (1, 2, 3))

    def update(colony: Colony) -> None:
        depositors = plain.elites_of(colony.instance, colony.ants, colony.params)
        colony.tau = plain.update_pheromone(colony.instance, colony.tau, depositors, colony.params)

    wrong: dict[str, _Deposits] = {
        f"{_EVERY_ANT} Only the elites do.": _each(given.ants, q),
        "you took the longest tours as the elites.": _each(given.ants[-count:], q),
        "you forgot Q.": _each(given.ants[:count]),
    }
    rule = f"This is DSRACO, with {count} elites and Q = {q}."
    answer = given.after(update, elites=count, q=q)
    who = f"The elites are the shortest: {listed(ant.name for ant in given.ants[:count])}."
    return _question(given, rule, answer, who, _each(given.ants[:count], q), wrong)
