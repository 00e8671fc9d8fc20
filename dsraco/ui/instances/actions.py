"""What can be done with an instance that is on show."""

import streamlit as st

from dsraco.experiments.links import Recipe
from dsraco.problem.instance import Instance
from dsraco.problem.io.writing import safe_filename, vrp_text
from dsraco.ui import navigation
from dsraco.ui.exports import download
from dsraco.ui.runtime.session import Session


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
        download("Instance .vrp", f"{safe_filename(instance.name)}.vrp", lambda: vrp_text(instance))
