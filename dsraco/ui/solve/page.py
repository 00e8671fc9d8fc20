"""Pick an instance, tune the parameters, and watch one run."""

import streamlit as st

from dsraco.errors import InputError
from dsraco.experiments.links import Link
from dsraco.solver.estimate import is_quick
from dsraco.ui import navigation, picker, upload
from dsraco.ui.controls import ParamsForm
from dsraco.ui.exports import run_exports
from dsraco.ui.player import PlayerSpec, player, shown_runs
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import current_session
from dsraco.ui.sharing import open_link

_PLAYER = PlayerSpec("solve", lambda session: (session.instance, [session.params]))


def show() -> None:
    session = current_session()
    open_link(session, _follow)
    with st.sidebar:
        with st.container(key="loading"):
            picker.apply_pick(session)
            upload.apply_upload(session)
        with st.container():
            picker.instance_picker(session)
        with st.container():
            upload.uploader(session)
        with st.container():
            form = ParamsForm(
                "solve",
                session.instance,
                lambda: session.params,
                lambda new: setattr(session, "params", new),
            )
            form.show()
        picker.instance_options(session)
    player(_PLAYER)

    st.subheader("Export", anchor=False)
    run_exports(session, "solve")
    if st.button("Pin to Compare", icon=":material/keep:", help="Race this run against others."):
        runs = shown_runs(session, "solve", session.instance)
        navigation.pin_to_compare(session, runs[0].params if runs else session.params)


def _follow(session: Session, link: Link) -> None:
    if len(link.settings) > 1:
        raise InputError("It has several settings, so it belongs to the Compare page.")
    session.params = link.settings[0]
    if link.at and is_quick(session.instance, link.settings):
        session.start("solve", session.instance, link.settings, link.at)
