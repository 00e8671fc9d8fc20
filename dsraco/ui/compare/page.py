"""Compare settings: a race, many seeds, or a sweep."""

from dataclasses import replace

import streamlit as st

from dsraco.errors import InputError
from dsraco.experiments.links import Link, whole
from dsraco.solver.labels import contrast
from dsraco.solver.params import LIMITS, Params
from dsraco.ui import moves, picker
from dsraco.ui.compare import seeds, sweep
from dsraco.ui.compare.batches import MOST_SEEDS
from dsraco.ui.controls import ParamsForm, bound, remembered
from dsraco.ui.desk import Desk
from dsraco.ui.exports import run_exports
from dsraco.ui.player import Programme, is_quick, player
from dsraco.ui.sessions import current_desk
from dsraco.ui.sharing import open_link

MODES = {"race": "Race", "seeds": "Many seeds", "sweep": "Sweep"}
_RACE = Programme("race", lambda desk: (desk.instance, desk.settings))
_ABOUT = {
    "race": "One run each shows how they search. To learn which is better, use many seeds.",
    "seeds": "Every setting runs with the same seeds.",
    "sweep": "The sidebar's setting, with one or two parameters varied.",
}


def show() -> None:
    desk = current_desk()
    open_link(desk, _follow)
    moves.arrival(desk)
    with st.container(horizontal=True, vertical_alignment="center"):
        mode = remembered(
            desk.memo,
            st.segmented_control,
            "mode",
            "race",
            label="Kind of comparison",
            label_visibility="collapsed",
            options=list(MODES),
            format_func=MODES.get,
            required=True,
        )
        st.caption(_ABOUT[mode])
    with st.sidebar:
        with st.container(key="loading"):
            picker.apply_pick(desk)
        with st.container():
            picker.instance_picker(desk)
        with st.container():
            if mode == "sweep":
                sweep.base_form(desk)
            else:
                _settings_form(desk, mode == "race")
        picker.exact_switch(desk)
    if mode == "race":
        player(_RACE)
        st.subheader("Export", anchor=False)
        run_exports(desk, "race")
    else:
        (seeds if mode == "seeds" else sweep).show(desk)


def _settings_form(desk: Desk, with_seed: bool) -> None:
    labels = contrast([p if with_seed else replace(p, seed=1) for p in desk.settings])
    edited = min(desk.memo.get("edited", 0), len(labels) - 1)
    bound(
        st.radio,
        "edited",
        edited,
        lambda index: desk.memo.update(edited=index),
        label="Setting to edit",
        options=range(len(labels)),
        format_func=labels.__getitem__,
    )

    def add() -> None:
        desk.settings = [*desk.settings, desk.settings[edited]]
        desk.memo["edited"] = len(desk.settings) - 1

    def put(params: Params) -> None:
        desk.settings = [params if k == edited else old for k, old in enumerate(desk.settings)]

    def remove() -> None:
        desk.settings = desk.settings[:edited] + desk.settings[edited + 1 :]

    def reseed(seed: int) -> None:
        desk.settings = [replace(params, seed=seed) for params in desk.settings]

    with st.container(horizontal=True, gap="xsmall"):
        full = len(labels) == moves.MOST_SETTINGS
        st.button("Add a copy", icon=":material/add:", on_click=add, disabled=full)
        st.button("Remove", on_click=remove, disabled=len(labels) == 2)
    ParamsForm("compare", desk.instance, lambda: desk.settings[edited], put).show(with_seed=False)
    if with_seed:
        low, high = LIMITS["seed"]
        limits = {"min_value": low, "max_value": high}
        seed = desk.settings[0].seed
        bound(st.number_input, "race-seed", seed, reseed, label="Seed, for all settings", **limits)


def _follow(desk: Desk, link: Link) -> None:
    mode = link.extras.get("mode", "race")
    if mode not in MODES:
        raise InputError(f"Its mode must be {' or '.join(MODES)}.")
    count = whole(link.extras.get("seeds", "5"), "number of seeds", MOST_SEEDS)
    if mode == "sweep":
        sweep.follow(desk, link)
    elif len(link.settings) > 1:
        desk.settings = link.settings
    elif link.settings != [Params()]:
        raise InputError("A comparison needs the settings s1 and s2.")
    desk.memo["mode"] = mode
    if "seeds" in link.extras:
        desk.memo |= {f"{mode}-count": count, f"{mode}-at-once": True}
    if mode == "race" and link.at and is_quick(desk.instance, desk.settings):
        desk.start("race", desk.instance, desk.settings, link.at)
