"""Choosing many instances at once: a named set, or the visitor's own files."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import streamlit as st

from dsraco.errors import InputError
from dsraco.experiments.formats.links import Link, query_of
from dsraco.problem import catalogue
from dsraco.problem.generator import DEPOTS, LAYOUTS, from_recipe, generate_tsp
from dsraco.problem.instance import Instance
from dsraco.problem.io.reading import parse_instance
from dsraco.solver.params import Params
from dsraco.ui import picker, text, upload
from dsraco.ui.binding import bound, chosen
from dsraco.ui.server.session import Session

SETS = {
    "ours": "Our own CVRPs",
    "generated": "Generated CVRPs",
    "tsp": "TSPs",
    "A": "Augerat's set A",
    "B": "Augerat's set B",
    "P": "Augerat's set P",
    "tsplib": "TSPLIB's small TSPs",
    "own": "Your files",
}
MOST_FILES, MOST_BYTES = 50, 40_000_000
_QUICK_CUSTOMERS = 80  # larger ones, except Augerat's, are offered, but not chosen at first
_GENERATED = 15  # CVRPs, so that a third of them is enough to test a tuned setting on
_MORE_TSPS = (20, 25, 40, 50, 70)  # cities; a test needs more TSPs than ship with the app


def choose(session: Session) -> list[Instance]:
    """In the sidebar. Raises InputError if the set cannot be had."""
    name = chosen(session.page_state, st.selectbox, "set", "Instances", SETS, _name_of(session))
    if name == "own":
        _uploader(session)
    offered = _offered(session, name)
    key = f"set-{name}"
    is_mixed = name in ("ours", "tsp", "tsplib")
    large = [each for each in offered if is_mixed and _size(each) > _QUICK_CUSTOMERS]
    left_out = session.page_state.get(key, "\n".join(large)).split("\n")
    names = [each for each in offered if each not in left_out]

    def choose_again(new: list[str]) -> None:
        session.page_state[key] = "\n".join(offered.keys() - set(new))

    with st.expander(f"{len(names)} of {len(offered)} chosen", key="set-members"):
        field = {"label": "Chosen instances", "label_visibility": "collapsed"}
        bound(st.multiselect, key, names, choose_again, options=list(offered), **field)
    return [offered[each]() for each in names]


def _name_of(session: Session) -> str:
    """Until the visitor chooses, tuning gets the set that has enough instances to hold back."""
    usual = "generated" if session.page_state.get("mode") == "tune" else "ours"
    return session.page_state.get("set") or usual


def link(session: Session, settings: list[Params], **keys: str) -> str | None:
    """None unless the set's name says all about the choice."""
    name = _name_of(session)
    if name == "own" or f"set-{name}" in session.page_state:
        return None
    return query_of(Link(None, settings, extras=keys | {"set": name}))


def follow(session: Session, name: str) -> None:
    if name not in SETS:
        raise InputError(f"Its set must be one of {', '.join(SETS)}.")
    session.page_state["set"] = name
    session.page_state.pop(f"set-{name}", None)


def _offered(session: Session, name: str) -> dict[str, Callable[[], Instance]]:
    if name == "own":
        own = session.own | session.uploaded_set
        return {each: partial(own.__getitem__, each) for each in own}
    if name == "generated":
        return {_generated_cvrp(k).name: partial(_generated_cvrp, k) for k in range(_GENERATED)}
    if name == "tsplib":
        small = (e for e in catalogue.entries("TSPLIB").values() if e.customers < 200)
        return {entry.name: partial(_load, entry.name) for entry in small}
    family, is_tsp = ("ours", True) if name == "tsp" else (name, False)
    entries = catalogue.entries().values()
    offered: dict[str, Callable[[], Instance]] = {
        entry.name: partial(_load, entry.name)
        for entry in entries
        if (entry.family, entry.is_tsp) == (family, is_tsp)
    }
    return offered | {_generated(n).name: partial(_generated, n) for n in _MORE_TSPS if is_tsp}


def _size(name: str) -> int:
    entry = catalogue.entries().get(name)
    return entry.customers if entry else 0


_load = cache(picker.fetch)


@cache
def _generated_cvrp(k: int) -> Instance:
    """From 25 to 53 customers, with each layout and place of the depot in turn."""
    layout, depot = LAYOUTS[k % len(LAYOUTS)], DEPOTS[k // len(LAYOUTS) % len(DEPOTS)]
    return from_recipe((25 + 2 * k, layout, depot, 0.9, 7, 100 + k))


@cache
def _generated(cities: int) -> Instance:
    return generate_tsp(cities, seed=cities)


def _uploader(session: Session) -> None:
    """A file that is refused leaves the others in place."""
    refusals = []
    while "set-files" in session.page_state:
        name = session.page_state["set-files"][0][0]
        try:
            with upload.taken(session, "set-files") as (_, data):
                _add(session, parse_instance(data, name))
        except InputError as error:
            refusals.append(f"{name}: {str(error).removeprefix(f'{name}: ')}")
    if refusals:
        hint = "A file that needs answers can be uploaded on Solve; it then appears here too."
        session.show_message("set", " ".join([*refusals[:3], hint]))
    upload.take_files(session, "set-files", "Add instance files", accept_multiple_files=True)
    text.message(session.message_at("set"))
    if session.uploaded_set:
        st.button("Remove all uploaded files", on_click=session.uploaded_set.clear)


def _add(session: Session, instance: Instance) -> None:
    kept = session.uploaded_set
    if instance in kept.values():
        return
    if (
        len(kept) >= MOST_FILES
        or sum(each.bytes_held() for each in (instance, *kept.values())) > MOST_BYTES
    ):
        raise InputError(
            f"The page holds {MOST_FILES} files, in {MOST_BYTES // 10**6} MB. Use a plan for more."
        )
    names = (instance.name, *(f"{instance.name} ({k})" for k in range(2, MOST_FILES + 2)))
    name = next(each for each in names if each not in kept and each not in session.own)
    kept[name] = replace(instance, name=name)
