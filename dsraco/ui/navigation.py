"""Switching to another page with an instance or a setting."""

import streamlit as st

from dsraco.problem.generator import Recipe
from dsraco.problem.instance import Instance
from dsraco.solver.estimate import is_quick
from dsraco.solver.params import Params
from dsraco.ui.server.session import Session
from dsraco.ui.shell import page_file


def to_solve(session: Session, instance: Instance, recipe: Recipe | None = None) -> None:
    if instance != session.instance:
        session.choose(instance, recipe)
    st.switch_page(page_file("solve"))


def replay_on_solve(
    session: Session, instance: Instance, params: Params, cost: str, was_timed: bool = False
) -> None:
    """Run one of many runs again, where it can be watched."""
    if instance != session.instance:
        session.choose(instance)
    session.params = params
    if is_quick(instance, [params]):
        session.start("solve", instance, [params])
    was_timed = was_timed or bool(params.time_limit)
    outlook = "With a time limit it may end elsewhere." if was_timed else "This is that run."
    session.show_message("solve", f"Seed {params.seed} ended at {cost}. {outlook}", "info")
    st.switch_page(page_file("solve"))


def pin_to_compare(session: Session, params: Params) -> None:
    session.pin(params)
    st.switch_page(page_file("compare"))
