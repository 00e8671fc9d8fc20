"""Every use of a private part of Streamlit's Python. requirements.txt caps its version."""

from typing import Any

from streamlit.runtime.scriptrunner import get_script_run_ctx


def free_upload(file: Any) -> None:
    """Streamlit keeps an uploaded file until the visitor removes it by hand, or leaves."""
    if context := get_script_run_ctx():
        files: Any = context.uploaded_file_mgr
        files.remove_file(context.session_id, file.file_id)
