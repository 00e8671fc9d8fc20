"""The Diagnosis section, for an algorithm of the visitor's own: on Solve, and in a lesson."""

from collections.abc import Mapping, Sequence

import streamlit as st

from dsraco.charts.diagnosis import evidence_figure
from dsraco.diagnosis.diagnosing import TOLD
from dsraco.diagnosis.findings import Diagnosis, Finding
from dsraco.diagnosis.running import can_observe
from dsraco.solver.parameters import PARAMETERS
from dsraco.ui import component, text
from dsraco.ui.binding import number_limits, remembered
from dsraco.ui.exports import download
from dsraco.ui.navigation import turn_to_lesson
from dsraco.ui.server.diagnosis_job import DiagnosisJob
from dsraco.ui.server.session import Session
from dsraco.ui.shell import guarded, page_file
from dsraco.words import plural

_LESSONS = {  # for each topic: a lesson, and its step
    "tour": ("ant-system", 2),
    "length": ("ant-system", 2),
    "choice": ("ant-system", 3),
    "evaporation": ("ant-system", 5),
    "deposit": ("ant-system", 5),
    "seed": ("evidence", 1),
}
_LOOKS = {"fault": "error", "passed": "success", "note": "info", "untested": "warning"}
_WORDS = {"fault": "Mistake", "passed": "Right", "note": "Note", "untested": "Skipped"}
_REFRESH_SECONDS = 0.5


def can_diagnose(session: Session) -> bool:
    params = session.params
    if params.entry.is_saved:
        return not session.lacks_code(params)
    return bool(params.entry.source) and can_observe(params)


def link(session: Session) -> None:
    """On Solve, the section lies below the first screen."""
    job, words = session.diagnosis, "Look for mistakes in your algorithm"
    if job and job.diagnosis and job.source == session.params.entry.source:
        count = len(job.diagnosis.faults)
        words = f"We found {plural(count, 'mistake')}" if count else "See the diagnosis"
    st.markdown(f"[{words} ↓](#diagnosis)")


def show(session: Session, expected: Mapping[str, str] | None = None) -> None:
    """With `expected`, only one algorithm is right. It says what each topic should be like."""
    st.subheader("Diagnosis", anchor="diagnosis")
    is_saved = session.params.entry.is_saved
    with st.container(horizontal=True, vertical_alignment="bottom"):
        told = _told_values(session) if is_saved else {}
        pressed = st.button("Diagnose", icon=":material/troubleshoot:", type="primary")
        about = "It runs your code on small instances of ours, and looks for the usual mistakes."
        if is_saved:
            about = "With the values that your run had, we can check more."
        st.caption(about, width="content")
    if session.page_state.pop("diagnose-at-once", False) or pressed:
        with session.reporting("diagnosis"):
            session.start_diagnosis(told)
    text.message(session.message_at("diagnosis"))
    job = session.diagnosis
    if job and job.algorithm == session.params.algorithm:
        if job.running:
            st.fragment(guarded(_wait), run_every=_REFRESH_SECONDS)(job)
        else:
            _result(session, job, expected or {})


def suggest_values(session: Session, values: dict[str, float]) -> None:
    """Fill in the fields for a saved output's values, unless the visitor has done so."""
    for name, value in values.items():
        session.page_state.setdefault(f"told-{name}", value)


def _told_values(session: Session) -> dict[str, float]:
    told = {}
    for name in TOLD:
        field = number_limits(PARAMETERS[name]) | {"label": f"Your {PARAMETERS[name].symbol}"}
        field |= {"value": None, "placeholder": "not given", "width": 150}
        told[name] = remembered(session.page_state, st.number_input, f"told-{name}", None, **field)
    return {name: value for name, value in told.items() if value is not None}


def _wait(job: DiagnosisJob) -> None:
    if not job.running:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center"):
        text.note(job.delay_for(job.owner) or "Looking at it. This takes a few seconds…")
        st.button("Cancel", on_click=job.stop)


def _result(session: Session, job: DiagnosisJob, expected: Mapping[str, str]) -> None:
    if not (diagnosis := job.diagnosis):
        text.note(job.error or "The diagnosis was cancelled.", "error" if job.error else "info")
        return
    if job.source != session.params.entry.source:
        text.note("Your code has changed since this diagnosis. Press Diagnose.", "warning")
    with st.container(key="diagnosis"):
        is_clean = diagnosis.could_judge and not diagnosis.faults
        noted = {each.topic for each in diagnosis.findings if each.kind == "note"}
        if is_clean and (advice := [words for topic, words in expected.items() if topic in noted]):
            words = "This is not yet the Ant System of the lesson. Read the notes below."
            text.note(" ".join([words, *advice]), "warning")
        else:
            text.note(
                f"{diagnosis.verdict()} {diagnosis.setup}", "success" if is_clean else "error"
            )
        if diagnosis.failure:
            text.note(diagnosis.failure, "error")
        _findings(session, diagnosis)
        if diagnosis.findings:
            download("Diagnosis as text", "diagnosis.txt", lambda: f"{diagnosis}\n")


def _findings(session: Session, diagnosis: Diagnosis) -> None:
    """Mistakes come first, each beside its picture. The other pictures are one click away."""
    for k, fault in enumerate(diagnosis.faults):
        with st.container(border=True):
            picture, words = st.columns([3, 2]) if fault.evidence else (None, st.container())
            if picture:
                with picture:
                    _chart(f"fault-{k}", fault)
            with words:
                text.heading(fault.topic.capitalize())
                text.note(fault.message, "error")
                _lesson_link(session, k, fault.topic)
    others = [each for each in diagnosis.findings if each.kind != "fault"]
    for each in others:
        text.finding(_WORDS[each.kind], each.topic, each.message, _LOOKS[each.kind])
    if drawn := [each for each in others if each.evidence]:
        with st.expander("The charts behind these", key="evidence", on_change="rerun") as section:
            if section.open:
                _charts(drawn)


def _charts(findings: Sequence[Finding]) -> None:
    for first in range(0, len(findings), 2):
        for k, column in zip(range(first, len(findings)), st.columns(2), strict=False):
            with column:
                _chart(f"finding-{k}", findings[k])


def _chart(key: str, finding: Finding) -> None:
    assert finding.evidence
    text.title(finding.evidence.title)
    component.chart(key, evidence_figure(finding.evidence), f"evidence-{finding.topic}", 230)


def _lesson_link(session: Session, k: int, topic: str) -> None:
    if st.button("Open the lesson on this", key=f"lesson-{k}", icon=":material/school:"):
        turn_to_lesson(session, *_LESSONS[topic])
        if st.session_state["page"] == "learn":
            st.rerun()  # a switch would add a step to the browser's history
        st.switch_page(page_file("learn"))
