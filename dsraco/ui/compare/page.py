"""Compare settings: a race, many seeds or instances, a sweep, or a search for the best."""

from dataclasses import replace

import streamlit as st

from dsraco.errors import InputError
from dsraco.experiments.formats.links import MOST_SETTINGS, Link, whole
from dsraco.problem.instance import Instance
from dsraco.solver.labels import contrast
from dsraco.solver.parameters import PARAMETERS
from dsraco.solver.params import Params
from dsraco.ui import component, picker
from dsraco.ui.binding import bound, chosen, number_limits
from dsraco.ui.compare import batches, sets, sweep, tune
from dsraco.ui.compare.batches import MOST_SEEDS
from dsraco.ui.controls import ParamsForm, form_for
from dsraco.ui.exports import run_exports
from dsraco.ui.player import PlayerSpec, labelled, player
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import current_session
from dsraco.ui.sharing import open_link

MODES = {
    "race": "Race",
    "seeds": "Many seeds",
    "instances": "Many instances",
    "sweep": "Sweep",
    "tune": "Tune",
}
_RACE = PlayerSpec("race", lambda session: (session.instance, session.settings))
_ABOUT = {
    "race": "One run each shows how they search. To learn which is better, use many seeds.",
    "seeds": "Every setting runs with the same seeds.",
    "instances": "Is one of the settings better in general?",
    "tune": "Which setting should I use?",
    "sweep": "The sidebar's setting, with one or two parameters varied.",
}


def show() -> None:
    session = current_session()
    open_link(session, _follow)
    with st.container(horizontal=True, vertical_alignment="center"):
        mode = chosen(session.page_state, st.segmented_control, "mode", "Kind of comparison", MODES)
        st.caption(_ABOUT[mode])
    if mode in ("instances", "tune"):
        _show_on_a_set(session, mode)
        return
    instance = _sidebar(session, mode)
    if mode == "race":
        player(_RACE)
        st.subheader("Export", anchor=False)
        run_exports(session, "race")
    elif mode == "seeds":
        settings = [replace(params, seed=1) for params in session.settings]
        batches.show(session, mode, [instance], labelled(settings))
        keys = batches.link_keys(session, mode, 1, len(settings))
        batches.share(session.link(instance, settings, **keys))
    else:
        sweep.show(session)


def _sidebar(session: Session, mode: str) -> Instance:
    with st.sidebar:
        picker.instance_picker(session, with_upload=False)
        with st.container():
            if mode == "sweep":
                form_for(session, "base", session.instance, with_seed=True)
            else:
                _settings_form(session, session.instance, with_seed=mode == "race")
        picker.instance_options(session)
    return session.instance


def _show_on_a_set(session: Session, mode: str) -> None:
    instances, refusal = [], None
    with st.sidebar:
        with st.container():
            try:
                instances = sets.choose(session)
            except InputError as error:
                refusal = InputError(f"{error} The sets above Augerat's need no download.")
        example = instances[0] if instances else session.instance
        with st.container():
            if mode == "tune":
                st.caption("The default to beat. Each run gets the budget that it has.")
                form_for(session, "tuning_default", example, is_set=True)
            else:
                _settings_form(session, example, is_set=True)
    if refusal:
        raise refusal
    if mode == "tune":
        tune.show(session, instances)
        component.address(sets.link(session, [session.tuning_default], mode=mode))
    elif len(instances) < 2:
        raise InputError("Choose or upload at least two instances. A verdict needs six.")
    else:
        settings = [replace(params, seed=1, vehicles=None) for params in session.settings]
        batches.show(session, mode, instances, labelled(settings))
        keys = batches.link_keys(session, mode, len(instances), len(settings))
        batches.share(sets.link(session, settings, **keys))


def _settings_form(
    session: Session, instance: Instance, with_seed: bool = False, is_set: bool = False
) -> None:
    labels = contrast([p if with_seed else replace(p, seed=1) for p in session.settings])
    edited = min(session.page_state.get("edited", 0), len(labels) - 1)
    bound(
        st.radio,
        "edited",
        edited,
        lambda index: session.page_state.update(edited=index),
        label="Setting to edit",
        options=range(len(labels)),
        format_func=labels.__getitem__,
    )

    def add() -> None:
        session.settings = [*session.settings, session.settings[edited]]
        session.page_state["edited"] = len(session.settings) - 1

    def put(params: Params) -> None:
        session.settings = [
            params if k == edited else old for k, old in enumerate(session.settings)
        ]

    def remove() -> None:
        session.settings = session.settings[:edited] + session.settings[edited + 1 :]

    def reseed(seed: int | None) -> None:
        if seed is not None:
            session.settings = [replace(params, seed=seed) for params in session.settings]

    with st.container(horizontal=True, gap="xsmall"):
        full = len(labels) == MOST_SETTINGS
        st.button("Add a copy", icon=":material/add:", on_click=add, disabled=full)
        st.button("Remove", on_click=remove, disabled=len(labels) == 2)
    ParamsForm("compare", instance, lambda: session.settings[edited], put, is_set=is_set).show()
    if with_seed:
        in_use = [params.seed for params in session.settings]  # a link can make them differ
        field = number_limits(PARAMETERS["seed"]) | {"label": "Seed, for all settings"}
        field |= {"value": None, "placeholder": f"now {', '.join(map(str, in_use))}"}
        seed = in_use[0] if len(set(in_use)) == 1 else None
        bound(st.number_input, "race-seed", seed, reseed, **field)


def _follow(session: Session, link: Link) -> None:
    mode = link.extras.get("mode", "race")
    if mode not in MODES:
        raise InputError(f"Its mode must be {' or '.join(MODES)}.")
    count = whole(link.extras.get("seeds", "5"), "number of seeds", MOST_SEEDS)
    batches.follow_budget(session, mode, link.extras.get("budget"))
    if "set" in link.extras:
        sets.follow(session, link.extras["set"])
    if mode == "sweep":
        sweep.follow(session, link)
    elif mode == "tune":
        if "set" in link.extras or link.settings != [Params()]:  # the page's own links have a set
            session.tuning_default = link.settings[0]
    elif len(link.settings) > 1:
        session.settings = link.settings
    elif link.settings != [Params()]:
        raise InputError("A comparison needs the settings s1 and s2.")
    session.page_state["mode"] = mode
    if "seeds" in link.extras:
        session.page_state |= {f"{mode}-count": count, f"{mode}-at-once": True}
    if mode == "race" and link.at:
        session.start_if_quick("race", session.settings, link.at)
