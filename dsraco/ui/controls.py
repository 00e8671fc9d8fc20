"""The parameter widgets. The session holds the values; widgets only show and change them."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from dsraco.problem.instance import Instance
from dsraco.solver.labels import ALGORITHM_NAMES, WORDING, effective
from dsraco.solver.params import CHOICES, LIMITS, OPERATORS, SWITCHES, Params
from dsraco.solver.presets import PRESETS

_CUSTOM = "Custom"
_STEPS = {"alpha": 0.5, "beta": 0.5, "rho": 0.05, "iterations": 100, "ants": 10}
_OPTIONAL = ("ants", "iterations", "vehicles", "time_limit")
_MISSING = object()


def bound(
    widget: Callable[..., Any], key: str, value: Any, /, on_set: Callable[[Any], None], **more: Any
) -> None:
    """A widget that shows `value`, whoever set it, and reports what the user enters."""
    # The browser knows an option by its label, and forgets a widget on a change of page.
    # In both cases only a new key makes it take the value afresh.
    labels = tuple(map(more.get("format_func", str), more.get("options", ())))
    key = f"{st.session_state.get('page')}-{key}-{hash(labels)}"
    if st.session_state.get(key, _MISSING) != value:
        st.session_state[key] = value
    widget(key=key, on_change=lambda: on_set(st.session_state[key]), **more)


def remembered(
    page_state: dict[str, Any], widget: Callable[..., Any], key: str, default: Any, /, **more: Any
) -> Any:
    """A widget whose value lives in `page_state`, so that it outlasts a visit to another page."""
    value = page_state.get(key, default)
    if not _is_allowed(value, more):  # a snapshot may hold a choice that is no longer offered
        value = default
    bound(widget, key, value, lambda new: page_state.update({key: new}), **more)
    return value


def _is_allowed(value: Any, widget: dict[str, Any]) -> bool:
    if "options" in widget:
        return value in widget["options"]
    if "min_value" in widget:
        highest = widget.get("max_value", math.inf)
        return isinstance(value, int | float) and widget["min_value"] <= value <= highest
    return True


class ParamsForm:
    def __init__(
        self, key: str, instance: Instance, get: Callable[[], Params], put: Callable[[Params], None]
    ) -> None:
        self.key, self.instance, self.get, self.put = key, instance, get, put

    def show(self, with_seed: bool = True) -> None:
        plus = self.get().plus
        self._preset()
        self._row("algorithm")
        self._row("ants", "iterations")
        self._row("alpha", "beta")
        self._row("rho", "elites")
        self._row(*(["seed"] * with_seed), "vehicles")
        self._fleet_offer()
        # A closed section is not drawn, which halves the work of a rerun.
        with st.expander("Mechanisms", key=f"{self.key}-mechanisms", on_change="rerun") as section:
            if section.open:
                self._row("reduction")
                self._row("sr_decay", "sr_floor")
                for name in () if plus else ("elitism", *OPERATORS):
                    self._row(name)
                if not plus:
                    self._row("rounds", "neighbours")
        with st.expander("More parameters", key=f"{self.key}-more", on_change="rerun") as section:
            if section.open:
                self._row("q", "tau0")
                self._row("time_limit", *(["split"] * (not plus)))

    def _preset(self) -> None:
        bare = replace(self.get(), seed=1, vehicles=None)
        name = next((name for name, preset in PRESETS.items() if preset.params == bare), _CUSTOM)
        about = "\n\n".join(f"**{name}**: {preset.about}" for name, preset in PRESETS.items())
        options = [*PRESETS, _CUSTOM] if name == _CUSTOM else list(PRESETS)
        key = f"{self.key}-preset"
        bound(st.selectbox, key, name, self._apply, label="Preset", options=options, help=about)

    def _apply(self, name: str) -> None:
        if name in PRESETS:
            now = self.get()
            self.put(replace(PRESETS[name].params, seed=now.seed, vehicles=now.vehicles))

    def _row(self, *names: str) -> None:
        columns = st.columns(len(names), gap="xsmall") if len(names) > 1 else [st.container()]
        for name, column in zip(names, columns, strict=True):
            with column:
                self._field(name)

    def _field(self, name: str) -> None:
        params, words = self.get(), WORDING[name]
        value, more = getattr(params, name), {"label": words.label, "help": words.help}
        widget: Callable[..., Any]
        extra: dict[str, Any] = {}
        if name in SWITCHES:
            widget, value = st.toggle, params.uses(name)
        elif name in CHOICES:
            widget, extra = st.selectbox, {"options": CHOICES[name], "format_func": _choice_name}
        else:
            low, high = LIMITS[name]
            widget, extra = st.number_input, {"min_value": low, "max_value": high}
            extra["step"] = _STEPS.get(name, type(low)(1))
            extra["format"] = "%g" if isinstance(low, float) else "%d"
            if name in _OPTIONAL:
                extra |= {"value": None, "placeholder": self._placeholder(name)}
        bound(
            widget, f"{self.key}-{name}", value, lambda new: self._set(name, new), **more, **extra
        )

    def _placeholder(self, name: str) -> str:
        params = replace(self.get(), ants=None, iterations=None)
        if name == "ants":
            return "auto" if params.plus else str(params.colony_size(self.instance.n))
        return str(params.iteration_limit or "by time") if name == "iterations" else "none"

    def _set(self, name: str, value: Any) -> None:
        params = self.get()
        changes = {name: value}
        if name == "algorithm":  # its mechanisms come with it
            changes |= dict.fromkeys(SWITCHES)
        elif name in SWITCHES and value == effective(Params(algorithm=params.algorithm), name):
            changes[name] = None
        self.put(replace(params, **changes))

    def _fleet_offer(self) -> None:
        vehicles = self.instance.vehicles
        if vehicles and self.get().vehicles is None:
            label = f"Limit the fleet to the file's {vehicles}"
            st.button(
                label, key=f"{self.key}-offer", on_click=self._set, args=("vehicles", vehicles)
            )


def _choice_name(value: str) -> str:
    name = ALGORITHM_NAMES.get(value, value)
    return f"{name} (our extension)" if value == "dsraco-plus" else name
