"""The styles and scripts that pages load. It imports no solver, so they can go out first."""

from functools import cache

import streamlit as st

from dsraco.paths import ASSETS
from dsraco.ui.server.routes import SCRIPTS, scripts_version

# Under a sub-path, the page's own address may lack the final slash. Streamlit's script does not.
_APP_ROOT = 'new URL("../../", document.querySelector("script[src*=\'static/js/\']").src).href'


def preload() -> None:
    """Start the browser on Plotly's 5 MB while Python is still importing."""
    st.html(f"<style>{_styles()}</style>")
    with st.container(key="preload"):
        st.html(f"<script>{loading()}</script>", unsafe_allow_javascript=True)


@cache
def loading() -> str:
    """JavaScript that makes `window.dsraco` a promise of main.js, with Plotly ready."""
    folder = f"{SCRIPTS}/{scripts_version()}"
    return f"""
window.dsraco ??= ((root) => Promise.all([
  import(`${{root}}{folder}/main.js`),
  new Promise((onload, onerror) => document.head.append(Object.assign(
    document.createElement("script"),
    {{ src: `${{root}}{folder}/plotly.min.js`, onload, onerror }}))),
]))({_APP_ROOT}).then(([main]) => main);
"""


@cache
def _styles() -> str:
    sheets = sorted((ASSETS / "css").glob("*.css"))
    return "".join(sheet.read_text(encoding="utf-8") for sheet in sheets)
