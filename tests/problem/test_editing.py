import pytest

from dsraco import InputError
from dsraco.problem import editing
from dsraco.problem.generator import generate
from tests.instances import LINE, one_way


def test_add_move_and_remove():
    edited = editing.add_customer(LINE, 3.14159, 2.71828, 2)
    edited = editing.remove_customer(editing.move_node(edited, 0, -1, -1), 2)
    assert edited.name == "line (edited)"
    assert edited.coords.tolist() == [[-1, -1], [1, 0], [4, 0], [8, 0], [3.1, 2.7]]
    assert edited.demands.tolist() == [0, 1, 1, 1, 2]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda: editing.add_customer(LINE, 0, 0, 3), "above the vehicle capacity"),
        (lambda: editing.add_customer(LINE, 0, 0, None), "Node 5 needs"),
        (lambda: editing.remove_customer(LINE, 0), "depot"),
        (lambda: editing.remove_customer(generate(1), 1), "a depot and one customer"),
        (lambda: editing.move_node(LINE, 9, 0, 0), "no customer 9"),
        (lambda: editing.move_node(one_way(3), 1, 0, 0), "matrix"),
    ],
)
def test_an_impossible_edit_is_refused(edit, cause):
    with pytest.raises(InputError, match=cause):
        edit()
