"""Choosing the instance, in the sidebar."""

import streamlit as st

from dsraco.errors import InputError
from dsraco.problem import catalogue
from dsraco.problem.instance import Instance
from dsraco.problem.solution import format_number
from dsraco.ui.controls import bound
from dsraco.ui.runtime.session import Session
from dsraco.ui.text import caption, note

_OWN = "own:"


def instance_picker(session: Session) -> None:
    labels = {_OWN + name: f"{name} (yours)" for name in reversed(session.own)}
    on_disk = catalogue.names_on_disk()
    labels |= {n: n if n in on_disk else f"{n} (download)" for n in catalogue.entries()}
    bound(
        st.selectbox,
        "instance",
        catalogue.name_of(session.chosen) or _OWN + session.chosen.name,
        lambda option: session.page_state.update(picked=option),
        label="Instance",
        options=list(labels),
        format_func=labels.get,
        help="A, B and P are Augerat's benchmark sets; those marked Ours come with the app. "
        "n counts the depot, and k is the smallest fleet. A TSP is one tour through n cities.",
    )
    if message := session.message_at("picker"):
        note(*message)
    caption(describe(session.instance))
    for text in session.instance.notes:
        note(text, "warning")


def apply_pick(session: Session) -> None:
    """Load what was picked, before the page is drawn. It may need a download."""
    option = session.page_state.pop("picked", None)
    if option and option.startswith(_OWN):
        session.choose(session.own.get(option.removeprefix(_OWN), session.chosen))
    elif option:
        try:
            session.choose(fetch(option))
        except InputError as error:
            session.show_message("picker", str(error))


def fetch(name: str) -> Instance:
    if catalogue.on_disk(name):
        return catalogue.load(name)
    with st.spinner("Downloading…"):
        return catalogue.load(name)


def exact_switch(session: Session) -> None:
    if session.chosen.can_be_exact:
        bound(
            st.toggle,
            "exact",
            session.instance is not session.chosen,
            session.use_exact,
            label="Exact distances",
            help="The file rounds distances to whole numbers, and best-known costs assume that.",
        )


def describe(instance: Instance) -> str:
    if instance.is_tsp:
        entry, words = catalogue.identify(instance), ["TSP", instance.size_text]
        if entry and entry.family == "TSPLIB":
            words[0] = f"TSPLIB's {entry.name}"
        return " · ".join(words + ([f"optimum {entry.best_free_fleet:,.0f}"] if entry else []))
    return (
        f"{instance.n:,} customers · capacity {format_number(instance.capacity)} · "
        f"fleet ≥ {instance.min_vehicles}"
    )
