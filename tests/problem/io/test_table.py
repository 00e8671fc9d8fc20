import datetime
import io
import zipfile

import openpyxl
import pytest

from dsraco.errors import InputError
from dsraco.problem.io.answers import Answers, Unclear
from dsraco.problem.io.reading import parse_instance
from dsraco.problem.io.text import encoding_note

CLEAN = "name,x,y,demand\nHub,0,0,0\nCafé Süd,30.5,0,4\nMill,30,-40.25,1200\nPier,0,40,5\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
ROWS = [line.split(",") for line in CLEAN.splitlines()]
TYPED = [ROWS[0], *([name, *map(float, numbers)] for name, *numbers in ROWS[1:])]


def read(data, capacity=2000, **options):
    data = data.encode("utf-8") if isinstance(data, str) else data
    return parse_instance(data, "shops.csv", Answers(capacity=capacity, **options))


def with_column(*cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(CLEAN.splitlines(), cells, strict=True))


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def test_the_clean_table():
    instance = read(CLEAN)
    assert instance.labels == ("Hub", "Café Süd", "Mill", "Pier")
    assert instance.coords.tolist() == [[0, 0], [30.5, 0], [30, -40.25], [0, 40]]
    assert instance.demands.tolist() == [0, 4, 1200, 5]
    assert (instance.name, instance.metric, instance.notes) == ("shops", "EXACT_2D", ())


SAVINGS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "code page": GERMAN.encode("cp1252"),
    "thousands with a point": GERMAN.replace("1200", "1.200"),
    "thousands with a comma": CLEAN.replace("1200", '"1,200"'),
    "thousands with a space": GERMAN.replace("1200", "1\u00a0200"),
    "separator hint": "sep=;\n" + GERMAN,
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace("Café Süd", '"Café Süd"').replace(",", "   "),
    "every cell in quotes": "".join('"' + '","'.join(row) + '"\n' for row in ROWS),
    "padded quotes": CLEAN.replace("Mill,", ' "Mill" , '),
    "titles": "Customer name and demand, May\n2026;5\n\n" + GERMAN,
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "trailing separators": CLEAN.replace("\n", ",\n").replace("demand,", "demand"),
    "spellings": CLEAN.replace("name,x,y,demand", " Customer ,X_COORD,Y coord.,Qty (kg)"),
    "empty depot demand": CLEAN.replace("0,0,0", "0,0,"),
    "repeated header": CLEAN.replace("Mill", "name,x,y,demand\nMill"),
    "units row": CLEAN.replace("Hub", ",km,km,kg\nHub"),
    "total row": CLEAN + "Total,,,1209\n",
    "total of every column": CLEAN + "Total,60.5,-0.25,1209\n",
    "footnote": CLEAN + "\nExported on Monday\n",
    "full-width digits": CLEAN.replace("30.5", "３０．５"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "typographic minus": CLEAN.replace("-", "\u2212"),
    "negative in brackets": CLEAN.replace("-40.25", "(40.25)"),
    "trailing minus": CLEAN.replace("-40.25", "40.25-"),
    "unused columns": with_column("pickup", 0, 0, "", 0),
    "workbook": workbook(TYPED),
    "workbook of text": workbook(ROWS),
    "workbook with a cover": workbook([["Read me"]], [["Plan"], [], *([None, *r] for r in TYPED)]),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_other_savings_give_the_same_instance(saving):
    assert read(SAVINGS[saving]) == read(CLEAN)


def test_guesses_are_noted():
    assert read(CLEAN.encode("cp1252")).notes == (encoding_note("cp1252"),)
    assert "'1.200' was read as 1200" in read(SAVINGS["thousands with a point"]).notes[0]
    assert "skipped: row 6" in read(SAVINGS["total row"]).notes[0]
    assert "Row 4 has fewer" in read(with_column("z", 1, 1, 1, 1).replace("-40.25,", "")).notes[0]
    assert "several sheets" in read(workbook(TYPED, TYPED)).notes[0]


def test_a_stray_byte_spoils_only_its_own_name():
    instance = read(CLEAN.encode().replace(b"Pier", b"Pi\xe9r"))
    assert (instance.label(1), instance.notes) == ("Café Süd", (encoding_note("utf-8"),))


def test_a_customer_may_be_called_total():
    assert read(CLEAN.replace("Pier", "Total")).label(3) == "Total"


@pytest.mark.parametrize(
    "column", ["depot,0,0,1,0", "Is depot?,no,,TRUE,false", "type,shop,shop,Depot,shop"]
)
def test_a_flag_moves_the_depot_first(column):
    instance = read(with_column(*column.split(",")).replace("1200", "0"))
    assert instance.labels == ("Mill", "Hub", "Café Süd", "Pier")


def test_latitude_and_longitude():
    instance = read("City;Lat;Lng;Demand\nParis;48,857;2,352;0\nLondon;51,507;-0,128;1\n")
    assert instance.coords[0].tolist() == [2.352, 48.857]
    assert instance.distances[0, 1] == pytest.approx(343.5, abs=0.5)


def test_capacity_comes_from_the_caller_or_a_column():
    table = with_column("capacity", 1500, "", "", 1500)
    assert (read(table, None).capacity, read(table).capacity) == (1500, 2000)
    with pytest.raises(Unclear, match="--capacity"):
        read(CLEAN, None)
    with pytest.raises(InputError, match=r"Column .capacity.*different capacities"):
        read(with_column("capacity", 1500, "", "", 1600), None)


@pytest.mark.parametrize(
    ("top", "header"),
    [
        ("name,x,y,crates\n", "name,x,y,crates"),
        ("Plan\nwho,a,b,c\n", "who,a,b,c"),
        ("", "Column 1,Column 2,Column 3,Column 4"),
    ],
)
def test_unclear_columns_can_be_chosen(top, header):
    table = top + CLEAN.partition("\n")[2]
    with pytest.raises(Unclear) as caught:
        read(table)
    preview, guess = caught.value.preview, {"name": 1, "x": 2, "y": 3, "demand": 4}
    assert (preview.header, preview.rows, preview.columns) == (header.split(","), ROWS[1:], guess)
    offered = str(caught.value).partition("--columns ")[2].rstrip(".")
    by_title = dict(zip(guess, preview.header, strict=True))
    for answer in (guess, offered, by_title, "name,x,y,demand"):
        assert read(table, columns=answer) == read(CLEAN)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("demand=none", "no demand"),
        ("x=none", "either x and y"),
        ({"x": 1, "y": 1, "demand": 4}, "two roles"),
        ({"x": 1, "y": 2, "demand": 9}, "no column '9'"),
        ({"z": 1}, "none of"),
    ],
)
def test_bad_choices_of_columns(columns, message):
    with pytest.raises(InputError, match=message):
        read(CLEAN, columns=columns)


