"""The parameter widgets. The session holds the values; widgets only show and change them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Any

import streamlit as st

from dsraco.problem.instance import Instance
from dsraco.solver.algorithms import ALGORITHMS, Algorithm
from dsraco.solver.changes import NO_CHANGES
from dsraco.solver.labels import phrases, value_text, values_of
from dsraco.solver.parameters import CHANGES, MAIN, MECHANISMS, MORE, PARAMETERS, SWITCHES, PerNode
from dsraco.solver.params import Params
from dsraco.solver.presets import PRESETS
from dsraco.ui import text
from dsraco.ui.binding import bound, number_limits
from dsraco.ui.server.mid_run import without_changes
from dsraco.ui.server.session import Session
from dsraco.ui.server.sessions import current_session

_CUSTOM, _DEFAULTS, _CHANGED = "Custom", "The algorithm's defaults", "With changes in mid-run"


@dataclass
class ParamsForm:
    """For a setting with changes in mid-run, the fields show its last values."""

    key: str
    instance: Instance
    get: Callable[[], Params]
    put: Callable[[Params], None]
    with_seed: bool = False
    is_set: bool = False  # if the instance is one of many, its fleet and size do not count

    def show(self) -> None:
        self._preset()
        self._fields(self._names(MAIN))
        self._list_changes()
        if not self.is_set:
            self._fleet_offer()
        for title in filter(self._names, (MECHANISMS, MORE)):
            with st.expander(title, key=f"{self.key}-{title}", on_change="rerun") as section:
                if section.open:  # leaving out the closed ones halves the work of a rerun
                    self._fields(self._names(title))

    def show_only(self, names: Sequence[str]) -> None:
        with st.container(horizontal=True, vertical_alignment="center"):
            for name in names:
                with st.container(width=160, gap=None):
                    self._field(name)
            self._list_changes()

    def _list_changes(self) -> None:
        with st.container(gap=None):
            if (params := self.get()).changes:
                first = phrases(values_of(params, list(params.changes.up_to())))
                text.caption(
                    f"Start begins with {first}. Then {value_text(CHANGES, params.changes)}."
                )
                plain = replace(params, changes=NO_CHANGES)
                more: dict[str, Any] = {"type": "tertiary", "icon": ":material/undo:"}
                st.button("Remove the changes", on_click=self.put, args=(plain,), **more)

    def _last(self) -> Params:
        params = self.get()
        return without_changes(params) if params.changes else params

    def _names(self, section: str) -> list[str]:
        """The parameters that have an effect, in the order of their declaration."""
        params, is_hidden = self._last(), {"seed": not self.with_seed, "vehicles": self.is_set}
        names = [n for n in params.names if params.parameter(n).section == section]
        names = [name for name in names if not is_hidden.get(name)]
        return [name for name in names if params.has_effect(name, self.instance.is_tsp)]

    def _fields(self, names: Sequence[str]) -> None:
        """Numbers stand in pairs."""
        params = self.get()
        for are_numbers, group in groupby(names, lambda name: bool(params.parameter(name).limits)):
            row, width = list(group), 2 if are_numbers else 1
            for first in range(0, len(row), width):
                self._row(*row[first : first + width])

    def _preset(self) -> None:
        bare = replace(self.get(), seed=1, vehicles=None)
        other = _DEFAULTS if bare == Params(algorithm=bare.algorithm) else _CUSTOM
        other = _CHANGED if bare.changes else other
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
        params = self._last()
        parameter = params.parameter(name)
        value = getattr(params, name) if name in PARAMETERS else params.value(name)
        more: dict[str, Any] = {"label": parameter.label, "help": parameter.help}
        widget: Callable[..., Any] = st.selectbox
        if name == "algorithm":
            about = "\n\n".join(f"**{each.label}**: {each.about}" for each in ALGORITHMS.values())
            labels = {key: each.label + each.remark for key, each in self._algorithms().items()}
            value = str(value)
            more |= {"options": list(labels), "format_func": labels.get, "help": about}
        elif parameter.limits:
            widget, more = st.number_input, more | number_limits(parameter)
            if parameter.default is None or parameter.optional:
                more |= {"value": None, "placeholder": self._placeholder(name)}
        elif parameter.choices:
            more["options"] = parameter.choices
        else:
            widget, value = st.toggle, params.uses(name)
        bound(widget, f"{self.key}-{name}", value, lambda new: self._set(name, new), **more)
        if parameter.slider and value is not None:
            self._slider(name, parameter.label, value, *parameter.slider)

    def _slider(self, name: str, label: str, value: float, end: float, step: float) -> None:
        """It lies under its field, which shows the number and takes any other."""
        bound(
            st.slider,
            f"{self.key}-{name}-slider",
            min(value, end),
            lambda new: self._set(name, round(new, 6)),
            label=f"Slider for {label}",
            label_visibility="collapsed",
            min_value=0.0,
            max_value=end,
            step=step,
        )

    def _algorithms(self) -> dict[str, Algorithm]:
        """Those of the registry, and this visitor's saved runs."""
        saved = [output.params for output in current_session().outputs.values()]
        return ALGORITHMS | {str(each.algorithm): each.entry for each in (*saved, self.get())}

    def _placeholder(self, name: str) -> str:
        default = self.get().default(name)
        if isinstance(default, PerNode) and not self.is_set:
            return str(default.count * (self.instance.n + 1))
        return "by time" if name == "iterations" and not default else value_text(name, default)

    def _set(self, name: str, value: Any) -> None:
        params = self.get()
        values = {name: value}
        if name == "algorithm":  # its mechanisms come with it
            entry = self._algorithms()[value]
            values = {name: entry.name} | dict.fromkeys(SWITCHES)
            values |= {"iterations": None} if entry.is_saved or params.entry.is_saved else {}
            params = self._last()
        elif name in SWITCHES and value == params.default(name):
            values[name] = None
        self.put(params.changed(**values))

    def _fleet_offer(self) -> None:
        vehicles = self.instance.vehicles
        if vehicles and vehicles < self.instance.n and self.get().vehicles is None:
            label = f"Limit the fleet to the file's {vehicles}"
            st.button(
                label, key=f"{self.key}-offer", on_click=self._set, args=("vehicles", vehicles)
            )


def form_for(session: Session, attribute: str, instance: Instance, **options: bool) -> None:
    """The form of one of a session's settings: "params", "base" or "tuning_default"."""
    get, put = partial(getattr, session, attribute), partial(setattr, session, attribute)
    ParamsForm(attribute, instance, get, put, **options).show()
