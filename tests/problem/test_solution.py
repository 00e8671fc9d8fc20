import pytest

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.problem.io.solutions import parse_solution
from dsraco.problem.solution import faults, route_cost, route_load, total_cost
from dsraco.words import format_number

# The depot and three customers on the corners of a 30 by 40 rectangle.
BOX = Instance("box", 10, [0, 4, 6, 5], [[0, 0], [30, 0], [30, 40], [0, 40]])


def test_costs_and_loads():
    assert route_cost(BOX, [1, 2]) == 30 + 40 + 50
    assert route_load(BOX, [1, 2]) == 10
    assert total_cost(BOX, [[1, 2], [], [3]]) == 200
    assert faults(BOX, [[1, 2], [], [3]], vehicles=2, stated_cost=200) == []


def test_costs_follow_the_direction():
    matrix = [[0, 1, 20], [30, 0, 2], [3, 40, 0]]
    instance = Instance("ring", 2, [0, 1, 1], metric="EXPLICIT", matrix=matrix)
    assert (route_cost(instance, [1, 2]), route_cost(instance, [2, 1])) == (6, 90)


@pytest.mark.parametrize(
    ("routes", "options", "fault"),
    [
        ([[1, 2]], {}, "No route visits customer 3."),
        ([[1, 2], [3, 1]], {}, "More than one visit goes to customer 1."),
        ([[1], [2, 3]], {}, "Route 2 carries 11, above the capacity of 10."),
        ([[1, 2], [3, 4, 0]], {}, "The routes visit 0, 4, but the customers are numbered 1 to 3."),
        ([[1], [2], [3]], {"vehicles": 2}, "The routes need 3 vehicles, but the limit is 2."),
        ([[1, 2], [3]], {"stated_cost": 199}, "The stated cost is 199, but the routes cost 200."),
    ],
)
def test_each_fault_is_named(routes, options, fault):
    assert faults(BOX, routes, **options) == [fault]


def test_decimal_demands_fit_and_a_stated_cost_may_be_rounded():
    instance = Instance("d", 0.3, [0, 0.1, 0.2], [[0, 0], [1, 0], [0, 1]], "EXACT_2D")
    assert instance.load_limit >= 0.1 + 0.2
    assert faults(instance, [[1, 2]], stated_cost=3.41) == []  # 2 + sqrt(2)
    assert faults(instance, [[1, 2]], stated_cost=3.42)


def test_format_number():
    numbers = [784.0, 524.6111, 0.00123456, 0, 1234567.0]
    assert list(map(format_number, numbers)) == ["784", "524.61", "0.001235", "0", "1234567"]


@pytest.mark.parametrize(
    "data",
    [
        b"Route #1: 1 2\nRoute #2: 3\nCost 200.5\n",
        b"# mine\r\nroute 1 : 0, 1, 2, 0\r\n\r\nROUTE 2:\t0 -> 3 -> 0\r\nTime 3\r\ncost: 200,5",
        "Cost = 200.5\nRoute #1: 1 2\nRoute #2: 3".encode("utf-16"),
    ],
)
def test_solution_dialects(data):
    assert parse_solution(data) == (((1, 2), (3,)), 200.5)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"Cost 3", "no routes"),
        (b"Route #1: 1 2.5", "Line 1: '2.5' is not a customer"),
        (b"Route #1: 1\n2 3", "Line 2"),
        (b"Route #1: 1\nRoute #2 3", "Line 2"),
        (b"Route #1: 1\nCost nan", "Line 2: 'nan'"),
        (b"Route #1: 1\nCost 1\nCost 2", "second cost"),
        pytest.param(b"Route #1: 1\n" * 30_000, "too long", id="long"),
    ],
)
def test_bad_solution_files(data, message):
    with pytest.raises(InputError, match=message):
        parse_solution(data)
