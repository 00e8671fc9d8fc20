"""What can be done with an instance that is on show."""

import streamlit as st

from dsraco.problem.generator import Recipe
from dsraco.problem.instance import Instance
from dsraco.ui import navigation
from dsraco.ui.exports import instance_download
from dsraco.ui.server.session import Session


def actions(
    session: Session, instance: Instance, recipe: Recipe | None = None, edit: bool = True
) -> None:
    def to_editor() -> None:
        session.choose(instance, recipe)
        session.page_state["tool"] = "Edit"

    with st.container(horizontal=True, gap="xsmall"):
        if st.button("Solve it", type="primary", icon=":material/play_arrow:"):
            navigation.to_solve(session, instance, recipe)
        if edit:
            st.button("Edit it", icon=":material/edit:", on_click=to_editor)
        instance_download(instance)
