from dataclasses import replace
from xml.etree import ElementTree

import pytest

from dsraco import InputError, Params, iterate, plot_convergence, plot_routes, plot_sr, solve
from tests.instances import LINE, SMALL, one_way

PARAMS = Params(iterations=40, ants=5)


def test_a_result_and_its_steps_give_the_same_curves():
    steps, result = list(iterate(SMALL, PARAMS)), solve(SMALL, PARAMS)
    for plot, value in ((plot_convergence, lambda s: s.best.cost), (plot_sr, lambda s: s.sr)):
        first, second = plot({"<b>": result, "steps": steps}).data
        assert (first.name, first.x, first.y) == ("&lt;b&gt;", second.x, second.y)
        assert list(first.y) == [value(steps[x - 1]) for x in first.x]
        assert (set(first.y), first.x[-1]) == (set(map(value, steps)), 40)


@pytest.mark.parametrize("instance", [replace(SMALL, name="<script>&"), one_way(1)])
def test_the_map_and_the_picture_have_a_line_for_each_route(instance):
    result = solve(instance, PARAMS)
    figure = plot_routes(instance, result)
    assert len(figure.data) == len(result.routes) + 2
    assert "var(--" not in figure.to_json()
    picture = ElementTree.fromstring(result._repr_svg_())
    assert len(picture.findall("{*}polygon")) == len(result.routes)
    assert (
        ElementTree.fromstring(instance._repr_svg_()).find("{*}text").text.startswith(instance.name)
    )


def test_wrong_arguments_are_explained():
    result = solve(SMALL, PARAMS)
    for call, cause in [
        (lambda: plot_routes(LINE, result), "another instance"),
        (lambda: plot_routes(result), "Pass an Instance"),
        (lambda: plot_sr([result, result]), "pass a dictionary"),
        (lambda: plot_convergence(SMALL), "Pass a Result"),
    ]:
        with pytest.raises(InputError, match=cause):
            call()
