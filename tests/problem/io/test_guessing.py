"""A question's best guess is the likeliest reading."""

from random import Random

import pytest

from tests.layouts import lines, with_best_guesses

# Latitude and longitude of some towns.
TOWNS = {
    "Norway": [(59.9139, 10.7522), (60.3913, 5.3221), (63.4305, 10.3951), (58.97, 5.7331)],
    "Spain": [(40.4168, -3.7038), (41.3874, 2.1686), (37.3891, -5.9845), (43.263, -2.935)],
    "the United States": [(40.71, -74.01), (42.36, -71.06), (39.95, -75.17), (38.91, -77.04)],
    "India": [(28.61, 77.21), (19.08, 72.88), (12.97, 77.59), (22.57, 88.36)],
    "Brazil": [(-23.55, -46.63), (-22.91, -43.17), (-15.79, -47.88), (-25.43, -49.27)],
}


@pytest.mark.parametrize("country", TOWNS)
@pytest.mark.parametrize("order", [1, -1])
def test_degrees_in_either_order_between_postcodes_and_populations(country, order):
    towns = TOWNS[country]
    rows = [[7310 - 91 * k, *at[::order], 200_000 + k * k] for k, at in enumerate(towns)]
    instance, asked = with_best_guesses(lines(rows).encode())
    assert (instance.metric, instance.is_tsp, asked) == ("GREAT_CIRCLE", True, ["columns"])
    assert instance.coords.tolist() == [[longitude, latitude] for latitude, longitude in towns]


@pytest.mark.parametrize(("side", "asked"), [(1, []), (10, ["columns"]), (80, ["columns"])])
def test_random_points_in_a_square_are_x_and_y(side, asked):
    rng = Random(side)
    points = [[round(rng.uniform(0, side), 4) for _ in "xy"] for _ in range(20)]
    instance, questions = with_best_guesses(lines(points).encode())
    assert (instance.metric, instance.coords.tolist(), questions) == ("EXACT_2D", points, asked)


def test_a_postcode_is_no_demand():
    instance, asked = with_best_guesses(b"x,y,Postcode\n0,0,5101\n3,4,5401\n9,1,5701\n")
    assert (instance.is_tsp, asked) == (True, [])
