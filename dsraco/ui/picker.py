"""Choosing the instance, in the sidebar."""

import streamlit as st

from dsraco.errors import InputError
from dsraco.problem import catalogue
from dsraco.problem.instance import Instance
from dsraco.problem.solution import format_number
from dsraco.ui.controls import bound
from dsraco.ui.desk import Desk
from dsraco.ui.text import caption, note

_OWN = "own:"


def instance_picker(desk: Desk) -> None:
    labels = {_OWN + name: f"{name} (yours)" for name in reversed(desk.own)}
    labels |= {
        name: name if catalogue.on_disk(name) else f"{name} (download)"
        for name in catalogue.entries()
    }
    bound(
        st.selectbox,
        "instance",
        catalogue.name_of(desk.chosen) or _OWN + desk.chosen.name,
        lambda option: desk.memo.update(picked=option),
        label="Instance",
        options=list(labels),
        format_func=labels.get,
        help="A, B and P are Augerat's benchmark sets; those marked Ours come with the app. "
        "n counts the depot, and k is the smallest fleet.",
    )
    if message := desk.said("picker"):
        note(*message)
    caption(describe(desk.instance))
    for text in desk.instance.notes:
        note(text, "warning")


def apply_pick(desk: Desk) -> None:
    """Load what was picked, before the page is drawn. It may need a download."""
    option = desk.memo.pop("picked", None)
    if option and option.startswith(_OWN):
        desk.choose(desk.own.get(option.removeprefix(_OWN), desk.chosen))
    elif option:
        try:
            desk.choose(fetch(option))
        except InputError as error:
            desk.say("picker", str(error))


def fetch(name: str) -> Instance:
    if catalogue.on_disk(name):
        return catalogue.load(name)
    with st.spinner("Downloading…"):
        return catalogue.load(name)


def exact_switch(desk: Desk) -> None:
    if desk.chosen.can_be_exact:
        bound(
            st.toggle,
            "exact",
            desk.instance is not desk.chosen,
            desk.use_exact,
            label="Exact distances",
            help="The file rounds distances to whole numbers, and best-known costs assume that.",
        )


def describe(instance: Instance) -> str:
    return (
        f"{instance.n:,} customers · capacity {format_number(instance.capacity)} · "
        f"fleet ≥ {instance.min_vehicles}"
    )
