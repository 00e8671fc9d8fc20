"""Pick an instance, tune the parameters, and watch one run."""

import streamlit as st

from dsraco.errors import InputError
from dsraco.experiments.links import Link
from dsraco.ui import moves, picker, upload
from dsraco.ui.controls import ParamsForm
from dsraco.ui.desk import Desk
from dsraco.ui.exports import run_exports
from dsraco.ui.player import Programme, is_quick, player, shown_runs
from dsraco.ui.sessions import current_desk
from dsraco.ui.sharing import open_link

_PROGRAMME = Programme("solve", lambda desk: (desk.instance, [desk.params]))


def show() -> None:
    desk = current_desk()
    open_link(desk, _follow)
    with st.sidebar:
        with st.container(key="loading"):
            picker.apply_pick(desk)
            upload.apply_upload(desk)
        with st.container():
            picker.instance_picker(desk)
        with st.container():
            upload.uploader(desk)
        with st.container():
            form = ParamsForm(
                "solve",
                desk.instance,
                lambda: desk.params,
                lambda new: setattr(desk, "params", new),
            )
            form.show()
        picker.exact_switch(desk)
    moves.arrival(desk)
    player(_PROGRAMME)

    st.subheader("Export", anchor=False)
    run_exports(desk, "solve")
    if st.button("Pin to Compare", icon=":material/keep:", help="Race this run against others."):
        runs = shown_runs(desk, "solve", desk.instance)
        moves.pin_to_compare(desk, runs[0].params if runs else desk.params)


def _follow(desk: Desk, link: Link) -> None:
    if len(link.settings) > 1:
        raise InputError("It has several settings, so it belongs to the Compare page.")
    desk.params = link.settings[0]
    if link.at and is_quick(desk.instance, link.settings):
        desk.start("solve", desk.instance, link.settings, link.at)
