"""The plain implementation of the solver, as Learn shows it."""

import inspect
from functools import cache

import streamlit as st

from dsraco.errors import InputError
from dsraco.paths import PACKAGE
from dsraco.solver import plain, plain_classics, plain_two_opt

_FUNCTIONS = {
    name: function
    for module in (plain_two_opt, plain_classics, plain)  # `run` is the last one's
    for name, function in vars(module).items()
    if getattr(function, "__module__", None) == module.__name__
}


@cache
def source_of(*names: str) -> str:
    """The text of some functions of the plain implementation."""
    for name in names:
        if name not in _FUNCTIONS or not callable(_FUNCTIONS[name]):
            raise InputError(f"`code` names {name!r}, which is not a function of solver/plain*.py.")
    return "\n\n".join(inspect.getsource(_FUNCTIONS[name]) for name in names)


def show_code(source: str, module: str) -> None:
    """`module` is the one of `solver/` that has the whole algorithm in plain Python, if any has."""
    with st.container(key="code"):
        if source:
            with st.expander("This lesson in Python"):
                st.caption(
                    "The code says edge for a leg. Its equations are the paper's or the book's."
                )
                st.code(source, wrap_lines=True)
        if not module:
            return
        with st.expander("The whole algorithm in Python", key="plain", on_change="rerun") as whole:
            if whole.open:
                path = f"dsraco/solver/{module}.py"
                st.caption(f"`{path}`. Tests hold the fast solver to the same routes.")
                st.code((PACKAGE.parent / path).read_text(encoding="utf-8"), wrap_lines=True)
