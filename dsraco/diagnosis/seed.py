"""Does a run follow from its seed, and do its ants draw their own random numbers?"""

from collections import Counter

import numpy as np

from dsraco.diagnosis.decisions import decisions_of, has_local_search
from dsraco.diagnosis.findings import SEED, Evidence, Finding, Series
from dsraco.diagnosis.observed import Observations, ObservedRun, same_tours

_ONCE = "Seed one generator once, at the start, and use it for every choice."
_FEWEST_PAIRS = 3
_NEARLY_ALL = 0.9  # of the pairs; with q₀, half of them may be alike
_UNLIKELY_STEPS = 4  # a tour with so many steps past a nearer city is not drawn twice by chance
_FEWEST_ITERATIONS = 5


def judge(seen: Observations, is_drawn: bool) -> list[Finding]:
    """`is_drawn` is False if the ants choose without chance, which is a fault of another topic."""
    alike = (twin_ants(seen) or twin_iterations(seen)) if is_drawn else None
    found = [alike] if alike else []
    base, again, other = seen.base, seen.again, seen.other_seed
    if seen.is_saved:
        return [*found, SEED.untested("whether a run repeats", "That takes two runs.")]
    if "seed" not in base.told:
        return [*found, SEED.untested("whether a run repeats", "The command has no {seed}.")]
    if not (again and other):
        return found
    seed, other_seed = base.told["seed"], other.told["seed"]
    if iteration := base.first_difference(again):
        message = (
            f"Two runs with the seed {seed} gave other tours, from iteration {iteration} on. "
            f"Is your generator seeded from the clock, or not at all? {_ONCE}"
        )
        return [*found, SEED.fault(message, _two_runs(base, again, "the same seed again"))]
    if base.first_difference(other):
        return found or [
            SEED.passed("The same seed gives the same tours, and another gives others.")
        ]
    if found or not is_drawn or len({cost for costs in other.costs for cost in costs}) == 1:
        return found or [SEED.untested("whether the seed is used", "These ants do not vary.")]
    message = (
        f"The seeds {seed} and {other_seed} gave the same tours, so many seeds would all be one "
        "run. Is your generator seeded with a fixed number, and not with the seed that it is given?"
    )
    return [SEED.fault(message, _two_runs(base, other, "another seed"))]


def twin_ants(seen: Observations) -> Finding | None:
    """Ants that go the same way before any trail leads them."""
    firsts = [run.iterations[0].tours for run in seen.long_runs]
    pairs = sum(_pairs(Counter(tour[0] for tour in tours)) for tours in firsts)
    same = sum(_pairs(Counter(tour.tobytes() for tour in tours)) for tours in firsts)
    run, tours = seen.long_runs[-1], firsts[-1]
    if same < max(_FEWEST_PAIRS, _NEARLY_ALL * pairs) or not _has_unlikely_twins(run):
        return None
    message = (
        "Ants that start in the same city walk the same tour, before any trail can lead them: the "
        f"first {len(tours)} ants have only {len({tour.tobytes() for tour in tours})} between "
        f"them. Is your generator seeded again for each ant or each choice? {_ONCE} "
        "Or does an ant deposit before the next one starts?"
    )
    return SEED.fault(message, _two_runs(run, None, ""))


def twin_iterations(seen: Observations) -> Finding | None:
    for run in seen.long_runs:
        first, *later = run.iterations
        if len(later) < _FEWEST_ITERATIONS or not all(same_tours(first, each) for each in later):
            continue
        if _has_unlikely_tour(run, first.tours) and not has_local_search(run):
            message = (
                f"All {len(run.iterations)} iterations have the very same tours. Do your ants "
                "start again in each iteration? Is your generator seeded again in each?"
            )
            return SEED.fault(message, _two_runs(run, None, ""))
    return None


def _pairs(counts: Counter) -> int:
    return sum(count * (count - 1) // 2 for count in counts.values())


def _has_unlikely_twins(run: ObservedRun) -> bool:
    tours = run.iterations[0].tours
    counts = Counter(tour.tobytes() for tour in tours)
    twins = [tour for tour in tours if counts[tour.tobytes()] > 1]
    return _has_unlikely_tour(run, twins) and not has_local_search(run)


def _has_unlikely_tour(run: ObservedRun, tours: list[np.ndarray]) -> bool:
    """Whether most of these tours of the first iteration often go past a nearer city."""
    if not run.instance:
        return False
    decisions, wanted = decisions_of(run), {tour.tobytes() for tour in tours}
    passes = decisions.nearer_cities() > 0
    counts = [
        passes[(decisions.iteration == 1) & (decisions.ant == ant)].sum()
        for ant in np.unique(decisions.ant[decisions.iteration == 1])
        if run.iterations[0].tours[ant].tobytes() in wanted
    ]
    return bool(counts) and bool(np.median(counts) >= _UNLIKELY_STEPS)


def _two_runs(run: ObservedRun, other: ObservedRun | None, name: str) -> Evidence | None:
    series = []
    for each, label in ((run, "your ants"), (other, name)):
        if each and np.isfinite(costs := np.concatenate(each.costs[:3])).all():
            series.append(Series(label, np.arange(1, len(costs) + 1), costs, "line"))
    title = "The tours of the first iterations"
    return Evidence(title, "tour", "length", series) if series else None