def archive(name):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as file:
        file.writestr(name, CLEAN)
    return buffer.getvalue()


REFUSALS = {
    r"Row 4: .*customer 2 \(Mill\) is 2001, above": CLEAN.replace("1200", "2001"),
    "Row 4: .*not negative": CLEAN.replace("1200", "-1"),
    "Row 4, column 'demand': 'NaN' is not a finite": CLEAN.replace("1200", "NaN"),
    "Row 4: the demand is missing": CLEAN.replace("1200", ""),
    "Row 5, column 'x': the value is missing": CLEAN[: CLEAN.index("Pier") + 3],
    "Where is the depot.*--depot X,Y": CLEAN.replace("Hub,0,0,0\n", ""),
    "Row 3 has 5 cells": CLEAN.replace("30.5", "30,5"),
    "Row 3: a quotation mark": CLEAN.replace("Café", '"Café'),
    "Row 3.*'1.200' could mean 1.2 or 1200": "x;y;demand\n0;0;0\n1;1;1.200",
    "Row 3.*latitude within": "lat,lon,demand\n0,0,0\n120,30,1",
    "Row 5: duplicate id '2'; row 3": with_column("ID", 1, 2, 3, 2),
    "Row 2 and Row 4.*several depots": with_column("depot", 1, 0, 1, 0),
    "Row 3.*neither yes nor no": with_column("depot", 1, -1, 0, 0),
    "'Ready time'.*time windows": with_column("Ready time", 0, 10, 20, 30),
    "'pickup'.*pickups": with_column("pickup", 0, 1, 0, 0),
    "'type'.*pickups": with_column("type", "depot", "pickup", "", ""),
    "could each be the demand": with_column("volume", 0, 1, 1, 1).replace("demand", "weight"),
    "both x and y and latitude": "x,y,lat,lon,demand\n0,0,0,0,0\n1,1,1,1,1",
    "no rows below": "x,y,demand\n",
    "at least one customer": "x,y,demand\n0,0,0",
    "Row 6, column 'x': '2026-03-01": workbook([*TYPED, ["Z", datetime.date(2026, 3, 1), 1, 1]]),
    "'=1.1' in cell D6 has no saved value": workbook([*TYPED, ["Z", 1, 1, "=1+1"]]),
    "damaged or cut off": workbook(TYPED)[:-100],
    "workbook is empty": workbook(),
    "zip archive, not": archive("shops.csv"),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_refusals_name_the_cause(message):
    with pytest.raises(InputError, match=message):
        read(REFUSALS[message])


def test_a_depot_sheet_that_holds_a_matrix_is_refused():
    places = [["x", "y", "demand"], [0, 0, 0], [1, 2, 3], [4, 1, 2]]
    matrix = [["", "a", "b", "c"], ["a", 0, 1, 2], ["b", 1, 0, 3], ["c", 2, 3, 0]]
    book = openpyxl.load_workbook(io.BytesIO(workbook(places, matrix)))
    book.worksheets[-1].title = "Depot"
    book.save(buffer := io.BytesIO())
    with pytest.raises(InputError, match="named like a depot"):
        read(buffer.getvalue())
