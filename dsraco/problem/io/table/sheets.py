"""A workbook's sheets: one holds the places, and others may add a depot, demands or values."""

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.io import unsupported
from dsraco.problem.io.answers import Answers
from dsraco.problem.io.depot import DEPOT_NAME
from dsraco.problem.io.draft import Draft
from dsraco.problem.io.numerals import read_number
from dsraco.problem.io.table.columns import columns_for
from dsraco.problem.io.table.grid import Grid, Row
from dsraco.problem.io.table.layouts import read_table
from dsraco.problem.io.table.shapes import upright
from dsraco.problem.io.table.single_values import apply_single_values, take_single_values
from dsraco.problem.io.table.square import find_square
from dsraco.words import listed, quoted


def read_sheets(sheets: dict[str, Grid | InputError], answers: Answers) -> Draft:
    grids = {title: grid for title, grid in sheets.items() if isinstance(grid, Grid) and grid.rows}
    refused = {title: error for title, error in sheets.items() if isinstance(error, InputError)}
    tables = [t for t, g in grids.items() if upright(g).has_coordinates() or find_square(g.rows)]
    if refused and not tables:
        raise next(iter(refused.values()))
    if not grids:
        raise InputError("The workbook is empty.")
    depots = [title for title in tables if DEPOT_NAME.search(title)]
    others = [title for title in tables if title not in depots] or tables
    main = others[0] if others else max(grids, key=lambda title: len(grids[title].rows))
    draft, unused = read_table(grids.pop(main), answers), list(refused)
    for title in sorted(grids, key=lambda title: title not in depots):
        if not add_table(draft, "Sheet", title, grids[title], is_depot=title in depots):
            unused.append(title)
    if unused:
        others_text = listed(map(quoted, unused))
        draft.notes.append(f"Of several sheets, {quoted(main)} was read, and not {others_text}.")
    return draft


def add_table(draft: Draft, kind: str, title: str, grid: Grid, is_depot: bool = False) -> bool:
    """False if it has nothing that the problem needs."""
    rest, values = take_single_values(grid)
    apply_single_values(draft, values)
    header, place = rest.rows[0].titles() if rest.rows else [], f"{kind} {quoted(title)}"
    features = filter(None, map(unsupported.feature_named, [title, *header]))
    draft.constraints += [(place, feature) for feature in features]
    if is_depot and draft.matrix is None:
        _add_depot(draft, read_table(grid, Answers()), place)
    elif draft.demands is None and columns_for("demand", header):
        _add_demands(draft, header, rest.rows[1:], place)
    else:
        return bool(values)
    return True


def _add_depot(draft: Draft, depots: Draft, place: str) -> None:
    if depots.coords is None or depots.metric != draft.metric:
        raise InputError(f"{place} is named like a depot, but has no coordinates like the others.")
    if len(depots.places) > 1:
        draft.constraints.append((place, unsupported.SEVERAL_DEPOTS))
    draft.depots = [draft.node_at(depots.coords[0])]
    draft.capacity = draft.capacity or depots.capacity
    draft.notes.append(f"{place} gave the depot.")


def _add_demands(draft: Draft, header: list[str], rows: list[Row], place: str) -> None:
    """By name if both sheets have the same names, and otherwise in order."""
    column, labels = columns_for("demand", header)[0], draft.labels or []
    demands = [read_number(row[column] or 0.0, f"{place}, {row.place}", ".") for row in rows]
    for k in range(len(header)):
        by_name = dict(zip((row.text(k) for row in rows), demands, strict=True))
        if k != column and len(by_name) == len(rows) and by_name.keys() <= set(labels):
            demands = [by_name.get(label, np.nan) for label in labels]
            break
    if len(demands) != len(draft.places):
        raise InputError(f"{place} has {len(demands)} demands for {len(draft.places)} places.")
    draft.demands = np.array(demands)
    draft.notes.append(f"{place} gave the demands.")
