"""The text format, as programs really print it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsraco import InputError, Instance, iterate
from dsraco.problem.io.writing import matrix_text, vrp_text
from dsraco.solver.own.output import OutputError, looks_like_output, read_output
from dsraco.solver.own.saved import SavedOutput
from dsraco.solver.own.tours import tidy
from tests.instances import SMALL

TOURS, LENGTHS = [[0, 3, 1, 2], [2, 0, 1, 3]], [212.5, 1230.25]
TAU = [[0, 0.93, 1.2, 5e-07], [0.93, 0, 2, 1.5], [1.2, 2, 0, 1], [5e-07, 1.5, 1, 0]]
FLAT = [x for row in TAU for x in row]
SQUARE = Instance.tsp("square", [(0, 0), (30, 0), (30, 40), (0, 40)])


def spaced(values, between=" "):
    return between.join(map(str, values))


def output(tour=spaced, tau=lambda: spaced(FLAT), between="", length=" length {}"):
    lines = [f"tour {tour(t)}{length.format(x)}" for t, x in zip(TOURS, LENGTHS, strict=True)]
    return "".join(f"{between}{line}\n" for line in [*lines, f"tau {tau()}", "next"] * 2)


CLEAN = output()
DEBUGGING = (
    "ant 3 at city 2\nnext city: 3\nnext 2\ntour done\ntour 3 of 10\ntour length = 12\ntour 1\n"
    "tourist 1 2 3\ntau updated\ntau[1][2] = 0.5\ntau 0.5\nBest tour 0 1 2 3\n\nTour: 0 1 2 3\n"
)
FORMS = {
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(".", ","),
    "Python lists": output(str, lambda: TAU),
    "tuples": output(lambda tour: str(tuple(tour))),
    "NumPy 2": output(lambda tour: list(np.array(tour)), lambda: list(np.array(FLAT, float))),
    "commas": output(lambda tour: spaced(tour, ","), lambda: spaced(FLAT, ",")),
    "lists with decimal commas": output(str, lambda: TAU).replace(".", ","),
    "semicolons": output(tau=lambda: spaced(FLAT, ";").replace(".", ",")),
    "arrows": output(lambda tour: spaced(tour, " -> ")),
    "floats": output(lambda tour: spaced(map(float, tour))),
    "tabs and spaces": CLEAN.replace(" ", " \t").replace("\n", " \n  "),
    "no space before a bracket": output(str, lambda: TAU).replace("tour [", "tour["),
    "debugging lines": output(between=DEBUGGING),
    "from 1": output(lambda tour: spaced(city + 1 for city in tour)),
    "first city again": output(lambda tour: spaced([*tour, tour[0]])),
    "a line for each row": output(tau=lambda: "\ntau ".join(map(spaced, TAU))),
    "tau twice": output(tau=lambda: f"{spaced([9] * 16)}\ntau {spaced(FLAT)}"),
    "from 1 with a row 0": output(
        lambda tour: spaced(city + 1 for city in tour), lambda: np.pad(TAU, (1, 0)).tolist()
    ),
    "thousands": output(length=" length {:,}"),
    "length=": output(length=", length={}"),
    "next first": "next\n" + CLEAN.removesuffix("next\n"),
    "no last line end": CLEAN.rstrip(),
    "the best at the end": CLEAN + "tour 0 1 2 3\n",
    "byte-order mark": "\ufeff" + CLEAN,
}


def assert_as_clean(iterations):
    tidied = [tidy(each, 4) for each in iterations]
    assert len(tidied) == 2
    for each in tidied:
        assert [tour.tolist() for tour in each.tours] == TOURS
        assert (each.lengths.tolist(), each.tau.tolist()) == (LENGTHS, TAU)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_clean_one(form):
    data = FORMS[form].encode()
    assert_as_clean(read_output([data], 4))
    assert looks_like_output(data)
    saved = SavedOutput("out.txt", data)
    assert [step.best.cost for step in iterate(SQUARE, saved.params)] == [160, 160]


def test_what_powershell_saves():
    data = FORMS["CRLF"].encode("utf-16")
    assert looks_like_output(data)
    assert_as_clean(SavedOutput("out.txt", data).iterations(4))


@given(st.sampled_from(list(FORMS.values())), st.integers(1, 40))
def test_chunks_may_end_anywhere(text, size):
    data = text.encode()
    assert_as_clean(read_output((data[k : k + size] for k in range(0, len(data), size)), 4))


@pytest.mark.parametrize(
    ("text", "whole", "message"),
    [
        ("hello\n", 0, "no `tour` line"),
        ("tour 0 1 2 3\ntour 0 2 1 3\n", 0, "no `next` line"),
        (CLEAN + "tour 0 1", 2, "middle of a line, in iteration 3: 'tour 0 1'"),
        (CLEAN + "tour 0 1\n", 2, "middle of iteration 3"),
        (CLEAN + "tour 0 1 2 3\ntau 1 2 3 4 5\nnext\n", 2, "5 values in iteration 3.* 16"),
        ("tour 0 1 2 3\ntau [[1. 1. ... 1.]\nnext\n", 0, r"\.\.\. in place of some"),
    ],
)
def test_damage_is_named_and_comes_after_the_whole_iterations(text, whole, message):
    read = []
    with pytest.raises(OutputError, match=message):
        read.extend(read_output([text.encode()], 4))
    assert len(read) == whole


def test_an_instance_is_not_taken_for_an_output():
    table = "name x y\ntour 1 2\nnext 3 4\ntour 5 6\n"
    assert not any(
        looks_like_output(x.encode()) for x in (table, vrp_text(SMALL), matrix_text(SMALL))
    )


def test_a_saved_output_needs_its_own_instance_and_its_text():
    saved = SavedOutput("out.txt", CLEAN.encode())
    with pytest.raises(InputError, match=f"is for 4 nodes, but the instance has {SMALL.n + 1}"):
        next(iterate(SMALL, saved.params))
    params = saved.params
    del saved
    with pytest.raises(InputError, match="no longer holds"):
        next(iterate(SQUARE, params))
