"""Each mistake and each correct variant. `python -m benchmarks.own_aco accuracy` has 20 seeds."""

import numpy as np
import pytest

from dsraco import InputError, Iteration, Params, diagnose, read_instance, register
from dsraco.charts.diagnosis import evidence_figure
from dsraco.charts.frames import encode
from dsraco.solver.own.plugins import load_plugins
from dsraco.solver.own.program import read_program
from tests import student

MISTAKES = {name: topic for topic, names in student.MISTAKES.items() for name in names}
# What a finding has to say, beyond its topic.
WORDS = {
    "after-each-ant": "0.0576 is 0.7 to the power 8. Does evaporation run inside the loop",
    "only-used": "only those that an ant drives",
    "twice": "0.49 is 0.7 twice over",
    "never": "no τ ever falls",
    "fixed-rho": "both with ρ = 0.3 and with ρ = 0.15",
    "grows": "grow by a factor of 1.3",
    "overwritten": "add with +=",
    "plus": "times (1 / d)",
    "2-opt-unprinted": "that are not printed",
    "one-way": "Do you update both?",
    "no-closing-edge": "all its legs but the closing leg",
    "never-cleared": "cleared in each iteration",
    "integer-division": "division of whole numbers",
    "by-position": "by the place in the tour",
    "everywhere": "added to every leg",
    "long-tours-more": "Longer tours lay more",
    "heaviest": "take the largest weight",
    "half-wheel": "wheel is biased",
    "draw-for-each": "wheel is biased",
    "off-by-one": "of the candidate after",
    "no-alpha": "α = 1 and α = 2 give the very same tours",
    "no-beta": "β = 3 and β = 5 give the very same tours",
    "exchanged": "are exchanged",
    "first-row": "from the ant's first city",
    "tau-of-previous": "pheromone from the city before",
    "far-cities": "prefer far cities",
    "clock": "from the clock",
    "clock-seconds": "from the clock",
    "seed-each-ant": "seeded again for each ant",
    "fixed-seed": "a fixed number",
    "city-missing": "misses city",
    "city-repeated": "more than once",
    "open-length": "its closing leg of",
    "open-length+no-lengths": "an L that misses the closing leg",
    "rho-stays": "the share that stays",
    "best-only": "Only the best ant",
    "ranked": "Rank-based",
    "elitist": "Elitist",
    "constant-q": "the same amount Q",
    "q-over-d": "Q / d",
    "acs": "right for Ant Colony System",
    "2-opt": "Local search has changed the tours",
    "random-steps": "Random steps",
    "triangle": "one triangle",
    "no-tau": "Not tested: evaporation. Print a `tau` line",
    "printed-early": "before the update",
}


def diagnosed(switches, *values, **options):
    load_plugins([read_program(f"mine={student.command(switches, *values)}")])
    diagnosis = diagnose("mine", **options)
    for finding in diagnosis.findings:
        assert not finding.evidence or encode(evidence_figure(finding.evidence))
    return diagnosis


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_is_named_under_its_topic_with_a_chart(name):
    (fault,) = diagnosed(name).faults
    assert fault.topic == MISTAKES[name]
    assert WORDS[name] in fault.message
    assert fault.evidence


@pytest.mark.parametrize("name", student.CORRECT)
def test_a_correct_variant_is_not_accused(name):
    diagnosis = diagnosed(name)
    assert diagnosis.faults == []
    assert WORDS.get(name, "") in " ".join(diagnosis.notes)
    if name == "plain":
        wanted = {"alpha": 1, "beta": 3, "kept": 0.7, "rho": 0.3, "q": 100}
        assert (diagnosis.measured, diagnosis.notes) == (pytest.approx(wanted, rel=0.08), [])


@pytest.mark.parametrize("name", ["as", "eas", "ras", "mmas", "acs"])
def test_our_classics_are_clean(name):
    diagnosis = diagnose(name)
    assert diagnosis.faults == []
    assert diagnosis.measured["kept"] == (1 if name == "acs" else pytest.approx(0.7))


