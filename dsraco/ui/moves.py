"""Going from one page to another with something in hand."""

from dataclasses import replace

import streamlit as st

from dsraco.experiments.links import Recipe
from dsraco.problem.instance import Instance
from dsraco.solver.params import Params
from dsraco.ui.desk import FIRST_RACE, Desk
from dsraco.ui.player import is_quick
from dsraco.ui.shell import page_file
from dsraco.ui.text import note

MOST_SETTINGS = 4


def to_solve(desk: Desk, instance: Instance, recipe: Recipe | None = None) -> None:
    if instance != desk.instance:
        desk.choose(instance, recipe)
    st.switch_page(page_file("solve"))


def replay_on_solve(desk: Desk, instance: Instance, params: Params, cost: str) -> None:
    """Run one of many runs again, where it can be watched."""
    if instance != desk.instance:
        desk.choose(instance)
    desk.params = params
    if is_quick(instance, [params]):
        desk.start("solve", instance, [params])
    outlook = (
        "With a time limit it may end elsewhere." if params.time_limit else "This is that run."
    )
    desk.say("solve", f"Seed {params.seed} ended at {cost}. {outlook}", "info")
    st.switch_page(page_file("solve"))


def pin_to_compare(desk: Desk, params: Params) -> None:
    """Add a setting to the race. The first pin races against its own plain-ACO twin."""
    untouched = [replace(each, seed=1, vehicles=None) for each in desk.settings] == list(FIRST_RACE)
    if untouched:
        twin = replace(params, algorithm="dsraco" if params.algorithm == "aco" else "aco")
        desk.settings = [twin, params]
    elif params not in desk.settings:
        desk.settings = [*desk.settings[: MOST_SETTINGS - 1], params]
    desk.memo |= {"mode": "race", "edited": desk.settings.index(params)}
    st.switch_page(page_file("compare"))


def arrival(desk: Desk) -> None:
    """The message that was left for this page. Its place is always there, so nothing remounts."""
    with st.container(key="arrival"):
        if message := desk.said(st.session_state["page"]):
            note(*message)
