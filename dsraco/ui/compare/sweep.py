"""A sweep: one seed as a live wall, and below it many seeds as a curve or a heat map."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from dsraco.charts.wall import no_wall_reason
from dsraco.errors import InputError
from dsraco.experiments.formats.links import Link
from dsraco.experiments.plan import Axis
from dsraco.experiments.sweep import READY_MADE, axis_of, can_be_swept, settings_of, sweeps_for
from dsraco.ui import wall
from dsraco.ui.binding import chosen, remembered
from dsraco.ui.compare import batches
from dsraco.ui.player import share_of
from dsraco.ui.server.session import Session

_KEY = "study"  # under which links and snapshots name a ready-made sweep
_OWN, _NONE = "own", "none"
_WALL_CUE = "wall-cue"  # while this is in the page's state, the wall is due to start


def show(session: Session) -> None:
    offered = {*sweeps_for(session.base), session.page_state.get(_KEY)}
    titles = {name: title for name, (title, _) in READY_MADE.items() if name in offered}
    sweep = chosen(session.page_state, st.pills, _KEY, "Kind of sweep", titles | {_OWN: "Your own"})
    with st.container():
        typed = _own_axes(session) if sweep == _OWN else {}
    axes = [axis_of(*pair, session.base) for pair in typed.values()] or READY_MADE[sweep][1]
    keys = {key: ":".join(pair) for key, pair in typed.items()} or {_KEY: sweep}
    settings = settings_of(replace(session.base, seed=1), axes)
    keys |= batches.link_keys(session, "sweep", 1, len(settings))
    with st.container():
        _wall(session, axes, len(settings), session.link(session.instance, [session.base], **keys))
    st.subheader("Many seeds", anchor=False)
    start_wall = partial(session.page_state.update, {_WALL_CUE: None})
    batches.show(session, "sweep", [session.instance], settings, axes, start_wall)


def _wall(session: Session, axes: Sequence[Axis], cells: int, query: str | None) -> None:
    """Start also starts the many seeds, and their Run also starts the wall, if they are quick."""
    state = session.page_state
    is_asked, cue = _WALL_CUE in state, state.pop(_WALL_CUE, None)
    if reason := no_wall_reason(session.instance, cells):
        st.caption(reason)
        batches.share(query)
        return
    share, start_seeds = (
        share_of(query, [session.base]),
        partial(state.update, {"sweep-at-once": True}),
    )
    spec = wall.WallSpec("sweep", session.instance, session.base, axes, share, on_start=start_seeds)
    if is_asked:
        wall.start_if_quick(session, spec, cue)
    wall.wall(spec)


def follow(session: Session, link: Link) -> None:
    typed = {key: link.extras[key].partition(":")[::2] for key in "xy" if key in link.extras}
    sweep = _OWN if typed else link.extras.get(_KEY, "alpha-beta")
    if not typed and sweep not in READY_MADE:
        raise InputError(f"Its {_KEY} must be one of {', '.join(READY_MADE)}.")
    settings_of(link.settings[0], [axis_of(*pair, link.settings[0]) for pair in typed.values()])
    session.base = link.settings[0]
    session.page_state[_KEY] = sweep
    if link.at or "seeds" in link.extras:
        session.page_state[_WALL_CUE] = link.at
    for key, (name, values) in zip("xy", typed.values(), strict=False):
        session.page_state |= {f"axis-{key}": name, f"values-{key}-{name}": values}


def _own_axes(session: Session) -> dict[str, tuple[str, str]]:
    """Each axis's parameter and its values as typed."""
    typed, columns, state = {}, iter(st.columns(4)), session.page_state
    titles = {name: session.base.parameter(name).label for name in can_be_swept(session.base)}
    for key, label, options, default in (
        ("x", "Parameter", titles, "rho"),
        ("y", "Second parameter", {_NONE: _NONE} | titles, _NONE),
    ):
        name = chosen(state, next(columns).selectbox, f"axis-{key}", label, options, default)
        if name != _NONE:
            parameter = session.base.parameter(name)
            field, label = next(columns).text_input, f"Values of {parameter.symbol}"
            values = remembered(state, field, f"values-{key}-{name}", parameter.sweep, label=label)
            typed[key] = name, values
    return typed
