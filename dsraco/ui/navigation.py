"""Switching to another page with an instance or a setting."""

from dataclasses import replace

import streamlit as st

from dsraco.experiments.outcome import Outcome
from dsraco.problem.generator import Recipe
from dsraco.problem.instance import Instance
from dsraco.solver.params import Params
from dsraco.ui.server.session import Session
from dsraco.ui.shell import page_file
from dsraco.words import format_number


def to_solve(session: Session, instance: Instance, recipe: Recipe | None = None) -> None:
    if instance != session.instance:
        session.choose(instance, recipe)
    st.switch_page(page_file("solve"))


def turn_to_lesson(session: Session, name: str, step: int | None = None) -> None:
    """Set what Learn shows next. Without a step, the lesson opens where the visitor left it."""
    session.page_state |= {"lesson": name, "practice": False} | (
        {f"step-{name}": step} if step else {}
    )


def replay_on_solve(session: Session, instance: Instance, run: Outcome) -> None:
    """Do one of many runs again, where it can be watched."""
    params = run.params
    if run.counts_cpu and params.iteration_limit:  # on Solve, SR follows the iterations
        params = replace(params, iterations=run.iterations, time_limit=None)
    was_timed, cost = run.params.time_limit, format_number(run.cost)
    outlook = "With a time limit it may end elsewhere." if was_timed else "This is that run."
    if params.entry.producer and not was_timed:
        outlook = "This is that run, if your code repeats from its seed."
    watch_on_solve(
        session, instance, params, remark=f"Seed {params.seed} ended at {cost}. {outlook}"
    )


def watch_on_solve(
    session: Session, instance: Instance, params: Params, cue: int | None = None, remark: str = ""
) -> None:
    if instance != session.instance:
        session.choose(instance)
    session.params = params
    session.start_if_quick("solve", [params], cue)
    if remark:
        session.show_message("solve", remark, "info")
    st.switch_page(page_file("solve"))
