"""The server's settings, from the environment. docs/hosting.md lists them."""

from pathlib import Path

import streamlit as st

from dsraco.paths import ROOT
from dsraco.solver.runtime.environment import number_setting
from dsraco.solver.runtime.machine import cores, memory_limit

_USUAL_MEGABYTES = 1500
# Streamlit Community Cloud runs an app from this folder. It may show more memory and cores than
# it keeps free for the app.
_CLOUD_FOLDER, _CLOUD_BYTES, _CLOUD_CORES = "/mount/src", 690_000_000, 2


def allowance(root: Path = ROOT) -> tuple[int, int | None]:
    """The cores and the bytes that the server can count on."""
    if root.is_relative_to(_CLOUD_FOLDER):
        return min(cores(), _CLOUD_CORES), min(memory_limit() or _CLOUD_BYTES, _CLOUD_BYTES)
    return cores(), memory_limit()


def default_megabytes(limit: int | None) -> int:
    """Half of a container's limit, since Python and its libraries need some 300 MB themselves."""
    return min(_USUAL_MEGABYTES, max(1, limit // 2_000_000)) if limit else _USUAL_MEGABYTES


if ROOT.is_relative_to(_CLOUD_FOLDER):
    st.secrets.load_if_toml_exists()  # into the environment; Streamlit itself does so too late
_CORES, _LIMIT = allowance()
THREADS = number_setting("DSRACO_THREADS", _CORES, (1, 10**6))
MEMORY_BYTES = 10**6 * number_setting("DSRACO_MEMORY_MB", default_megabytes(_LIMIT), (1, 10**12))
KEEP_MINUTES = number_setting("DSRACO_KEEP_MINUTES", 35, (1e-6, 1e12))
