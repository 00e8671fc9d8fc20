"""A saved output is judged as far as one run allows."""

import re

import pytest

from dsraco import Instance
from dsraco.diagnosis.diagnosing import diagnose_output
from dsraco.problem.generator import generate_tsp
from dsraco.solver.own.saved import SavedOutput
from tests.student import printed

CITIES = generate_tsp(20, seed=9)
TOLD = {"alpha": 1, "beta": 2, "rho": 0.1}
VALUES = "3 40 10 1 2 0.1"


def topics(switches, instance=CITIES, told=TOLD, cities=CITIES, values=VALUES):
    output = SavedOutput("out.txt", printed(switches, cities, values))
    return [fault.topic for fault in diagnose_output(output, instance, told).faults]


@pytest.mark.parametrize(
    ("switches", "topic", "needs"),
    [
        ("after-each-ant", "evaporation", None),
        ("never", "evaporation", None),
        ("twice", "evaporation", "values"),
        ("one-way", "deposit", None),
        ("no-closing-edge", "deposit", None),
        ("open-length", "length", None),
        ("city-missing", "tour", None),
        ("half-wheel", "choice", "instance"),
        ("heaviest", "choice", "instance"),
        ("exchanged", "choice", "values"),
        ("seed-each-ant", "seed", "instance"),
    ],
)
def test_a_mistake_shows_when_enough_is_known_and_is_not_guessed_at_before(switches, topic, needs):
    assert topics(switches) == [topic]
    assert topics(switches, told={}) == ([] if needs == "values" else [topic])
    assert topics(switches, None, {}) == ([] if needs else [topic])


@pytest.mark.parametrize("switches", ["plain", "acs", "acs+2-opt", "max-min", "ranked+turned"])
@pytest.mark.parametrize(
    ("cities", "values"),
    [
        (10, "3 60 20 2 3 0.9"),
        (25, "3 4 2 0.5 8 0.02"),
        (4, "3 9 3 1 2 0.5"),
        (12, "3 1 1 0 0 1"),
        (20, "3 30 8 1 2 0.9999999"),
    ],
)
def test_a_correct_program_is_not_accused_at_unusual_values(switches, cities, values):
    instance = generate_tsp(cities, "clustered")
    told = dict(zip(TOLD, map(float, values.split()[3:]), strict=True))
    assert topics(switches, instance, told, instance, values) == []


def test_the_wrong_instance_is_suspected_and_not_the_program():
    output = SavedOutput("out.txt", printed("plain", CITIES, "3 20 10 1 2 0.1"))
    diagnosis = diagnose_output(output, generate_tsp(20, seed=10), TOLD)
    assert (diagnosis.faults, diagnosis.could_judge) == ([], False)
    assert "Is it the one that the program ran on?" in diagnosis.failure


def test_wrong_lengths_on_the_right_instance_are_a_fault():
    text = re.sub(
        rb"length (\d+)", lambda x: b"length " + x[1][1:], printed("plain", CITIES, VALUES)
    )
    (fault,) = diagnose_output(SavedOutput("out.txt", text), CITIES, TOLD).faults
    assert fault.topic == "length"


def test_tours_that_are_printed_twice_are_not_taken_for_ants_that_are_alike():
    text = re.sub(rb"(tour .*\n)", rb"\1\1", printed("plain", CITIES, VALUES))
    diagnosis = diagnose_output(SavedOutput("out.txt", text), CITIES, TOLD)
    assert (diagnosis.faults, "printed 2 times" in diagnosis.failure) == ([], True)


def test_iterations_that_are_not_printed_are_not_taken_for_more_evaporation():
    text = b"next\n".join(printed("plain", CITIES, VALUES).split(b"next\n")[:-1:2]) + b"next\n"
    assert diagnose_output(SavedOutput("out.txt", text), CITIES, TOLD).faults == []


def test_tied_distances_do_not_make_a_wheel_seem_biased():
    grid = Instance.tsp("grid", [(100 * (k % 7), 100 * (k // 7)) for k in range(49)])
    assert topics("acs+no-tau", grid, cities=grid, values="3 2 60 1 2 0.1") == []
