"""The catalogue, with a preview."""

import streamlit as st

from dsraco.problem import catalogue
from dsraco.problem.catalogue.importing import import_zip
from dsraco.ui import component, picker, text, upload
from dsraco.ui.instances.actions import actions
from dsraco.ui.server.session import Session
from dsraco.words import format_number


def show(session: Session) -> None:
    entries = list(catalogue.entries().values())
    on_disk = catalogue.names_on_disk()
    left, right = st.columns([6, 5])
    with left:
        rows = [
            {
                "Name": entry.name,
                "Customers or cities": entry.customers + 1 if entry.is_tsp else entry.customers,
                "Vehicles": None if entry.is_tsp else entry.k,
                "Best known": entry.best_free_fleet,
                "On disk": "yes" if entry.name in on_disk else "no",
            }
            for entry in entries
        ]
        names = [entry.name for entry in entries]
        first = names.index(catalogue.name_of(session.chosen) or catalogue.default_name())
        chosen = st.dataframe(
            rows,
            hide_index=True,
            height=460,
            key="catalogue",
            placeholder="–",
            on_select="rerun",
            selection_mode="single-row-required",
            selection_default={"selection": {"rows": [first]}},
        )
        _missing(session, [name for name in names if name not in on_disk])
    with right:
        entry = entries[chosen["selection"]["rows"][0]]
        _preview(session, entry, entry.name in on_disk)


def _preview(session: Session, entry: catalogue.Entry, is_on_disk: bool) -> None:
    text.heading(entry.name)
    if not is_on_disk:
        text.note("This one is not on this computer yet.")
        if st.button("Download it", type="primary"):
            picker.fetch(entry.name)
            st.rerun()
        return
    instance, best = catalogue.load(entry.name), catalogue.best_solution(entry.name)
    component.still_map("preview", instance, best.routes if best else (), 350)
    known = "" if entry.is_tsp else f"Best known: {format_number(entry.best_free_fleet)}. "
    text.caption(f"{picker.describe(instance)}. {known}{entry.found_by}")
    actions(session, instance)


def _missing(session: Session, names: list[str]) -> None:
    """Getting other people's instances, which we may not ship."""
    text.message(session.message_at("catalogue"))
    if not names:
        return
    with st.expander(f"Get the {len(names)} that are not on disk"):
        wanted = st.button("Download all")
        upload.take_files(session, "zip", "Or upload a zip of their files")
        if not wanted and "zip" not in session.page_state:
            return
        with session.reporting("catalogue"):
            if wanted:
                bar = st.progress(0.0)
                for done, name in enumerate(names, start=1):
                    catalogue.load(name)
                    bar.progress(done / len(names), name)
            else:
                with upload.taken(session, "zip") as (_, data):
                    names = list(import_zip(data).names)
            session.show_message("catalogue", f"{len(names)} instances were added.", "success")
        st.rerun()
