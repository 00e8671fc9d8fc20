"""Which column of a table holds what, judging by its header."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from dsraco.errors import InputError
from dsraco.problem.io.numerals import Cell
from dsraco.problem.validation import quoted

ROLES = ("x", "y", "latitude", "longitude", "demand", "name", "depot", "capacity")

# In lower case, without accents, separators or units. "id" and "type" only support other roles.
_SPELLINGS = {
    "x": "x xcoord xcoordinate xcoordinates coordx coordinatex xpos posx xposition xkoordinate "
    "xkm xm easting east",
    "y": "y ycoord ycoordinate ycoordinates coordy coordinatey ypos posy yposition ykoordinate "
    "ykm ym northing north",
    "latitude": "latitude lat latitud latitudine breite breitengrad gpslat gpslatitude latdeg",
    "longitude": "longitude lon lng long longitud longitudine lange laenge langengrad laengengrad "
    "gpslon gpslng gpslongitude londeg",
    "demand": "demand demands demandkg demandunits quantity qty q load weight weightkg volume "
    "amount units pallets parcels boxes ordersize orderquantity delivery customerdemand "
    "demanda demande domanda bedarf nachfrage menge gewicht quantite cantidad quantidade",
    "name": "name customer customername client clientname label location locationname place "
    "site stop stopname store shop city town address kunde ort nom nombre nome cliente naam",
    "depot": "depot isdepot depotflag warehouse iswarehouse deposito lager",
    "capacity": "capacity vehiclecapacity truckcapacity capacitykg cap kapazitat kapazitaet "
    "capacite capacidad capacidade capacita",
    "id": "id no nr number index node nodeid customerid custid custno customerno customernumber "
    "stopid locationid",
    "type": "type kind role nodetype locationtype stoptype typ tipo",
}
_ROLE_OF = {word: role for role, words in _SPELLINGS.items() for word in words.split()}
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")


class ColumnsUnclear(InputError):
    """The header does not say which column is which. The app lets the user choose."""

    def __init__(
        self,
        message: str,
        header: Sequence[str] = (),
        preview: Sequence[list[str]] = (),
        guess: Mapping[str, int] | None = None,
    ) -> None:
        super().__init__(message)
        self.header = list(header)
        self.preview = list(preview)
        self.guess = dict(guess or {})


def plain(text: str) -> str:
    """The letters and digits of `text`, in lower case and without accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", text[:100]).casefold() if c.isalnum())


def role_of(title: Cell) -> str | None:
    """The role that a header cell names: "Demand (kg)" is "demand", "X (lon)" is "longitude"."""
    if not isinstance(title, str):
        return None
    title = title[:100]
    for aside in _BRACKETS.findall(title):
        if (role := _ROLE_OF.get(plain(aside))) in ("latitude", "longitude"):
            return role
    return _ROLE_OF.get(plain(_BRACKETS.sub("", title))) or _ROLE_OF.get(plain(title))


def columns_for(role: str, header: Sequence[str]) -> list[int]:
    """The columns that could have the role. Its own name beats every other spelling."""
    found = [i for i, title in enumerate(header) if role_of(title) == role]
    return [i for i in found if plain(header[i]).startswith(role)] or found


def recognise(header: Sequence[str], has_capacity: bool) -> tuple[dict[str, int], str | None]:
    """The best reading of a header, and the reason to doubt it if there is one."""
    candidates = {role: columns_for(role, header) for role in ROLES}
    candidates["name"] = (candidates["name"] or columns_for("id", header))[:1]
    guess = {role: found[0] for role, found in candidates.items() if found}
    doubt = _incomplete(guess, has_capacity)
    for role, found in candidates.items():
        if len(found) > 1:
            doubt = f"{' and '.join(quoted(header[i]) for i in found[:3])} could each be the {role}"
    if guess.keys() >= {"latitude", "longitude"}:
        guess = {role: i for role, i in guess.items() if role not in ("x", "y")}
    return guess, doubt


def check_choice(columns: Mapping[str, int], width: int, has_capacity: bool) -> None:
    """Refuse a user's choice of columns that cannot be read."""
    for role, index in columns.items():
        if role not in ROLES:
            raise InputError(f"The column role {quoted(role)} is none of {', '.join(ROLES)}.")
        if not isinstance(index, int) or not 0 <= index < width:
            raise InputError(f"The table has no column {quoted(index)} to use as the {role}.")
    if len(set(columns.values())) < len(columns):
        raise InputError("One column was chosen for two roles.")
    if doubt := _incomplete(columns, has_capacity):
        raise InputError(f"The chosen columns cannot be used: {doubt}.")


def _incomplete(columns: Mapping[str, int], has_capacity: bool) -> str | None:
    plane, globe = columns.keys() >= {"x", "y"}, columns.keys() >= {"latitude", "longitude"}
    if plane and globe:
        return "there are both x and y and latitude and longitude"
    if not plane and not globe:
        return "there is no pair of x and y, or of latitude and longitude"
    if "demand" not in columns and (has_capacity or "capacity" in columns):
        return "there is a capacity but no demand column"
    return None
