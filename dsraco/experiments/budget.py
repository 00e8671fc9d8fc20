"""One budget for all settings, since an iteration of one may cost a hundred of another's."""

from dataclasses import dataclass, replace

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.solver.parameter import Parameter
from dsraco.solver.params import PARAMETERS, Params

EVALUATIONS, CPU_SECONDS = "evaluations", "cpu_seconds"
LIMITS: dict[str, tuple[int, int] | tuple[float, float]] = {
    EVALUATIONS: (1, 10**12),
    CPU_SECONDS: (0.01, 1e6),
}
_MOST_ITERATIONS = int((PARAMETERS["iterations"].limits or (0, 0))[1])


def iteration_evaluations(instance: Instance, params: Params) -> int:
    return params.entry.search.iteration_solutions(instance, params)


@dataclass(frozen=True)
class Budget:
    """What each run may spend. It takes the place of a setting's iterations and time limit."""

    kind: str
    amount: float

    def __post_init__(self) -> None:
        if self.kind not in LIMITS:
            raise InputError(f"A budget is in {' or '.join(LIMITS)}, not {self.kind!r:.40}.")
        number = Parameter(None, "", "", "", LIMITS[self.kind])
        object.__setattr__(self, "amount", number.checked(self.kind, self.amount))

    def __str__(self) -> str:
        if self.kind == EVALUATIONS:
            return f"{self.amount:,} evaluations a run"
        return f"{self.amount:g} s of CPU time a run"

    def applied(self, instance: Instance, params: Params) -> Params:
        """A count of evaluations becomes whole iterations, so such a run repeats anywhere."""
        if self.kind == CPU_SECONDS:
            endless = _MOST_ITERATIONS if params.entry.search.BUILDS_COLONY else None
            return replace(params, iterations=endless, time_limit=self.amount)
        each = iteration_evaluations(instance, params)
        if self.amount < each:
            raise InputError(
                f"The budget is less than one iteration of {params.entry.label} on "
                f"{instance.name}, which evaluates {each:,} solutions."
            )
        if self.amount > each * _MOST_ITERATIONS:
            raise InputError(f"The budget would take over {_MOST_ITERATIONS:,} iterations.")
        return replace(params, iterations=int(self.amount // each), time_limit=None)
