import numpy as np
import pytest

from dsraco.errors import InputError
from dsraco.problem.generator import generate


def test_a_seed_names_the_same_instance_everywhere():
    instance = generate(8)
    assert instance.capacity == 60
    assert instance.demands.tolist() == [0, 22, 7, 1, 11, 25, 24, 2, 16]
    assert instance.coords[:3].tolist() == [[50, 50], [13, 85], [77, 25]]
    assert generate(8, seed=2).fingerprint != instance.fingerprint


@pytest.mark.parametrize("layout", ["uniform", "clustered"])
@pytest.mark.parametrize(("customers", "k"), [(1, 1), (8, 2), (200, 29), (5000, 715)])
@pytest.mark.parametrize("tightness", [0.1, 1])
def test_size_and_tightness(layout, customers, k, tightness):
    instance = generate(customers, layout, "corner", tightness)
    assert instance.demands.sum() == round(tightness * k * instance.capacity)
    assert instance.demands[1:].min() >= 1
    assert len(np.unique(instance.coords[1:], axis=0)) == customers
    assert instance.coords[0].tolist() == [0, 0]


def test_clustered_customers_have_closer_neighbours():
    uniform, clustered = (
        np.sort(generate(60, layout).distances)[:, 1].mean() for layout in ("uniform", "clustered")
    )
    assert clustered < 0.6 * uniform


@pytest.mark.parametrize(
    "bad",
    [
        {"customers": 0},
        {"customers": 5001},
        {"layout": "ring"},
        {"depot": "edge"},
        {"tightness": 1.1},
        {"route_size": 0.5},
        {"seed": -1},
    ],
)
def test_bad_settings(bad):
    with pytest.raises(InputError, match=next(iter(bad)).replace("_", " ")):
        generate(**{"customers": 5} | bad)
