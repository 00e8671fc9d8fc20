"""The part of a lesson in which students write their own ACO: files to take, and one to bring."""

import streamlit as st

from dsraco.paths import STARTERS
from dsraco.problem.instance import Instance
from dsraco.problem.io.writing import matrix_text
from dsraco.solver.own.saved import SavedOutput
from dsraco.solver.parameters import symbol_of
from dsraco.ui import diagnosis, text, upload
from dsraco.ui.exports import download
from dsraco.ui.server.session import Session
from dsraco.ui.shell import page_file

LESSON = "lesson-to-fix"  # in the page's state: the lesson whose upload still has mistakes
_KEY, _HAS_FAILED = "lesson-output", "lesson-output-failed"
_SEED, _ITERATIONS, _ANTS = 1, 100, 20
_VALUES = {"alpha": 1.0, "beta": 2.0, "rho": 0.3}  # with ρ = 0.5, ρ and 1 − ρ would look the same
_PLACEHOLDERS = "{matrix} {seed} {iterations} {ants} {alpha} {beta} {rho}"
_AFTER_A_FAILURE = (
    "We could not read that file. Upload output.txt, and not the program. If it is empty or short, "
    "your program may have stopped with an error. Look in the terminal."
)
# A diagnosis allows many variants, with a note. Here, such a note means a mistake.
_EXPECTED = {
    "choice": "A weight is τ to the power α, times 1/d to the power β. Check both powers.",
    "evaporation": "An unused leg must keep 1 − ρ of its pheromone.",
    "deposit": "Every ant must add 1/L to each of its legs.",
}
# For each language: its file, how to compile it, and its command.
_LANGUAGES = {
    "Python": ("aco.py", "", "python aco.py"),
    "C++": ("aco.cpp", "g++ -O2 -o aco aco.cpp\n", "./aco"),
    "Java": ("Aco.java", "javac Aco.java\n", "java Aco"),
}


def show_starters(session: Session, lesson: str, instance: Instance) -> None:
    for tab, language in zip(st.tabs(list(_LANGUAGES)), _LANGUAGES.values(), strict=True):
        with tab:
            _language(instance, *language)
    upload.take_files(
        session, _KEY, "3\\. Upload output.txt. After a fix, run and upload it again."
    )
    if _KEY in (state := session.page_state):
        state[_HAS_FAILED] = True
        session.clear_message(_KEY)
        with session.reporting(_KEY), upload.taken(session, _KEY) as (name, data):
            _open(session, instance, SavedOutput(name, data))
            state[_HAS_FAILED] = False
    with st.container():
        if state.get(_HAS_FAILED):  # the last diagnosis is of another file
            text.message(session.message_at(_KEY))
            text.note(_AFTER_A_FAILURE, "warning")
        elif session.params.entry.is_saved and diagnosis.can_diagnose(session):
            diagnosis.show(session, _EXPECTED)
            found = session.diagnosis and session.diagnosis.diagnosis
            state[LESSON] = lesson if found and found.faults else ""
            label, icon = "Watch its ants on Solve", ":material/play_arrow:"
            st.page_link(page_file("solve"), label=label, icon=icon)
    with st.expander("Is DSRACO on your own computer? Then it can check more"):
        st.markdown(
            "It runs your program itself, with several values. The second line shows it live."
        )
        for _, _, command in _LANGUAGES.values():
            program = f'--program "mine={command} {_PLACEHOLDERS}"'
            st.code(f"dsraco diagnose {program}\ndsraco app {program}", None, wrap_lines=True)


def _language(instance: Instance, filename: str, compiling: str, command: str) -> None:
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        st.markdown("1\\. Save both files in one folder:", width="content")
        download(filename, filename, (STARTERS / filename).read_bytes)
        download("matrix.txt", "matrix.txt", lambda: matrix_text(instance), key=filename)
    named = ", ".join(f"{symbol_of(name)} = {value:g}" for name, value in _VALUES.items())
    st.markdown(
        f"2\\. Fill in the four functions, and run this in that folder. The numbers mean "
        f"seed {_SEED}, {_ITERATIONS} iterations, {_ANTS} ants, {named}."
    )
    values = " ".join(f"{each:g}" for each in (_SEED, _ITERATIONS, _ANTS, *_VALUES.values()))
    st.code(f"{compiling}{command} matrix.txt {values} > output.txt", None, wrap_lines=True)


def _open(session: Session, instance: Instance, output: SavedOutput) -> None:
    output.check_fits(instance)
    session.choose(instance)
    session.open_output(output)
    diagnosis.suggest_values(session, _VALUES)
