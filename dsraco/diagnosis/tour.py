"""Does each tour visit each city once?"""

import numpy as np

from dsraco.diagnosis.findings import TOUR, Evidence, Finding, Series
from dsraco.diagnosis.observed import Observations, ObservedRun
from dsraco.solver.own.tours import tour_fault, wrong_visits


def judge(seen: Observations) -> list[Finding]:
    tours = [
        (run, iteration, ant, tour)
        for run in seen.runs
        for iteration, each in enumerate(run.iterations, start=1)
        for ant, tour in enumerate(each.tours, start=1)
    ]
    wrong = [(*each, fault) for each in tours if (fault := _fault(each[0], each[-1]))]
    if not wrong:
        limits = "" if seen.base.is_tsp or not seen.base.instance else ", within the capacity"
        place = "city" if seen.base.is_tsp else "customer"
        return [TOUR.passed(f"All {len(tours):,} tours visit each {place} once{limits}.")]
    run, iteration, ant, tour, fault = wrong[0]
    message = (
        f"{len(wrong):,} of {len(tours):,} tours are wrong. In iteration {iteration}, on "
        f"{run.nodes} nodes, the tour of ant {ant} {fault}. {_likely_cause(fault)}"
    )
    return [TOUR.fault(message, _visits(run, tour, ant))]


def _fault(run: ObservedRun, tour: np.ndarray) -> str:
    if run.instance:
        return tour_fault(tour, run.instance, run.first)
    return wrong_visits(tour, run.nodes, run.is_tsp, run.first)


def _likely_cause(fault: str) -> str:
    if "more than once" in fault:
        return "Is each city, the first one too, marked as visited, and then never chosen?"
    if fault.startswith("misses"):
        return "Does the loop end one city early, or is the first city left out of the list?"
    if fault.startswith("visits"):
        return "Can your wheel end without choosing a city?"
    return "Does the ant check that the next customer still fits?"


def _visits(run: ObservedRun, tour: np.ndarray, ant: int) -> Evidence:
    counts = np.bincount(tour[(tour >= 0) & (tour < run.nodes)], minlength=run.nodes)
    numbers = np.arange(run.nodes) + run.first
    series = [
        Series("your tour", numbers, counts, "bars"),
        Series("once each", numbers, np.ones(run.nodes), "expected"),
    ]
    return Evidence(f"The visits of ant {ant}", "city", "visits", series)
