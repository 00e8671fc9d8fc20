"""The sentences with which the inspector explains each decision of an ant."""

from collections.abc import Iterator, Sequence

from dsraco.problem.instance import Instance
from dsraco.problem.solution import leg_lengths
from dsraco.solver.params import Params
from dsraco.solver.replay.inspector import Decision

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class DecisionWords:
    def __init__(self, instance: Instance, params: Params) -> None:
        self.instance, self.params = instance, params

    @property
    def heuristic(self) -> str:
        if self.params.entry.heuristic:
            return "Heuristic η"
        return "Savings η" if self.params.uses_savings(self.instance.is_tsp) else "Nearness η = 1/d"

    def of(self, decisions: Sequence[Decision]) -> Iterator[dict[str, str]]:
        left = self.instance.n
        for each in decisions:
            yield {
                "place": self._name(each.here),
                "field": self._candidates(each, left),
                "equation": self._equation(each),
                "exploit": self._exploit_or_explore(each),
                "outcome": f"{self._choice(each)} {self._consequence(each, left)}",
                "local": self._local_update(each),
            }
            left -= each.fits

    def _name(self, node: int) -> str:
        return self.instance.describe(node).partition(" (")[0]

    def _candidates(self, decision: Decision, left: int) -> str:
        count, listed = len(decision.candidates), self.params.value("candidates")
        if decision.how == "none left":
            return f"Its {listed} nearest are all visited, so F is all {left} unvisited."
        if count == left:
            return f"F is all {left} unvisited."
        if self.params.uses_candidate_list:
            return f"F: {count} of its {listed} nearest are unvisited."
        return f"F is the {count} nearest of the {left} unvisited."

    def _equation(self, decision: Decision) -> str:
        equation = self.params.entry.search.CHOICE_EQUATION
        return equation if decision.how == "drawn" else "Largest in F"

    def _exploit_or_explore(self, decision: Decision) -> str:
        q0 = self.params.value("q0")
        if not q0 or decision.how == "none left":
            return ""
        if decision.how == "exploited":
            return f"q = {decision.q:.3f} is below q₀ = {q0:g}, so the ant exploits."
        return f"q = {decision.q:.3f} is not below q₀ = {q0:g}, so the ant explores."

    def _choice(self, decision: Decision) -> str:
        name = self._name(decision.choice)
        if decision.how == "drawn":
            return f"The random draw, {decision.draw:.3f}, falls in the slice of {name}."
        return f"There is no draw: {name} has the largest weight."

    def _consequence(self, decision: Decision, left: int) -> str:
        instance = self.instance
        if instance.is_tsp:
            return "The ant goes there" + (", and then back to its start." if left == 1 else ".")
        demand = _number(instance.demands[decision.choice])
        if not decision.fits:
            verb = "chooses" if self.params.value("q0") else "draws"
            obstacle = self._obstacle(decision)
            return f"{obstacle} So the ant returns to the depot, and {verb} again there."
        if left == 1:
            return (
                f"Its demand is {demand}, which fits. It is the last, so the ant serves it "
                "and goes home."
            )
        return f"Its demand is {demand}, which fits, so the ant goes there."

    def _obstacle(self, decision: Decision) -> str:
        instance, here, there = self.instance, decision.here, decision.choice
        demand = instance.demands[there]
        if decision.load + demand > instance.load_limit:
            return (
                f"Its demand is {_number(demand)}, and {_number(decision.load)} + "
                f"{_number(demand)} is over {_number(instance.capacity)}."
            )
        to_it, home = leg_lengths(instance, [here, there, 0])
        terms = {"so far": decision.length, "to it": to_it, "of service": instance.service_time}
        told = " + ".join(
            f"{_number(x)} {what}" for what, x in (terms | {"home": home}).items() if x
        )
        return f"The route would be {told}, over the limit of {_number(instance.length_limit)}."

    def _local_update(self, decision: Decision) -> str:
        if not (xi := self.params.value("xi")):
            return ""
        before, tau0, after = map(_number, decision.local_update)
        return (
            "Local update on the leg that it crosses: (1 − ξ) · τ + ξ · τ₀ = "
            f"(1 − {xi:g}) × {before} + {xi:g} × {tau0} = {after}"
        )


def _number(x: float) -> str:
    """As the browser writes numbers: 1,234.5, 0.00123 or 1.23×10⁻⁶."""
    if x >= 1 or x == 0:
        return f"{x:,.2f}".rstrip("0").rstrip(".")
    digits, _, exponent = f"{x:.3g}".partition("e")
    return digits + (f"×10{str(int(exponent)).translate(_RAISED)}" if exponent else "")
