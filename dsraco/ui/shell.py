"""What every page shares: navigation, styles, and a net under errors."""

import logging
import runpy
from collections.abc import Callable
from functools import cache, wraps
from typing import Any

import streamlit as st

from dsraco.errors import DsracoError
from dsraco.paths import ASSETS, ROOT
from dsraco.ui import warmup
from dsraco.ui.text import note

ICON = str(ASSETS / "icon.svg")
# No Material icons here: Streamlit would fetch a page's icon from Google for the browser's tab.
PAGES = ("solve", "learn", "compare", "instances", "benchmark")
_log = logging.getLogger("dsraco")


def page_file(name: str) -> str:
    return str(ROOT / "pages" / f"{name}.py")


def navigation() -> Any:
    pages = [
        st.Page(
            page_file(name),
            title=name.capitalize(),
            url_path="home" if name == "solve" else name,
            default=name == "solve",
        )
        for name in PAGES
    ]
    # The default page lives at / whatever its path is. This alias makes /solve work too.
    pages.append(st.Page(_alias, title="Solve", url_path="solve", visibility="hidden"))
    st.session_state["navigated"] = True
    return st.navigation(pages, position="top")


def show(page: Callable[[], None]) -> None:
    """Run a page inside the frame."""
    if not st.session_state.get("navigated"):
        # On a cold server, Streamlit runs a script in pages/ by itself and skips app.py.
        # Declaring the navigation ends that for good.
        navigation()
        st.rerun()
    st.logo(str(ASSETS / "logo.svg"), size="large")
    st.html(f"<style>{_styles()}</style>")
    warmup.start()
    guarded(page)()


def guarded(part: Callable[..., None]) -> Callable[..., None]:
    """Show an error as a message. Fragments run apart from their page, so they need it too."""

    @wraps(part)
    def run(*args: Any) -> None:
        try:
            part(*args)
        except DsracoError as error:
            note(str(error), "error")
        except Exception as error:
            _log.exception("A page failed")
            cause = type(error).__name__
            note(f"This part of the page failed ({cause}). Your runs are kept.", "error")

    return run


def _alias() -> None:
    runpy.run_path(page_file("solve"))


@cache
def _styles() -> str:
    sheets = sorted((ASSETS / "css").glob("*.css"))
    return "".join(sheet.read_text(encoding="utf-8") for sheet in sheets)
