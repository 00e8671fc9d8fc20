"""One parameter as a curve, or two as a heat map."""

import streamlit as st

from dsraco.errors import InputError
from dsraco.experiments.formats.links import Link
from dsraco.experiments.sweep import READY_MADE, axis_of, can_be_swept, settings_of, sweeps_for
from dsraco.ui.binding import chosen, remembered
from dsraco.ui.compare import batches
from dsraco.ui.server.session import Session

_KEY = "study"  # under which links and snapshots name a ready-made sweep
_OWN, _NONE = "own", "none"


def show(session: Session) -> None:
    offered = {*sweeps_for(session.base), session.page_state.get(_KEY)}
    titles = {name: title for name, (title, _) in READY_MADE.items() if name in offered}
    sweep = chosen(session.page_state, st.pills, _KEY, "Kind of sweep", titles | {_OWN: "Your own"})
    with st.container():
        typed = _own_axes(session) if sweep == _OWN else {}
    axes = [axis_of(*pair, session.base) for pair in typed.values()] or READY_MADE[sweep][1]
    keys = {key: ":".join(pair) for key, pair in typed.items()} or {_KEY: sweep}
    settings = settings_of(session.base, axes)
    keys |= batches.show(session, "sweep", [session.instance], settings, axes)
    batches.share(session.link(session.instance, [session.base], **keys))


def follow(session: Session, link: Link) -> None:
    typed = {key: link.extras[key].partition(":")[::2] for key in "xy" if key in link.extras}
    sweep = _OWN if typed else link.extras.get(_KEY, "alpha-beta")
    if not typed and sweep not in READY_MADE:
        raise InputError(f"Its {_KEY} must be one of {', '.join(READY_MADE)}.")
    settings_of(link.settings[0], [axis_of(*pair, link.settings[0]) for pair in typed.values()])
    session.base = link.settings[0]
    session.page_state[_KEY] = sweep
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
