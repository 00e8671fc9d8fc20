"""Widgets whose values live in the session. A widget shows a value, and reports the user's edits.

Every message from the browser carries the values of all its widgets, and they may be older than
what the server has set since. So the server never changes the value of a widget. It draws a new
widget, under a new key, and no longer listens to the old one. Any change that a widget reports is
then the user's own.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from dsraco.errors import InputError
from dsraco.solver.parameters import Parameter
from dsraco.ui.server.ids import new_id


@dataclass
class Binding:
    key: str  # of the widget that is on show
    labels: tuple[str, ...]  # of its options, by which the browser knows them
    value: Any  # what the widget was given, or has reported since
    on_set: Callable[[Any], None]


@dataclass
class Bindings:
    """Those of one connection."""

    by_name: dict[str, Binding] = field(default_factory=dict)
    has_new_edits: bool = False  # whether the page has yet to be drawn with them
    refusal: str = ""  # why an edit was not accepted


def bindings() -> Bindings:
    return st.session_state.setdefault("bindings", Bindings())


def take_edits() -> None:
    """Pass on what the user has entered, from the top of the page down.

    A page calls this too, because Streamlit drops a callback when a newer message interrupts it.
    """
    known = bindings()
    for name, binding in list(known.by_name.items()):
        if binding.key not in st.session_state:  # the widget is no longer on the page
            known.by_name.pop(name, None)
        elif (reported := st.session_state[binding.key]) != binding.value:
            binding.value, known.has_new_edits = reported, True
            try:
                binding.on_set(reported)
            except InputError as error:
                known.refusal = str(error)


def bound(
    widget: Callable[..., Any], name: str, value: Any, /, on_set: Callable[[Any], None], **more: Any
) -> None:
    """A widget that shows `value`, whoever set it, and reports what the user enters."""
    name, by_name = f"{st.session_state.get('page')}-{name}", bindings().by_name
    labels = tuple(map(more.get("format_func", str), more.get("options", ())))
    old = by_name.get(name)
    if old and old.labels == labels and _is_same(old.value, value) and old.key in st.session_state:
        binding = Binding(old.key, labels, old.value, on_set)
    else:
        binding = Binding(f"{name}-{new_id()}", labels, value, on_set)
        if "value" in more:  # a number may only be emptied if its default is None
            st.session_state[binding.key] = value
    by_name.pop(name, None)  # so that the order is that of the page
    by_name[name] = binding
    widget(
        key=binding.key, **{"on_change": take_edits} | _default(widget, binding.value, more) | more
    )


def remembered(
    page_state: dict[str, Any], widget: Callable[..., Any], key: str, default: Any, /, **more: Any
) -> Any:
    """A widget whose value lives in `page_state`, so that it outlasts a visit to another page."""
    if not _is_allowed(page_state.get(key), more):  # such as a choice that is no longer offered
        page_state.pop(key, None)
    value = page_state.get(key, default)
    bound(widget, key, value, lambda new: page_state.update({key: new}), **more)
    return value


def chosen(
    page_state: dict[str, Any], widget: Callable[..., Any], key: str, label: str,
    titles: Mapping[str, str], default: str = "", **more: Any,
) -> str:  # fmt: skip
    """The name of one of some options, `remembered`. The first is the usual default."""
    if widget in (st.segmented_control, st.pills):
        more = {"required": True, "label_visibility": "collapsed"} | more
    more |= {"label": label, "options": list(titles), "format_func": titles.get}
    default = default if default in titles else next(iter(titles))
    return remembered(page_state, widget, key, default, **more)


def number_limits(parameter: Parameter) -> dict[str, Any]:
    """The arguments of a number field that a parameter's declaration gives."""
    low, high = parameter.limits or (0, 0)
    form = "%g" if isinstance(low, float) else "%d"
    return {"min_value": low, "max_value": high, "step": type(low)(parameter.step), "format": form}


def _default(widget: Callable[..., Any], value: Any, more: dict[str, Any]) -> dict[str, Any]:
    """The argument that makes a widget start at `value`, and never report anything else first."""
    kind = getattr(widget, "func", widget).__name__
    if kind in ("selectbox", "radio"):
        return {"index": None if value is None else list(more["options"]).index(value)}
    return {"default" if "options" in more else "value": value}


def _is_same(shown: Any, value: Any) -> bool:
    """A list of choices is the same in any order."""
    return set(shown) == set(value) if isinstance(value, list) else shown == value


def _is_allowed(value: Any, widget: dict[str, Any]) -> bool:
    if "options" in widget:
        return value in widget["options"]
    if "min_value" in widget:
        highest = widget.get("max_value", math.inf)
        return isinstance(value, int | float) and widget["min_value"] <= value <= highest
    return True
