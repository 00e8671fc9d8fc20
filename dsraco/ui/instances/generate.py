"""Making a random instance."""

from functools import partial

import streamlit as st

from dsraco.experiments.links import Recipe
from dsraco.problem.generator import DEPOTS, LAYOUTS, generate
from dsraco.problem.instance import MAX_CUSTOMERS
from dsraco.ui import bridge, picker, text
from dsraco.ui.controls import remembered
from dsraco.ui.desk import Desk
from dsraco.ui.instances.actions import actions


def show(desk: Desk) -> None:
    left, right = st.columns([2, 3], gap="medium")
    ask = partial(remembered, desk.memo)
    number = partial(st.number_input, min_value=1, max_value=MAX_CUSTOMERS)
    choice = partial(st.radio, horizontal=True)
    tightness = "How full routes of the size below would be. Near 1, packing is hard."
    with left:
        recipe: Recipe = (
            ask(number, "customers", 40, label="Customers"),
            ask(choice, "layout", "uniform", label="Layout", options=LAYOUTS),
            ask(choice, "depot", "centre", label="Depot", options=DEPOTS),
            ask(
                partial(st.slider, min_value=0.5, max_value=1.0, step=0.01),
                "tightness",
                0.9,
                label="Tightness",
                help=tightness,
            ),
            ask(number, "route-size", 7, label="Customers on a route, about"),
            ask(number, "generator-seed", 1, label="Seed", min_value=0, max_value=10**9),
        )
    instance = generate(*recipe)
    with right:
        text.heading(instance.name)
        bridge.still_map("generated", instance, height=400)
        text.caption(picker.describe(instance))
        actions(desk, instance, recipe)
