"""Every use of a private part of Streamlit's Python. requirements.txt caps its version."""

from collections.abc import Sequence
from pathlib import Path

from streamlit import runtime
from streamlit.components.v1 import declare_component
from streamlit.runtime.scriptrunner import get_script_run_ctx


def connection_id() -> str:
    """Streamlit's name for the connection whose script is running."""
    context = get_script_run_ctx()
    return context.session_id if context else ""


def is_connected(connection: str) -> bool:
    return runtime.exists() and runtime.get_instance().is_active_session(connection)


def is_stopping() -> bool:
    ending = runtime.RuntimeState.STOPPING, runtime.RuntimeState.STOPPED
    return not runtime.exists() or runtime.get_instance().state in ending


def serve_folder(name: str, folder: Path) -> str:
    """Have Streamlit serve a folder, and return its address relative to the app's own."""
    return f"component/{declare_component(name, path=str(folder)).name}"


def run_app(script: Path, options: Sequence[str]) -> None:
    """`streamlit run`, in this process."""
    from streamlit.web import cli

    cli.main(["run", str(script), *options], prog_name="streamlit")
