"""Each kind of question, on many seeds: what is accepted, what is not, and the worked steps."""

import json
import math
import operator
import re
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import pytest

from dsraco import InputError
from dsraco.charts.practice import picture_figure
from dsraco.practice.kinds import KINDS, kinds_in, question_of
from dsraco.practice.marking import mark
from dsraco.practice.question import result_text
from dsraco.solver import plain, plain_classics

SEEDS = range(60)
every_kind = pytest.mark.parametrize("kind", KINDS)


def questions(kind):
    return [question_of(kind, seed, 1 + seed % 3) for seed in SEEDS]


def spellings(result):
    """The ways in which a student may write a result."""
    if isinstance(result, list):
        routes = [" ".join(map(str, route)) for route in result]
        return [
            result_text(result),
            f"0 {' 0 '.join(routes)} 0",
            str(result),
            "; ".join(routes[::-1]),
        ]
    if isinstance(result, int):
        return [str(result), f" {result}.0 ", f"x = {result}", result_text(result)]
    fraction = Fraction(result).limit_denominator(100_000)
    decimals = [f"{result:#.{digits}g}" for digits in (2, 3, 8)]
    commas = [each.replace(".", ",") for each in decimals]
    return [
        *decimals,
        *commas,
        f"{100 * result:#.2g}%",
        f"{fraction.numerator}/{fraction.denominator}",
    ]


def near_misses(answer):
    if isinstance(answer, int):
        return [str(answer + step) for step in (-1, 1, 0.1, -0.4)]
    if isinstance(answer, float):
        unit = 10 ** (math.floor(math.log10(answer)) - 1)  # of the second digit
        rounded = round(answer / unit) * unit
        next_digits = [x for x in (rounded - unit, rounded + unit) if x < 99.5 * unit]
        misses = [f"{x:#.2g}" for x in next_digits if abs(x - answer) > 0.51 * unit]
        return misses + [f"{answer * factor:#.6g}" for factor in (0.985, 1.015, -1, 10)]
    return [  # one customer moves over to the next route
        result_text([*answer[:k], first[:-1], first[-1:] + second, *answer[k + 2 :]])
        for k, (first, second) in enumerate(pairwise(answer))
    ]


def is_accepted(question, text):
    with suppress(InputError):
        return mark(question, text).is_right
    return False


@every_kind
def test_the_right_answer_is_accepted_however_it_is_written(kind):
    for question in questions(kind):
        assert [x for x in spellings(question.answer) if not is_accepted(question, x)] == []


@every_kind
def test_near_misses_are_not_accepted(kind):
    for question in questions(kind):
        misses = near_misses(question.answer)
        assert misses and [text for text in misses if is_accepted(question, text)] == []


@every_kind
def test_known_slips_are_not_accepted_and_are_named(kind):
    seen, named = set(), set()
    for question in questions(kind):
        assert len(question.slips) >= 2
        for slip, result in question.slips.items():
            seen.add(slip)
            for text in spellings(result):
                marked = mark(question, text)
                assert not marked.is_right and "It looks as if you" in marked.message, text
                named |= {slip} if slip in marked.message else set()
    assert named == seen  # two slips can give one number, and then a third is not named


@every_kind
def test_the_worked_steps_add_up_to_the_answer(kind):
    signs = {
        "−": "-",
        "×": "*",
        "^": "**",
        "¹": "**1",
        "²": "**2",
        "³": "**3",
        "⌊": "floor(",
        "⌋": ")",
    }
    for question in questions(kind):
        sums = [step for step in question.steps if step.arithmetic]
        for step in sums:
            value = eval(step.arithmetic.translate(str.maketrans(signs)), vars(math).copy())
            assert value == pytest.approx(step.value, rel=0.002), step
        if not isinstance(question.answer, list):
            numbers = re.findall(r"\d+(?:\.\d+)?", " ".join(map(str, question.steps[-2:])))
            assert result_text(question.answer) in numbers


@every_kind
def test_the_numbers_are_fresh_and_the_pictures_draw(kind):
    assert len({each.text + str(each.distances) for each in questions(kind)}) > 0.9 * len(SEEDS)
    question = question_of(kind, 1, 1)
    for picture in question.pictures + question.solved_pictures:
        assert json.loads(json.dumps(picture_figure(picture), allow_nan=False))["data"]


@pytest.mark.parametrize(
    ("kind", "module", "name", "wrong"),
    [
        ("length", plain, "distance", lambda *_: 1),
        ("choice", plain, "probabilities", lambda *_: [0.25] * 4),
        ("wheel", plain, "roulette_select", lambda options, *_: options[0]),
        ("sr", plain, "space_reduction", lambda *_: 1),
        ("split", plain, "split", lambda _, tour: [tour]),
        ("2-opt", plain, "distance", lambda *_: 1),
        ("dsraco", plain, "update_pheromone", lambda _, tau, *__: tau),
        *(
            (kind, plain_classics, "set_trail", lambda *_: None)
            for kind in ("as", "eas", "ras", "mmas", "acs", "acs-local")
        ),
    ],
)
def test_the_answer_comes_from_the_plain_implementation(kind, module, name, wrong, monkeypatch):
    def answers():
        return [KINDS[kind].make(plain.Random(seed, 1, 0)).answer for seed in range(5)]

    before = answers()
    monkeypatch.setattr(module, name, wrong)
    assert answers() != before


def test_a_link_gives_the_same_questions_in_every_release():
    asked = [question_of(kind, 7, number) for number, kind in enumerate(KINDS, start=1)]
    answers = " ".join(result_text(each.answer) for each in asked[:13])
    assert answers == (
        "36 0.5719 6 0.08722 0.1541 0.1312 0.09181 0.01531 0.0466 5 0.07548 10 "
        "2, 7 | 6, 1, 3 | 4, 5 | 8"
    )


def test_the_last_digits_of_a_sum_change_no_question(monkeypatch):
    """Python 3.12 adds floats more exactly than 3.11. These seeds lie on a rounding border."""

    def texts(adding):
        monkeypatch.setattr(plain, "sum", adding, raising=False)
        return [question_of.__wrapped__("choice", seed, 2).text for seed in (1802, 3326)]

    assert texts(math.fsum) == texts(lambda numbers: reduce(operator.add, numbers))


def test_an_unknown_kind_is_named():
    assert kinds_in("SR, split,sr") == ["sr", "split"]
    with pytest.raises(InputError, match="no practice on 'ants'"):
        kinds_in("sr,ants")
