"""The parameter widgets. The session holds the values; widgets only show and change them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import streamlit as st

from dsraco.problem.instance import Instance
from dsraco.solver.algorithms import ALGORITHMS
from dsraco.solver.labels import value_text
from dsraco.solver.parameter import MAIN, MECHANISMS, MORE
from dsraco.solver.params import PARAMETERS, SWITCHES, Params, PerNode
from dsraco.solver.presets import PRESETS
from dsraco.ui.binding import bound

_CUSTOM, _DEFAULTS = "Custom", "The algorithm's defaults"


class ParamsForm:
    def __init__(
        self, key: str, instance: Instance, get: Callable[[], Params], put: Callable[[Params], None]
    ) -> None:
        self.key, self.instance, self.get, self.put = key, instance, get, put

    def show(self, with_seed: bool = True, is_set: bool = False) -> None:
        """With `is_set`, the instance is one of many, so its fleet and size do not count."""
        self.is_set = is_set
        self._preset()
        self._section(MAIN, ["seed"] * (not with_seed) + ["vehicles"] * is_set)
        if not is_set:
            self._fleet_offer()
        for title in (MECHANISMS, MORE):
            with st.expander(title, key=f"{self.key}-{title}", on_change="rerun") as section:
                if section.open:  # leaving out the closed ones halves the work of a rerun
                    self._section(title)

    def _section(self, title: str, left_out: Sequence[str] = ()) -> None:
        """The parameters that apply, in the order of their declaration, with numbers in pairs."""
        params = self.get()
        names = [n for n, p in PARAMETERS.items() if p.section == title and p.matters(params)]
        names = [name for name in names if params.applies(name, self.instance.is_tsp)]
        names = [name for name in names if name not in left_out]
        for are_numbers, group in groupby(names, key=lambda name: bool(PARAMETERS[name].limits)):
            row, width = list(group), 2 if are_numbers else 1
            for first in range(0, len(row), width):
                self._row(*row[first : first + width])

    def _preset(self) -> None:
        bare = replace(self.get(), seed=1, vehicles=None)
        other = _DEFAULTS if bare == Params(algorithm=bare.algorithm) else _CUSTOM
        name = next((name for name, preset in PRESETS.items() if preset.params == bare), other)
        about = "\n\n".join(f"**{name}**: {preset.about}" for name, preset in PRESETS.items())
        options = list(dict.fromkeys([*PRESETS, name]))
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
        params, parameter = self.get(), PARAMETERS[name]
        value = getattr(params, name)
        more: dict[str, Any] = {"label": parameter.label, "help": parameter.help}
        widget: Callable[..., Any] = st.selectbox
        if name == "algorithm":
            about = "\n\n".join(f"**{each.label}**: {each.about}" for each in ALGORITHMS.values())
            more |= {"options": list(ALGORITHMS), "format_func": _algorithm_label, "help": about}
        elif parameter.limits:
            low, high = parameter.limits
            widget, more = st.number_input, more | {"min_value": low, "max_value": high}
            more["step"] = type(low)(parameter.step)
            more["format"] = "%g" if isinstance(low, float) else "%d"
            if parameter.default is None or parameter.optional:
                more |= {"value": None, "placeholder": self._placeholder(name)}
        elif parameter.choices:
            more["options"] = parameter.choices
        else:
            widget, value = st.toggle, params.uses(name)
        bound(widget, f"{self.key}-{name}", value, lambda new: self._set(name, new), **more)

    def _placeholder(self, name: str) -> str:
        default = self.get().default(name)
        if isinstance(default, PerNode) and not self.is_set:
            return str(default.count * (self.instance.n + 1))
        return "by time" if name == "iterations" and not default else value_text(name, default)

    def _set(self, name: str, value: Any) -> None:
        params = self.get()
        changes = {name: value}
        if name == "algorithm":  # its mechanisms come with it
            changes |= dict.fromkeys(SWITCHES)
        elif name in SWITCHES and value == params.default(name):
            changes[name] = None
        self.put(params.changed(**changes))

    def _fleet_offer(self) -> None:
        vehicles = self.instance.vehicles
        if vehicles and vehicles < self.instance.n and self.get().vehicles is None:
            label = f"Limit the fleet to the file's {vehicles}"
            st.button(
                label, key=f"{self.key}-offer", on_click=self._set, args=("vehicles", vehicles)
            )


def _algorithm_label(name: str) -> str:
    algorithm = ALGORITHMS[name]
    return f"{name} (your rule)" if algorithm.base else algorithm.label + algorithm.remark
