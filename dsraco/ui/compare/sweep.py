"""One parameter as a curve, or two as a heat map."""

import streamlit as st

from dsraco.charts import comparison
from dsraco.errors import InputError
from dsraco.experiments.links import Link
from dsraco.experiments.plan import Plan
from dsraco.experiments.statistics import Sample, compare
from dsraco.experiments.sweep import STUDIES, SUGGESTED, Axis, axis_of, settings_of
from dsraco.problem.solution import format_number
from dsraco.solver.labels import WORDING
from dsraco.ui import bridge, moves, text
from dsraco.ui.compare import batches
from dsraco.ui.controls import ParamsForm, remembered
from dsraco.ui.desk import Desk
from dsraco.ui.jobs import Batch

_OWN, _NONE = "own", "none"


def base_form(desk: Desk) -> None:
    form = ParamsForm("sweep", desk.instance, lambda: desk.base, lambda p: setattr(desk, "base", p))
    form.show(with_seed=False)


def show(desk: Desk) -> None:
    titles = {name: title for name, (title, _) in STUDIES.items()} | {_OWN: "Your own"}
    study = remembered(
        desk.memo,
        st.pills,
        "study",
        "alpha-beta",
        label="Study",
        label_visibility="collapsed",
        options=list(titles),
        format_func=titles.get,
        required=True,
    )
    with st.container():
        typed = _own_axes(desk) if study == _OWN else {}
    axes = [axis_of(*pair) for pair in typed.values()] or STUDIES[study][1]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seeds = batches.seed_count(desk, "sweep", 5)
        plan = Plan([desk.instance], settings_of(desk.base, axes), seeds)
        batches.launcher(desk, "sweep", plan)
    if "sweep" in desk.batches and desk.batches["sweep"].plan is plan:
        desk.memo["sweep-axes"] = axes
    batches.live_results(desk, "sweep", plan, _results)
    batches.exports(desk, "sweep", plan)
    keys = {key: ":".join(pair) for key, pair in typed.items()} or {"study": study}
    keys |= {"mode": "sweep", "seeds": str(len(seeds))}
    batches.share(desk.link(desk.instance, [desk.base], **keys))


def follow(desk: Desk, link: Link) -> None:
    typed = {key: link.extras[key].partition(":")[::2] for key in "xy" if key in link.extras}
    study = _OWN if typed else link.extras.get("study", "alpha-beta")
    if not typed and study not in STUDIES:
        raise InputError(f"Its study must be one of {', '.join(STUDIES)}.")
    settings_of(link.settings[0], [axis_of(*pair) for pair in typed.values()])
    desk.base = link.settings[0]
    desk.memo["study"] = study
    for key, (name, values) in zip("xy", typed.values(), strict=False):
        desk.memo |= {f"axis-{key}": name, f"values-{key}-{name}": values}


def _own_axes(desk: Desk) -> dict[str, tuple[str, str]]:
    """Each axis's parameter and its values as typed."""
    typed, columns = {}, iter(st.columns(4))
    for key, label, default in (("x", "Parameter", "rho"), ("y", "Second parameter", _NONE)):
        options = [*SUGGESTED] if key == "x" else [_NONE, *SUGGESTED]
        name = remembered(
            desk.memo,
            next(columns).selectbox,
            f"axis-{key}",
            default,
            label=label,
            options=options,
            format_func=lambda name: WORDING[name].label if name in WORDING else name,
        )
        if name != _NONE:
            field, label = next(columns).text_input, f"Values of {WORDING[name].short}"
            values = remembered(
                desk.memo, field, f"values-{key}-{name}", SUGGESTED[name], label=label
            )
            typed[key] = name, values
    return typed


def _results(desk: Desk, batch: Batch, found: list[Sample]) -> None:
    axes: list[Axis] = desk.memo["sweep-axes"]
    st.markdown("**Mean final distance.** Click a result to watch its median run on Solve.")
    figure = comparison.sweep(axes, found)
    figure["layout"]["uirevision"] = batch.id
    clicked = bridge.chart("sweep", figure, "sweep", 340)
    with st.container():
        if not batch.running:
            text.note(_verdict(found))
    rows = [each.summary(each.reference) for each in found]
    columns = ("setting", "runs", "best", "mean", "deviation", "gap_percent", "seconds")
    header = ("Setting", "Runs", "Best", "Mean", "Deviation", "Gap %", "Seconds")
    text.table(header, ([row[name] for name in columns] for row in rows))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        labels = [each.label for each in found]
        label = st.selectbox("Result", labels, width=260)
        if st.button("Open in Solve"):
            clicked = labels.index(label)
    if clicked is not None and clicked < len(found) and (run := found[clicked].typical):
        moves.replay_on_solve(desk, batch.plan.instances[0], run.params, format_number(run.cost))


def _verdict(found: list[Sample]) -> str:
    """The leader was picked after the fact, so the correction covers every pair."""
    solved = [each for each in found if each.solved]
    if not solved:
        return "No run has found a solution."
    if len({tuple(each.costs) for each in found}) == 1:
        return "Every setting gave the same results."
    leader = min(solved, key=lambda each: sum(each.costs) / len(each.costs)).label
    tests = compare({each.label: each.costs for each in found})
    tests = [test for test in tests if leader in (test.better, test.worse)]
    if not any(test.enough for test in tests):
        return f"The lowest mean is for “{leader}”, but there are too few runs to tell for sure."
    beaten = sum(test.real and test.better == leader for test in tests)
    return (
        f"The lowest mean is for “{leader}”. It really is better than {beaten} of the other "
        f"{len(tests)}; the runs cannot tell it from the rest."
        if beaten < len(tests)
        else f"The lowest mean is for “{leader}”, and it really is better than all the others."
    )
