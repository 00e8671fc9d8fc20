"""Checking, costing and drawing a solution that the user brings."""

import streamlit as st

from dsraco.analysis.reference import REFERENCES
from dsraco.analysis.sample import gap
from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.problem.io.solutions import parse_solution, parse_tour
from dsraco.problem.io.writing import solution_suffix
from dsraco.problem.solution import faults, route_cost, route_length, route_load, total_cost
from dsraco.report.table_text import table_html
from dsraco.solver.steps import Routes
from dsraco.ui import component, text, upload
from dsraco.ui.player import shown_runs
from dsraco.ui.server.session import Session
from dsraco.words import format_number

_MOST_STOPS = 20_000


def show(session: Session) -> None:
    instance = session.instance
    session.searches.want([(instance, None)])
    left, right = st.columns([2, 3], gap="medium")
    with left:
        text.heading(instance.name)
        label = f"Upload a {solution_suffix(instance)} file for this instance"
        upload.take_files(session, "sol", label)
        if instance.is_tsp:
            st.caption("TSPLIB's format, or just the cities' numbers in order, such as `1 4 2 3`.")
        else:
            st.caption("One line a route, such as `Route #1: 4 2 7`, without the depot.")
        routes = _checked(session, instance)
    with right:
        component.still_map("checked", instance, routes)
        measures = {"Load": route_load, "Distance": route_cost}
        if instance.max_length and instance.service_time:
            measures["Length, with service"] = route_length
        rows = [
            (k, *(each(instance, route) for each in measures.values()), " ".join(map(str, route)))
            for k, route in enumerate(routes, start=1)
        ]
        if rows and not instance.is_tsp:
            st.html(table_html(("Route", *measures, "Customers"), rows))


def _checked(session: Session, instance: Instance) -> Routes:
    """Report on the latest solution, and return its routes if they can be drawn."""
    if "sol" in session.page_state:
        name = session.page_state["sol"][0][0]
        with session.reporting("check", f"{name}: "):
            with upload.taken(session, "sol") as (_, data):
                routes, stated = (
                    parse_tour(data, instance) if instance.is_tsp else parse_solution(data)
                )
            if sum(map(len, routes)) > _MOST_STOPS:
                raise InputError(f"It has more than {_MOST_STOPS:,} stops.")
            session.page_state["solution"] = session.chosen.name, name, routes, stated
            session.clear_message("check")
    text.message(session.message_at("check"))
    if session.page_state.get("solution", [None])[0] != session.chosen.name:
        return ()
    _, name, routes, stated = session.page_state["solution"]
    found = faults(instance, routes)
    for fault in found:
        text.note(f"{name}: {fault}", "error")
    if not all(1 <= customer <= instance.n for route in routes for customer in route):
        return ()
    if not found:
        text.note(f"{name} is feasible.", "success")
        for fault in faults(instance, routes, stated_cost=stated):
            text.note(fault, "warning")
    cost = total_cost(instance, routes)
    rivals: dict[str, float | None] = {}
    if reference := REFERENCES.of(instance):
        rivals[reference.kind.capitalize()] = reference.cost
    for viewing in shown_runs(session, "solve", instance):
        rivals["The run on Solve"] = viewing.run.last.best.cost if viewing.run.last else None
    rows = [(who, theirs, f"{gap(cost, theirs):+.2f}%") for who, theirs in rivals.items() if theirs]
    header = "", "Distance", "Yours against it"
    st.html(table_html(header, [("Yours", format_number(cost), ""), *rows]))
    return tuple(route for route in routes if route)
