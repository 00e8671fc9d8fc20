import pytest

from dsraco import InputError
from dsraco.practice.marking import mark
from dsraco.practice.question import PracticeQuestion

CHANCE = PracticeQuestion("", 4 / 7, {"you forgot β.": 1 / 3}, [], [])
ROUTES = PracticeQuestion("", [[4, 2], [3, 1, 5]], {}, [], [])


@pytest.mark.parametrize(
    "text",
    [
        "0.57",
        "0,57",
        "4/7",
        "57%",
        "57,1 %",
        ".571",
        "5.71e-1",
        "p3 = 0.571…",
        "4/7 = 0.57",
        "0.574",
        "8 / 14",
        "０．５７",
        "٠٫٥٧",
    ],
)
def test_ways_to_write_four_sevenths(text):
    assert mark(CHANCE, text).is_right


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0.58", "You were close"),
        ("1/3", "you forgot β"),
        ("0.5", "0.5714"),
        ("3/5", "0.5714"),
        ("0", ""),
    ],
)
def test_a_wrong_answer_gets_the_right_one(text, words):
    marked = mark(CHANCE, text)
    assert not marked.is_right and words in marked.message


@pytest.mark.parametrize(
    ("question", "text", "cause"),
    [
        (CHANCE, " ", "Type your answer"),
        (CHANCE, "0.6", "give more digits"),
        (CHANCE, "57", "add the % sign"),
        *(
            (CHANCE, x, "is not a number")
            for x in ("4/0", "nan", "inf", "1e999", "0.5.7", "0.57 0.58")
        ),
        (ROUTES, "4 2 3 1 5", "between the routes"),
        (ROUTES, "4 2 | 3 1", "each of the 5 customers once"),
    ],
)
def test_what_cannot_be_marked_is_not_counted_as_wrong(question, text, cause):
    with pytest.raises(InputError, match=cause):
        mark(question, text)


def test_the_order_within_a_route_counts():
    assert mark(ROUTES, "0-4-2-0, 0-3-1-5-0").is_right
    assert not mark(ROUTES, "4 2 | 1 3 5").is_right
