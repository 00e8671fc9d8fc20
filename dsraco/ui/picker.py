"""Choosing the instance, in the sidebar."""

from functools import partial

import streamlit as st

from dsraco.problem import catalogue, editing
from dsraco.problem.instance import Instance
from dsraco.ui import text, upload
from dsraco.ui.binding import bound
from dsraco.ui.server.session import Session
from dsraco.words import format_number

_OWN = "own:"
_LIMIT_FIELDS = {
    "max_length": {
        "label": "Longest route",
        "help": "A route's distance plus its service times may be at most this. Empty: no limit.",
    },
    "service_time": {
        "label": "Service time",
        "help": "The time at each customer. It counts toward the limit, but not the cost.",
    },
}


def instance_picker(session: Session, with_upload: bool = True) -> bool:
    """Returns whether a file has just become the instance."""
    with st.container(key="loading"):
        _apply_pick(session)
        is_uploaded = with_upload and upload.apply_upload(session)
    with st.container():
        _instance_box(session)
    if with_upload:
        with st.container():
            upload.uploader(session)
    return is_uploaded


def _instance_box(session: Session) -> None:
    listed = catalogue.name_of(session.chosen)
    own = [*reversed(session.own), *([] if listed else [session.chosen.name])]
    labels = {_OWN + name: f"{name} (yours)" for name in own}
    on_disk = catalogue.names_on_disk()
    labels |= {n: n if n in on_disk else f"{n} (download)" for n in catalogue.entries()}
    bound(
        st.selectbox,
        "instance",
        listed or _OWN + session.chosen.name,
        lambda option: session.page_state.update(picked=option),
        label="Instance",
        options=list(labels),
        format_func=labels.get,
        help="Type to search. Those marked Ours come with the app. In Augerat's sets A, B and P, "
        "n counts the depot and k is the smallest fleet. Names such as berlin52 are TSPLIB's: "
        "one tour through that many cities.",
    )
    text.message(session.message_at("picker"))
    text.caption(describe(session.instance))
    for note in session.instance.notes:
        text.note(note, "warning")


def _apply_pick(session: Session) -> None:
    """Load what was picked, before the page is drawn. It may need a download."""
    option = session.page_state.pop("picked", None)
    if option and option.startswith(_OWN):
        session.choose(session.own.get(option.removeprefix(_OWN), session.chosen))
    elif option:
        with session.reporting("picker"):
            session.choose(fetch(option))


def fetch(name: str) -> Instance:
    if name in catalogue.names_on_disk():
        return catalogue.load(name)
    with st.spinner("Downloading…"):
        return catalogue.load(name)


def instance_options(session: Session) -> None:
    """The route-length limit, and exact distances."""
    if not session.instance.is_tsp:
        with st.expander("Route-length limit", key="route-limit", on_change="rerun") as section:
            if section.open:
                _limit_fields(session)
    text.message(session.message_at("options"))
    if session.chosen.can_be_exact:
        bound(
            st.toggle,
            "exact",
            session.instance is not session.chosen,
            lambda exact: _change(session, session.chosen, exact),
            label="Exact distances",
            help="The file rounds distances to whole numbers, and best-known costs assume that.",
        )


def _limit_fields(session: Session) -> None:
    now, exact = session.chosen, session.instance is not session.chosen

    def change(name: str, value: float | None) -> None:
        fields = {"max_length": now.max_length, "service_time": now.service_time}
        with session.reporting("options"):
            _change(session, editing.with_route_limit(now, **fields | {name: value}), exact)

    for column, name in zip(st.columns(2, gap="xsmall"), _LIMIT_FIELDS, strict=True):
        more = _LIMIT_FIELDS[name] | {"value": None, "placeholder": "none", "format": "%g"}
        value, on_set = getattr(now, name) or None, partial(change, name)
        bound(column.number_input, name, value, on_set, min_value=0.0, step=10.0, **more)


def _change(session: Session, instance: Instance, exact: bool) -> None:
    """Exact distances can put a customer beyond the route-length limit."""
    with session.reporting("options"), session.all_or_nothing():
        if instance is not session.chosen:
            session.choose(instance)
        session.use_exact(exact)


def describe(instance: Instance) -> str:
    if instance.is_tsp:
        entry, words = catalogue.identify(instance), ["TSP", instance.size_text]
        if entry and entry.collection == "TSPLIB":
            words[0] = f"TSPLIB's {entry.name}"
        return " · ".join(words + ([f"optimum {entry.best_free_fleet:,.0f}"] if entry else []))
    return (
        f"{instance.n:,} customers · capacity {format_number(instance.capacity)} · "
        f"fleet ≥ {instance.min_vehicles}"
        + (f" · routes ≤ {format_number(instance.max_length)}" if instance.max_length else "")
        + (f" · service {format_number(instance.service_time)}" if instance.service_time else "")
    )
