"""Giving each column of a table its role: by the user's choice, by its title, or by a guess."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import median

from dsraco.errors import InputError
from dsraco.problem.io.answers import Columns, Question
from dsraco.problem.io.numerals import values_of
from dsraco.problem.io.table.columns import AXES, ROLES, columns_for, hinting_at, plain, role_of
from dsraco.problem.io.table.grid import Row
from dsraco.problem.io.table.guessing import guess
from dsraco.words import quoted

_ALL_ROLES = (*ROLES, "max_length", "service_time")


@dataclass
class Roles:
    columns: dict[str, int]  # counted from 0
    doubt: str = ""  # why they are only a guess
    notes: list[str] = field(default_factory=list)

    @property
    def axes(self) -> tuple[str, str] | None:
        return next((pair for pair in AXES[::-1] if self.columns.keys() >= set(pair)), None)

    def question(self, header: Sequence[str]) -> Question:
        best = ",".join(f"{role}={k + 1}" for role, k in self.columns.items() if role in ROLES)
        titles = ", ".join(f"{k} {quoted(title)}" for k, title in enumerate(header[:12], start=1))
        how = f"They are {titles}. Give each role a title or a number, and demand=none for a TSP."
        form = f"best guess is --columns {best}" if self.axes else "form is --columns x=CX,y=CY"
        return Question(f"The columns are unclear: {self.doubt}.", f"{how} The {form}.")


def find_roles(header: list[str], rows: list[Row], chosen: Columns | None) -> Roles:
    roles = _by_title(header)
    if chosen is not None:
        return _with_choice(roles, _read_choice(chosen, header))
    doubt = guess(roles.columns, header, rows, roles.notes)
    pair = [roles.columns[axis] for axis in AXES[1] if roles.axes == AXES[1]]
    sizes = [[min(map(abs, values_of(row[k]).values()), default=0) for row in rows] for k in pair]
    if pair and max(sizes[0]) <= 90 < median(sizes[1]) <= 180:
        roles.columns["latitude"], roles.columns["longitude"] = pair
        doubt = "the latitudes are beyond ±90, so they may be the longitudes"
    roles.doubt = roles.doubt or doubt
    return roles


def _by_title(header: Sequence[str]) -> Roles:
    found = {role: columns_for(role, header) for role in _ALL_ROLES}
    found["name"] = (found["name"] or columns_for("id", header))[:1]
    roles, hinted = Roles({}), []
    wanted = [] if any(all(map(found.get, pair)) for pair in AXES) else [*AXES[0], *AXES[1]]
    for role in (*wanted, "demand"):
        if not found[role]:
            found[role] = hinting_at(role, header)
            hinted.append(role)
    pairs = [pair for pair in AXES if all(map(found.get, pair))]
    for role, columns in found.items():
        is_axis = any(role in pair for pair in AXES)
        if not columns or (is_axis and pairs and role not in pairs[-1]):
            continue
        if columns[0] not in roles.columns.values():
            roles.columns[role] = columns[0]
        if len(columns) > 1:
            titles = " and ".join(quoted(header[k]) for k in columns[:3])
            roles.doubt = f"{titles} could each be the {role}"
    if len(pairs) > 1:
        roles.doubt = "there are both x and y and latitude and longitude"
    if told := [f"{quoted(header[k])} as {r}" for r, k in roles.columns.items() if r in hinted]:
        roles.notes.append(f"Columns were read by their titles: {', '.join(told)}.")
    return roles


def _read_choice(chosen: Columns, header: Sequence[str]) -> dict[str, int | None]:
    """From a mapping, from "x=CX,y=3,demand=none", or from roles in order: "name,-,x,y"."""
    if isinstance(chosen, str):
        parts = [part.strip().partition("=") for part in chosen.split(",")]
        chosen = {
            role.strip(): column.strip() if sign else k
            for k, (role, sign, column) in enumerate(parts, start=1)
            if sign or role not in ("", "-", "_", "id")
        }
    if not isinstance(chosen, Mapping):
        raise InputError("The columns must map roles to titles or numbers, as in x=CX,y=CY.")
    found: dict[str, int | None] = {}
    for given, column in chosen.items():
        role = given if given in _ALL_ROLES else role_of(str(given))
        if role not in _ALL_ROLES:
            raise InputError(f"The column role {quoted(given)} is none of {', '.join(ROLES)}.")
        found[str(role)] = _column(column, header, str(role))
    return found


def _column(given: object, header: Sequence[str], role: str) -> int | None:
    titles, text = [plain(title) for title in header], str(given)
    if isinstance(given, str) and not text.isdigit() and plain(text) and plain(text) in titles:
        return titles.index(plain(text))
    if given is None or text.lower() in ("", "none"):
        return None
    if text.isascii() and text.isdigit() and len(text) < 9 and 1 <= int(text) <= len(header):
        return int(text) - 1
    raise InputError(f"The table has no column {quoted(given)} to use as the {role}.")


def _with_choice(by_title: Roles, chosen: dict[str, int | None]) -> Roles:
    """Roles that the user does not mention keep the columns that their titles give them."""
    taken = [column for column in chosen.values() if column is not None]
    if len(set(taken)) < len(taken):
        raise InputError("One column was chosen for two roles.")
    pairs = [pair for pair in AXES if any(chosen.get(axis) is not None for axis in pair)]
    dropped = [axis for pair in AXES if pairs and pair not in pairs for axis in pair]
    kept = {r: k for r, k in by_title.columns.items() if k not in taken and r not in dropped}
    roles = Roles({role: k for role, k in (kept | chosen).items() if k is not None})
    if len(pairs) > 1 or not roles.axes:
        raise InputError("The chosen columns need either x and y, or latitude and longitude.")
    return roles
