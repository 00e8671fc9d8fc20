"""Pick an instance, tune the parameters, and watch one run."""

import streamlit as st

from dsraco.errors import InputError
from dsraco.experiments.formats.links import Link
from dsraco.ui import diagnosis, picker
from dsraco.ui.controls import form_for
from dsraco.ui.exports import run_exports
from dsraco.ui.player import PlayerSpec, player, shown_runs
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import current_session
from dsraco.ui.sharing import open_link
from dsraco.ui.shell import page_file

_PLAYER = PlayerSpec(
    "solve",
    lambda session: (session.instance, [session.params]),
    keep=lambda params: setattr(current_session(), "params", params),
)


def show() -> None:
    session = current_session()
    open_link(session, _follow)
    with st.sidebar:
        picker.instance_picker(session)
        with st.container():
            form_for(session, "params", session.instance, with_seed=True)
        picker.instance_options(session)
    with st.container(key="to-diagnosis"):
        if diagnosis.can_diagnose(session):
            diagnosis.link(session)
    player(_PLAYER)
    with st.container():
        if diagnosis.can_diagnose(session):
            diagnosis.show(session)

    st.subheader("Export", anchor=False)
    run_exports(session, "solve")
    if st.button("Pin to Compare", icon=":material/keep:", help="Race this run against others."):
        runs = shown_runs(session, "solve", session.instance)
        session.pin(runs[0].params if runs else session.params)
        st.switch_page(page_file("compare"))


def _follow(session: Session, link: Link) -> None:
    if len(link.settings) > 1:
        raise InputError("It has several settings, so it belongs to the Compare page.")
    session.params = link.settings[0]
    if link.at:
        session.start_if_quick("solve", link.settings, link.at)
