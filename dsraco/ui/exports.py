"""Download buttons. Each file is made only when its button is pressed."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from dsraco.charts.animation import animation_html
from dsraco.experiments.formats.runfile import run_file
from dsraco.problem.instance import Instance
from dsraco.problem.io import writing
from dsraco.problem.solution import Solution
from dsraco.solver.labels import contrast
from dsraco.solver.replay.history import History
from dsraco.solver.steps import COLUMNS, row_of
from dsraco.ui.player import labelled, shown_runs
from dsraco.ui.server.session import Session
from dsraco.ui.shell import guarded

_TYPES = {"csv": "text/csv", "json": "application/json", "html": "text/html"}


def download(
    label: str,
    filename: str,
    make: Callable[[], bytes | str],
    enabled: bool = True,
    key: str | None = None,
) -> None:
    st.download_button(
        label,
        make,
        filename,
        _TYPES.get(filename.rpartition(".")[2], "application/octet-stream"),
        key=key,
        on_click="ignore",
        icon=":material/download:",
        disabled=not enabled,
    )


def instance_download(instance: Instance) -> None:
    suffix = writing.instance_suffix(instance)
    download(
        f"Instance {suffix}",
        writing.safe_filename(instance.name) + suffix,
        lambda: writing.vrp_text(instance),
    )


@st.fragment(key="exports")
@guarded
def run_exports(session: Session, player_name: str) -> None:
    """The buttons hold the session, not the runs, so that a closed session frees them."""
    stem = writing.safe_filename(session.instance.name)
    count = len(shown_runs(session, player_name, session.instance))

    def histories() -> list[History]:
        return [each.whole_history() for each in shown_runs(session, player_name, session.instance)]

    def best() -> Solution:
        last = shown_runs(session, player_name, session.instance)[0].run.last
        return last.best if last else Solution((), 0.0)

    def solution_file(write: Callable[[Instance, Solution], bytes | str]) -> bytes | str:
        return write(session.instance, best())

    def animation() -> bytes:
        return animation_html(labelled([each.params for each in histories()]), histories())

    with st.container(horizontal=True, gap="xsmall"):
        if player_name == "solve":
            instance_download(instance := session.instance)
            if session.params.entry.producer:  # a program's input, to run it by hand
                download("Matrix", "matrix.txt", lambda: writing.matrix_text(session.instance))
            suffix = writing.solution_suffix(instance)
            table = "tour" if instance.is_tsp else "routes"
            for label, name, write in (
                (f"Solution {suffix}", stem + suffix, writing.solution_text),
                (f"{table.capitalize()} CSV", f"{stem}-{table}.csv", writing.solution_csv),
            ):
                download(label, name, partial(solution_file, write), count > 0)
        download("History CSV", f"{stem}-history.csv", lambda: history_csv(histories()), count > 0)
        for k in range(max(count, 1)):
            tag = f" {k + 1}" if count > 1 else ""
            name = f"{stem}-run{tag.strip()}.json"
            download(f"Run file{tag}", name, lambda k=k: run_file(histories()[k]), count > 0)  # type: ignore[misc]
        download("Animation", f"{stem}.html", animation, count > 0)
    st.caption(
        "The solution is the best that the run has found. A run file opens again under Upload, "
        "and the animation plays offline. For a PNG or SVG, point at a chart."
    )


def history_csv(histories: Sequence[History]) -> bytes:
    named = zip(contrast([each.params for each in histories]), histories, strict=True)
    rows = ([label, *row_of(step)] for label, history in named for step in history.steps)
    return writing.csv_bytes(["setting", *COLUMNS], rows)
