"""Browse, upload, generate and edit instances, and check a solution."""

import streamlit as st

from dsraco.problem.io.writing import template_csv
from dsraco.ui import component, picker
from dsraco.ui.binding import chosen
from dsraco.ui.exports import download
from dsraco.ui.instances import browse, check, edit, generate
from dsraco.ui.server.sessions import current_session
from dsraco.ui.sharing import open_link

_TOOLS = {
    "Catalogue": browse.show,
    "Generate": generate.show,
    "Edit": edit.show,
    "Check a solution": check.show,
}


def show() -> None:
    session = current_session()
    open_link(session, lambda *_: None)
    with st.sidebar:
        if picker.instance_picker(session):
            session.page_state["tool"] = "Edit"
        st.caption(
            "A table has x and y, or latitude and longitude, or it is a distance matrix. Without "
            "demands it is a TSP. Up to 5,000 customers and 50 MB."
        )
        download("Table template", "template.csv", template_csv)
        picker.instance_options(session)
    tool = chosen(session.page_state, st.segmented_control, "tool", "Tool", {t: t for t in _TOOLS})
    _TOOLS[tool](session)
    component.address(session.link(session.instance, []))
