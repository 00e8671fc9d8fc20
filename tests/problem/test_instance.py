import json
import pickle
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsraco.errors import InputError
from dsraco.problem.generator import generate
from dsraco.problem.instance import EMBEDDING_NOTE, ROUNDING_NOTE, Instance

TINY = Instance("tiny", 10, [0, 4, 7], [[0, 0], [30, 40], [0, 25]], labels=("Hub", "A", ""))
ONE_WAY = Instance("one way", 1, [0, 1], metric="EXPLICIT", matrix=[[9, 1.5], [2, 9]], vehicles=3)


def pair(a, b, metric):
    return Instance("pair", 1, [0, 1], [a, b], metric)


@pytest.mark.parametrize(
    ("metric", "point", "expected"),
    [
        ("EUC_2D", (1.5, 2), 3),  # 2.5 goes up, not to the even 2
        ("EXACT_2D", (1.5, 2), 2.5),
        ("CEIL_2D", (1, 1), 2),
        ("FLOOR_2D", (2, 2), 2),
        ("MAN_2D", (3, -4.5), 8),
        ("MAX_2D", (3, -4), 4),
        ("ATT", (10, 0), 4),  # sqrt(100 / 10) = 3.16, rounded up
        ("GEO", (0, 1.30), 167),  # 1.5 degrees of 111.32 km = 166.99, plus 1, rounded down
        ("GEO", (-0.30, 0), 56),  # minutes count away from zero
        ("GREAT_CIRCLE", (0, 90), pytest.approx(10007.557)),  # a quarter of the way round
    ],
)
def test_metrics(metric, point, expected):
    assert pair((0, 0), point, metric).distances.tolist() == [[0, expected], [expected, 0]]


def test_distances_are_right_across_blocks():
    instance = generate(300)
    offsets = instance.coords[:, None] - instance.coords
    assert np.array_equal(instance.distances, np.floor(np.linalg.norm(offsets, axis=2) + 0.5))
    assert instance.distances.flags.c_contiguous


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"demands": [0, 11, 1]}, r"customer 1 \(A\) is 11, above the vehicle capacity of 10"),
        ({"demands": [0, 1, -1]}, "customer 2 is -1"),
        ({"demands": [0, 1, np.nan]}, "customer 2 is nan"),
        ({"demands": [1, 1, 1]}, "depot has a demand"),
        ({"demands": [0]}, "at least one customer"),
        ({"demands": [0] * 5002}, "limit is 5,000"),
        ({"capacity": 0}, "capacity must be"),
        ({"capacity": 10**400}, "capacity must be"),
        ({"coords": [[0, 0], [np.inf, 0], [1, 1]]}, "coordinates of customer 1"),
        ({"coords": [[0, 0], [1, 1]]}, "shape"),
        ({"coords": None}, "needs coordinates"),
        ({"coords": [[0, 0], [0, 91], [0, 0]], "metric": "GREAT_CIRCLE"}, "latitude"),
        ({"metric": "EXPLICIT"}, "go together"),
        ({"metric": "EXPLICIT", "matrix": -np.ones((3, 3))}, "from the depot"),
        ({"metric": "EUC_3D"}, "none of"),
        ({"labels": ("a",)}, "1 names for 3"),
        ({"vehicles": 1.5}, "whole number"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(InputError, match=message):
        replace(TINY, **change)


def test_arrays_are_private_and_read_only_even_after_pickling():
    demands = np.array([0.0, 4, 7])
    instance = replace(TINY, demands=demands)
    demands[1] = 5
    copy = pickle.loads(pickle.dumps(instance))
    assert copy == TINY and hash(copy) == hash(TINY)
    assert not any(a.flags.writeable for a in (copy.demands, copy.coords, copy.distances))


def test_fleet():
    assert TINY.min_vehicles == 2
    assert replace(TINY, capacity=0.3, demands=[0, 0.1, 0.2]).min_vehicles == 1
    TINY.check_fleet(2)
    with pytest.raises(InputError, match="demand of 11 needs at least 2"):
        TINY.check_fleet(1)


def test_labels_fall_back_to_numbers():
    assert [TINY.label(i) for i in range(3)] == ["Hub", "A", "2"]
    assert ONE_WAY.label(0) == "Depot"


def test_fingerprint_follows_the_numbers_only():
    renamed = replace(TINY, name="x", labels=None, vehicles=4, demands=[-0.0, 4, 7])
    assert renamed.fingerprint == TINY.fingerprint
    changes = [{"capacity": 11}, {"metric": "EXACT_2D"}, {"demands": [0, 7, 4]}]
    assert all(replace(TINY, **change).fingerprint != TINY.fingerprint for change in changes)


def test_rounding_is_flagged_until_distances_are_exact():
    square = Instance("square", 9, [0, 1, 1, 1], [[0, 0], [0, 1], [1, 0], [1, 1]])
    assert square.notes == (ROUNDING_NOTE,) and square.can_be_exact and not TINY.notes
    exact = square.with_exact_distances()
    assert exact.distances[0, 3] == 2**0.5 and not exact.notes and not exact.can_be_exact
    with pytest.raises(InputError, match="ATT"):
        replace(TINY, metric="ATT").with_exact_distances()


@pytest.mark.parametrize("customers", [1, 2, 450])
def test_embedding_recovers_a_plane(customers):
    truth = generate(customers).with_exact_distances()
    blind = replace(truth, coords=None, metric="EXPLICIT", matrix=truth.distances)
    assert blind.notes == (EMBEDDING_NOTE,)
    assert np.allclose(replace(truth, coords=blind.positions).distances, truth.distances)


@pytest.mark.parametrize(
    ("a", "b", "metric"),
    [((179.5, 60), (-179, 60.5), "GREAT_CIRCLE"), ((60, 10), (60.3, 14), "GEO")],
)
def test_the_globe_is_drawn_in_proportion(a, b, metric):
    instance = pair(a, b, metric)
    east, north = instance.positions[1] - instance.positions[0]
    assert east > north > 0
    assert np.hypot(east, north) == pytest.approx(instance.distances[0, 1], rel=0.01)


def test_stored_form_is_stable():
    assert not ONE_WAY.symmetric
    assert json.dumps(ONE_WAY.to_dict()) == (
        '{"name": "one way", "capacity": 1, "metric": "EXPLICIT", "demands": [0, 1], '
        '"matrix": [[0, 1.5], [2, 0]], "vehicles": 3}'
    )


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner),
    max_leaves=6,
)


@given(JUNK)
def test_junk_in_any_stored_field_is_refused_or_harmless(junk):
    with pytest.raises(InputError):
        Instance.from_dict(junk)
    for stored in (TINY.to_dict(), ONE_WAY.to_dict()):
        for key in [*stored, "lower_rows", "notes"]:
            with suppress(InputError):
                instance = Instance.from_dict(stored | {key: junk})
                assert np.isfinite(instance.distances).all()
