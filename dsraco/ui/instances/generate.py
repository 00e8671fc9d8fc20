"""Making a random instance."""

from functools import partial

import streamlit as st

from dsraco.experiments.links import Recipe
from dsraco.problem.generator import DEPOTS, LAYOUTS, generate
from dsraco.problem.instance import MAX_CUSTOMERS
from dsraco.ui import component, picker, text
from dsraco.ui.controls import remembered
from dsraco.ui.instances.actions import actions
from dsraco.ui.runtime.session import Session


def show(session: Session) -> None:
    left, right = st.columns([2, 3], gap="medium")
    ask = partial(remembered, session.page_state)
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
        component.still_map("generated", instance, height=400)
        text.caption(picker.describe(instance))
        actions(session, instance, recipe)
