"""The plain implementation of the solver, as Learn shows it."""

import inspect
from functools import cache

import streamlit as st

from dsraco.errors import InputError
from dsraco.solver import plain


@cache
def source_of(*names: str) -> str:
    """The text of some functions of `plain.py`."""
    for name in names:
        if getattr(getattr(plain, name, None), "__module__", None) != plain.__name__:
            raise InputError(f"`code` names {name!r}, which is not a function of solver/plain.py.")
    return "\n\n".join(inspect.getsource(getattr(plain, name)) for name in names)


def show_code(source: str) -> None:
    with st.container(key="code"):
        if source:
            with st.expander("This lesson in Python"):
                st.code(source, wrap_lines=True)
        with st.expander("The whole algorithm in Python", key="plain", on_change="rerun") as whole:
            if whole.open:
                st.caption(
                    "`dsraco/solver/plain.py`. Tests hold the fast solver to the same routes."
                )
                st.code(inspect.getsource(plain), wrap_lines=True)