@pytest.mark.parametrize(
    ("switches", "topics"),
    [
        ("clock+exchanged+one-way+twice", ["seed", "choice", "evaporation", "deposit"]),
        ("clock+no-beta+max-min+no-closing-edge", ["seed", "choice", "deposit"]),
        ("2-opt+no-alpha+open-length", ["length", "choice"]),
        ("only-used+tiny-tau0+fixed-start", ["evaporation"]),
        ("by-position+tiny-tau0+fixed-start", ["deposit"]),
        ("best-only+tiny-tau0+fixed-start", []),
        ("best-only+tiny-tau0+no-tau", []),
        ("from-first-city+fixed-start", ["deposit"]),
        ("acs+no-closing-edge", ["deposit"]),
        ("acs+fixed-start+turned", []),
        ("no-tau+exchanged", ["choice"]),
        ("no-tau+heaviest+fixed-start", ["choice"]),
    ],
)
def test_mistakes_beside_each_other_and_beside_correct_variants(switches, topics):
    assert [fault.topic for fault in diagnosed(switches).faults] == topics


def test_random_steps_in_a_run_that_does_not_repeat_are_not_taken_for_unused_powers():
    diagnosis = diagnosed("clock+random-steps")
    assert [fault.topic for fault in diagnosis.faults] == ["seed"]
    assert "Not tested: whether α and β are used" in str(diagnosis.notes)


def test_a_program_with_values_of_its_own_is_judged_without_them():
    fixed = "7 50 10 1 2 0.1"
    diagnosis = diagnosed("plain", fixed)
    assert diagnosis.faults == []
    assert "The command has no {seed}" in str(diagnosis.notes)
    (fault,) = diagnosed("after-each-ant", fixed).faults
    assert (
        "keep 0.349 of their pheromone in an iteration, which is 0.9 to the power 10"
        in fault.message
    )


def cvrp_ants(instance, rng, ants=10, alpha=1.0, beta=2.0, rho=0.2, both_ways=True):
    d, tau = np.maximum(instance.distances, 1), np.full(instance.distances.shape, 0.01)
    while True:
        tours, weights = [], tau**alpha / d**beta
        for _ in range(ants):
            left, tour, room = list(range(1, instance.n + 1)), [0], int(instance.capacity)
            while left:
                fitting = [k for k in left if instance.demands[k] <= room] or [0]
                wheel = np.cumsum(weights[tour[-1], fitting])
                tour.append(fitting[np.searchsorted(wheel, rng.random() * wheel[-1])])
                room = room - instance.demands[tour[-1]] if tour[-1] else instance.capacity
                left = [k for k in left if k != tour[-1]]
            tours.append(tour)
        tau *= 1 - rho
        for tour in tours:
            legs = tour, np.roll(tour, -1)
            for way in (legs, legs[::-1]) if both_ways else (legs,):
                np.add.at(tau, way, 1 / d[legs].sum())
        yield Iteration(tours, tau=tau)


def test_a_program_that_solves_only_cvrps_is_judged_on_those():
    register("mine", search=cvrp_ants)
    diagnosis = diagnose("mine")
    assert (diagnosis.faults, "with a depot" in diagnosis.setup) == ([], True)
    assert diagnosis.measured["beta"] == pytest.approx(3, abs=0.3)
    one_way = Params(algorithm="mine", own={"both_ways": False})
    faults = diagnose(one_way, instance=read_instance("Ours-A-n32-k5")).faults
    assert [fault.topic for fault in faults] == ["deposit"]


def test_what_cannot_be_judged_raises():
    register("crashes", search=lambda instance, rng: (1 / 0 for _ in "x"))
    register("deaf", search=lambda instance, rng: ([rng.permutation(52)] for _ in range(9)))
    for name, message in (
        ("crashes", "ZeroDivisionError"),
        ("deaf", "tours of 52 cities for an instance of 24"),
        ("dsraco", "cannot be diagnosed"),
    ):
        with pytest.raises(InputError, match=message):
            diagnose(name)
