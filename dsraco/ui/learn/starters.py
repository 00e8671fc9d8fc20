"""The part of a lesson in which students write their own ACO: files to take, and one to bring."""

import streamlit as st

from dsraco.paths import STARTERS
from dsraco.problem.instance import Instance
from dsraco.problem.io.writing import matrix_text
from dsraco.solver.own.saved import SavedOutput
from dsraco.ui import diagnosis, text, upload
from dsraco.ui.exports import download
from dsraco.ui.server.session import Session
from dsraco.ui.shell import page_file

_KEY = "lesson-output"
_VALUES = "1 100 20 1 2 0.5"
# For each language: its file, how to compile it, and its command.
_LANGUAGES = {
    "Python": ("aco.py", "", "python aco.py"),
    "C++": ("aco.cpp", "g++ -O2 -o aco aco.cpp\n", "./aco"),
    "Java": ("Aco.java", "javac Aco.java\n", "java Aco"),
}


def show_starters(session: Session, instance: Instance) -> None:
    with st.container():
        for tab, language in zip(st.tabs(list(_LANGUAGES)), _LANGUAGES.values(), strict=True):
            with tab:
                _language(instance, *language)
        upload.take_files(session, _KEY, "Upload your output.txt, to have it checked and watch it")
        if _KEY in session.page_state:
            with session.reporting(_KEY), upload.taken(session, _KEY) as (name, data):
                _open(session, instance, SavedOutput(name, data))
        text.message(session.message_at(_KEY))
    with st.container():
        if session.params.entry.is_saved and diagnosis.can_diagnose(session):
            label, icon = "Watch its ants on Solve", ":material/play_arrow:"
            st.page_link(page_file("solve"), label=label, icon=icon)
            diagnosis.show(session)


def _language(instance: Instance, filename: str, compiling: str, command: str) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        download(filename, filename, (STARTERS / filename).read_bytes)
        download("matrix.txt", "matrix.txt", lambda: matrix_text(instance), key=filename)
    values = "seed 1, 100 iterations, 20 ants, α = 1, β = 2 and ρ = 0.5"
    st.markdown(f"The matrix is that of {instance.name}. Run your program on it with {values}:")
    st.code(f"{compiling}{command} matrix.txt {_VALUES} > output.txt", None, wrap_lines=True)
    st.markdown("With DSRACO on your own computer, it can run your program, and check much more:")
    program = f'--program "mine={command} {{matrix}} {{seed}} {{iterations}} {{ants}} '
    program += '{alpha} {beta} {rho}"'
    st.code(f"dsraco diagnose {program}\ndsraco app {program}", None, wrap_lines=True)


def _open(session: Session, instance: Instance, output: SavedOutput) -> None:
    output.check_fits(instance)
    session.choose(instance)
    session.open_output(output)
