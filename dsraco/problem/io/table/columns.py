"""Which column of a table holds what, judging by its header."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from dsraco.problem.io.numerals import Cell
from dsraco.problem.io.unsupported import feature_named, names_route_limit

ROLES = ("x", "y", "latitude", "longitude", "demand", "name", "depot", "capacity")
AXES = (("x", "y"), ("longitude", "latitude"))

# In lower case, without accents, separators or units. "id" and "type" support other roles,
# and "other" is known to be none of them.
_SPELLINGS = {
    "x": "x xcoord xcoordinate xcoordinates coordx coordinatex xpos posx xposition xkoordinate "
    "xkm xm easting east abscisse x坐标 横坐标 x座標 x좌표",
    "y": "y ycoord ycoordinate ycoordinates coordy coordinatey ypos posy yposition ykoordinate "
    "ykm ym northing north ordonnee y坐标 纵坐标 y座標 y좌표",
    "latitude": "latitude lat latitud latitudine breite breitengrad gpslat gpslatitude latdeg "
    "широта 纬度 緯度 위도 enlem szerokosc",
    "longitude": "longitude lon lng long longitud longitudine lange laenge langengrad laengengrad "
    "gpslon gpslng gpslongitude londeg долгота 经度 経度 經度 경도 boylam dlugosc",
    "demand": "demand demands demandkg demandunits quantity qty q load weight weightkg volume "
    "amount units pallets parcels boxes ordersize orderquantity delivery customerdemand "
    "demanda demande domanda bedarf nachfrage menge gewicht quantite cantidad quantidade "
    "packages orders kg peso poids vraag popyt talep спрос потребность заказ вес количество "
    "需求 需求量 需要 需要量 수요 수요량",
    "name": "name customer customername client clientname label location locationname place "
    "site stop stopname store shop city town address kunde ort nom nombre nome cliente naam "
    "names labels title cityname placename stadt ville ciudad название имя клиент город адрес "
    "名称 客户 城市 名前 顧客 都市 이름 고객 도시",
    "depot": "depot isdepot depotflag warehouse iswarehouse deposito lager",
    "capacity": "capacity vehiclecapacity truckcapacity capacitykg cap kapazitat kapazitaet "
    "capacite capacidad capacidade capacita vehiclecapacities capacities maxcapacity maxload "
    "вместимость грузоподъемность 容量 载重 용량",
    "id": "id no nr number index node nodeid customerid custid custno customerno customernumber "
    "stopid locationid cityid idx unnamed0 номер 编号 序号",
    "service_time": "servicetime servicetimes service serviceduration droptime stoptime "
    "unloadtime unloadingtime handlingtime dwelltime duration 服务时间",
    "vehicles": "vehicles numvehicles nvehicles numberofvehicles vehiclecount fleet "
    "fleetsize trucks",
    "other": "zip zipcode postcode postalcode plz pincode phone telephone population pop "
    "inhabitants einwohner year elevation altitude",
    "type": "type kind role nodetype locationtype stoptype typ tipo",
}
_HINTS = {"x": "x", "y": "y", "latitude": "lat latitude", "longitude": "lon lng long longitude"}
_HINTS["demand"] = "demand demands demanda demande bedarf qty quantity"
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\dA-Za-z_]+")
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")


def plain(text: str) -> str:
    """The letters and digits of `text`, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text[:100]).casefold()))


_ROLE_OF = {plain(word): role for role, words in _SPELLINGS.items() for word in words.split()}


def role_of(title: Cell) -> str | None:
    """The role that a header cell names: "Demand (kg)" is "demand", "X (lon)" is "longitude"."""
    return _role_of(title[:100]) if isinstance(title, str) else None


@lru_cache(maxsize=1024)  # each layout asks about the same few titles
def _role_of(title: str) -> str | None:
    for aside in _BRACKETS.findall(title):
        if (role := _ROLE_OF.get(plain(aside))) in ("latitude", "longitude"):
            return role
    role = _ROLE_OF.get(plain(_BRACKETS.sub("", title))) or _ROLE_OF.get(plain(title))
    return role or ("max_length" if len(title) > 6 and names_route_limit(title) else None)


def columns_for(role: str, header: Sequence[str]) -> list[int]:
    """The columns that could have the role. Its own name beats every other spelling."""
    found = [i for i, title in enumerate(header) if role_of(title) == role]
    return [i for i in found if plain(header[i]).startswith(role)] or found


def hinting_at(role: str, header: Sequence[str]) -> list[int]:
    """Unknown titles in which one word names the role: "store_lat", "TotalDemand", or "CX"."""
    found = [i for i, title in enumerate(header) if _has_hint(title[:100], role)]
    if found or role not in ("x", "y"):
        return found
    titles, other = list(map(plain, header)), {"x": "y", "y": "x"}[role]
    twins = [title.count(role) == 1 and title.replace(role, other) in titles for title in titles]
    return [i for i, is_twin in enumerate(twins) if is_twin]


def _has_hint(title: str, role: str) -> bool:
    has_word = any(plain(word) in _HINTS[role].split() for word in _WORD.findall(title))
    return has_word and not role_of(title) and not feature_named(title)


def has_coordinates(header: Sequence[str]) -> bool:
    header = [title for title in header if any(map(str.isalpha, title[:100]))]
    for pair in AXES if len(header) > 1 else ():
        first, second = (columns_for(a, header) or hinting_at(a, header) for a in pair)
        if first and second and len({*first, *second}) > 1:
            return True
    return False


def is_index(texts: list[str]) -> bool:
    """Whether three or more cells run 0, 1, 2, … or 1, 2, 3, …."""
    counted = ([str(k + first) for k in range(len(texts))] for first in (0, 1))
    return len(texts) > 2 and texts in counted
