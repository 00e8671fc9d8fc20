"""A diagnosis: run the algorithm or read its output, and then judge each topic in turn."""

import math
from collections import Counter
from collections.abc import Callable, Mapping

import numpy as np

from dsraco.diagnosis import choice, deposit, evaporation, length, seed, tour
from dsraco.diagnosis.findings import CHOICE, TOPICS, TOUR, Diagnosis, Finding
from dsraco.diagnosis.no_chance import fixed_order, without_chance
from dsraco.diagnosis.observed import Observations
from dsraco.diagnosis.running import observe, read_saved
from dsraco.diagnosis.updates import pheromone_of
from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.solver.own.saved import SavedOutput
from dsraco.solver.params import Params
from dsraco.words import plural

TOLD = ("alpha", "beta", "rho")  # the values of a saved output's run that a user may give
_FEWEST_NODES = 8  # on fewer, tours are alike and legs are all driven by chance alone
_FEWEST_DIFFERENT = 3  # tours; fewer may all come in pairs by chance
_MOST_NODES = 300  # more would take a class server's time and memory


def diagnose(
    algorithm: str | Params, *, instance: Instance | None = None, seed: int = 1
) -> Diagnosis:
    """Run a registered algorithm on small instances, and look for mistakes in what it gives.

    The result has `faults`, `notes` and `measured`, and prints as a report. It runs on our own
    TSPs, which `seed` picks, unless `instance` names one. Raises InputError if it cannot be judged.
    """
    params = algorithm if isinstance(algorithm, Params) else Params(algorithm=algorithm)
    if not isinstance(instance, Instance | None):
        raise InputError("instance must be an Instance, as read_instance returns it.")
    diagnosis = diagnose_runs(params, instance, seed)
    if not diagnosis.could_judge:
        raise InputError(diagnosis.failure)
    return diagnosis


def diagnose_runs(
    params: Params,
    instance: Instance | None = None,
    seed: int = 1,
    yield_turn: Callable[[], None] | None = None,
) -> Diagnosis:
    seen = observe(params, instance, Params(seed=seed).seed, yield_turn)
    sizes = " and ".join(map(str, sorted({run.nodes for run in seen.runs})))
    kind = "cities" if seen.base.instance and seen.base.instance.is_tsp else "nodes with a depot"
    return _judged(
        params.entry.label, f"From {plural(len(seen.runs), 'run')} on {sizes} {kind}.", seen
    )


def diagnose_output(
    output: SavedOutput, instance: Instance | None, told: Mapping[str, float]
) -> Diagnosis:
    """`told` has the α, β and ρ of its run, as far as the user has given them."""
    seen = read_saved(output, instance, told)
    count = plural(len(seen.base.iterations), "iteration")
    return _judged(output.label, f"From {count} of one run, on {seen.base.nodes} nodes.", seen)


def _judged(label: str, setup: str, seen: Observations) -> Diagnosis:
    if not seen.base.iterations:
        return Diagnosis(label, "", [], seen.failure)
    if times := _times_printed(seen):
        cause = (
            f"Each tour is printed {times} times in {label}. Print one `tour` line for each ant."
        )
        return Diagnosis(label, "", [], cause)
    with np.errstate(all="ignore"):  # a wrong program may print numbers of any size
        tours = tour.judge(seen)
        if not _has_fault(tours) and _has_usable_size(seen) and length.is_other_instance(seen):
            cause = f"Neither the lengths nor the choices of {label} fit this instance. "
            return Diagnosis(label, "", [], f"{cause}Is it the one that the program ran on?")
        findings = sorted(_findings(seen, tours), key=lambda each: TOPICS.index(each.topic))
    return Diagnosis(label, setup, findings, seen.failure)


def _times_printed(seen: Observations) -> int | None:
    """If a debugging line repeats each tour, its ants would seem to be alike."""
    counts = [Counter(tour.tobytes() for tour in each.tours) for each in seen.base.iterations]
    times = math.gcd(*(count for each in counts for count in each.values()))
    if "ants" in seen.base.told:
        return times if times > 1 and seen.base.ants == times * seen.base.told["ants"] else None
    return times if times > 1 and len(counts[0]) > _FEWEST_DIFFERENT else None


def _has_usable_size(seen: Observations) -> bool:
    return _FEWEST_NODES <= seen.base.nodes <= _MOST_NODES


def _findings(seen: Observations, found: list[Finding]) -> list[Finding]:
    """One mistake often spoils the numbers of another topic. Such a topic is then not judged.

    `found` has the findings on the tours.
    """
    if _has_fault(found):
        return [*found, TOUR.untested("all other topics", "They need right tours.")]
    lengths = length.judge(seen)
    if not _has_usable_size(seen):
        why = f"They need an instance of {_FEWEST_NODES} to {_MOST_NODES} nodes."
        return [*found, *lengths, CHOICE.untested("all other topics", why)]
    pheromone = evaporation.judge(seen) + deposit.judge(seen)
    if any(each.topic == "length" for each in pheromone):  # the deposits have shown the mistake
        lengths = []
    return [*found, *lengths, *_of_decisions(seen, pheromone), *pheromone]


def _of_decisions(seen: Observations, pheromone: list[Finding]) -> list[Finding]:
    """The topics `seed` and `choice`. `pheromone` has the findings on the update."""
    if not seen.base.instance:
        why = "They need the distances of the instance that the program ran on."
        return [*seed.judge(seen, True), CHOICE.untested("the choices", why)]
    may_exploit = evaporation.has_local_updates(seen.base) or not pheromone_of(seen.base).trails
    if greedy := without_chance(seen, may_exploit or not seen.is_saved):
        return [*seed.judge(seen, False), greedy]
    is_tau_right, are_alike = not _has_fault(pheromone), bool(seed.twin_ants(seen))
    if are_alike and _has_fault([x for x in pheromone if x.topic == "evaporation"]):
        why = "The ants are alike, perhaps because of the wrong update."
        return [*seed.judge(seen, False), CHOICE.untested("the choices", why)]
    if are_alike and (fixed := fixed_order(seen)):
        return [*seed.judge(seen, False), fixed]
    seeds = seed.judge(seen, True)
    if are_alike or seed.twin_iterations(seen):
        return [*seeds, CHOICE.untested("the choices", "They need ants that differ.")]
    return [*seeds, *choice.judge(seen, is_tau_right, not _has_fault(seeds))]


def _has_fault(findings: list[Finding]) -> bool:
    return any(each.kind == "fault" for each in findings)
