"""Making a random instance."""

from functools import partial

import streamlit as st

from dsraco.problem.generator import DEPOTS, LAYOUTS, Recipe, from_recipe
from dsraco.problem.validation import MAX_CUSTOMERS
from dsraco.ui import component, picker, text
from dsraco.ui.binding import chosen, remembered
from dsraco.ui.instances.actions import actions
from dsraco.ui.server.session import Session

_PROBLEMS = {"cvrp": "Vehicle routing", "tsp": "Travelling salesman"}


def show(session: Session) -> None:
    left, right = st.columns([2, 3], gap="medium")
    with left:
        recipe = _ask_for_recipe(session)
    instance = from_recipe(recipe)
    with right:
        text.heading(instance.name)
        component.still_map("generated", instance, height=400)
        text.caption(picker.describe(instance))
        actions(session, instance, recipe)


def _ask_for_recipe(session: Session) -> Recipe:
    ask = partial(remembered, session.page_state)
    number = partial(st.number_input, min_value=1, max_value=MAX_CUSTOMERS)
    choice = partial(st.radio, horizontal=True)
    layout = partial(ask, choice, "layout", "uniform", label="Layout", options=LAYOUTS)
    seed = partial(ask, number, "generator-seed", 1, label="Seed", min_value=0, max_value=10**9)
    if chosen(session.page_state, choice, "problem", "Problem", _PROBLEMS) == "tsp":
        return ask(number, "cities", 50, label="Cities", min_value=2), layout(), seed()
    return (
        ask(number, "customers", 40, label="Customers"),
        layout(),
        ask(choice, "depot", "centre", label="Depot", options=DEPOTS),
        ask(
            partial(st.slider, min_value=0.5, max_value=1.0, step=0.01),
            "tightness",
            0.9,
            label="Tightness",
            help="How full routes of the size below would be. Near 1, packing is hard.",
        ),
        ask(number, "route-size", 7, label="Customers on a route, about"),
        seed(),
    )
