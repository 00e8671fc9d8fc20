"""One budget for all settings, since an iteration of one may cost a hundred of another's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.solver.parameters import MOST_ITERATIONS, Parameter
from dsraco.solver.params import Params

EVALUATIONS, CPU_SECONDS = "evaluations", "cpu_seconds"
AMOUNTS = {
    EVALUATIONS: Parameter(500_000, label="Evaluations", limits=(1, 10**12), step=100_000),
    CPU_SECONDS: Parameter(0.5, label="CPU seconds", limits=(0.01, 1e6), step=0.5),
}


def iteration_evaluations(instance: Instance, params: Params) -> int:
    return params.entry.search.iteration_solutions(instance, params)


def iterations_within(instances: Sequence[Instance], params: Params, evaluations: int) -> int:
    """The whole iterations on each instance that the evaluations allow for all together."""
    iterations = 0
    for length, in_force in params.stage_lengths(MOST_ITERATIONS + 1):
        each = sum(iteration_evaluations(instance, in_force) for instance in instances)
        iterations += min(length, evaluations // each)
        if (evaluations := evaluations - length * each) < 0:
            break
    return iterations


@dataclass(frozen=True)
class Budget:
    """What each run may spend. It takes the place of a setting's iterations and time limit."""

    kind: str
    amount: float

    def __post_init__(self) -> None:
        if self.kind not in AMOUNTS:
            raise InputError(f"A budget is in {' or '.join(AMOUNTS)}, not {self.kind!r:.40}.")
        object.__setattr__(self, "amount", AMOUNTS[self.kind].checked(self.kind, self.amount))

    @staticmethod
    def from_text(text: str) -> "Budget":
        """As a link has it, such as "evaluations:500000"."""
        kind, _, amount = text.partition(":")
        return Budget(kind, AMOUNTS[EVALUATIONS].from_text(amount))

    def __str__(self) -> str:
        if self.kind == EVALUATIONS:
            return f"{self.amount:,} evaluations a run"
        return f"{self.amount:g} s of CPU time a run"

    def applied(self, instance: Instance, params: Params) -> Params:
        """A count of evaluations becomes whole iterations, so such a run repeats anywhere."""
        if self.kind == CPU_SECONDS:
            timed = replace(params, iterations=None, time_limit=self.amount)
            return replace(timed, iterations=MOST_ITERATIONS) if timed.iteration_limit else timed
        if not params.entry.search.knows_its_solutions(params):
            raise InputError(
                f"Equal evaluations need to know how many ants {params.entry.label} has. Give it "
                "the keyword ants or the placeholder {ants}, or use a budget of CPU time."
            )
        each = iteration_evaluations(instance, params)
        if self.amount < each:
            raise InputError(
                f"The budget is less than one iteration of {params.entry.label} on "
                f"{instance.name}, which evaluates {each:,} solutions."
            )
        iterations = iterations_within([instance], params, int(self.amount))
        if iterations > MOST_ITERATIONS:
            raise InputError(f"The budget would take over {MOST_ITERATIONS:,} iterations.")
        return replace(params, iterations=iterations, time_limit=None)
