"""Each layout gives back the numbers that were written, and asks where it cannot know."""

import io
import json
import zipfile
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dsraco import InputError, read_instance
from dsraco.cli import main
from dsraco.problem.io.answers import Answers, Unclear
from dsraco.problem.io.reading import parse_instance
from tests.layouts import (
    CVRP,
    HEADER,
    MATRIX,
    TSP,
    UNTITLED,
    Town,
    as_bytes,
    lines,
    same,
    vrplib,
    workbook,
)
from tests.problem.io.test_reading import mutate, usable

towns = st.builds(Town.random, st.integers(3, 14), st.integers(0, 10**6), st.booleans())
quickly = settings(max_examples=15)
TOWN = Town.random(5, seed=1)
TABLE = lines([HEADER, *TOWN.rows])


def read(content, capacity=30, **answers):
    return parse_instance(as_bytes(content), "file", Answers(capacity=capacity, **answers))


def with_columns(header, *cells):
    return lines([HEADER + header, *(row + list(cells) for row in TOWN.rows)])


@pytest.mark.parametrize("layout", CVRP)
@quickly
@given(town=towns)
def test_points_and_demands_read_back(layout, town):
    instance = read(CVRP[layout](town))
    assert same(instance.coords, town.points) and same(instance.demands, town.demands)
    assert instance.metric == "EXACT_2D"


@pytest.mark.parametrize("layout", UNTITLED)
@quickly
@given(town=towns)
def test_untitled_columns_bring_one_question_whose_guess_is_right(layout, town):
    with pytest.raises(Unclear, match="--columns") as asked:
        read(UNTITLED[layout](town), capacity=None)
    assert list(asked.value.doubts) == ["columns", "capacity"]
    instance = read(UNTITLED[layout](town), columns=asked.value.preview.columns)
    assert same(instance.coords, town.points) and same(instance.demands, town.demands)


@pytest.mark.parametrize("layout", TSP)
@quickly
@given(town=towns)
def test_points_alone_are_a_tsp(layout, town):
    instance = read(TSP[layout](town), capacity=None)
    assert instance.is_tsp and same(instance.coords, town.points)
    assert any("travelling salesman" in note for note in instance.notes)


@pytest.mark.parametrize("layout", MATRIX)
@quickly
@given(town=towns)
def test_a_matrix_reads_back(layout, town):
    instance = read(MATRIX[layout](town), capacity=30 if "demand" in layout else None)
    assert same(instance.distances, town.matrix)
    assert same(instance.demands, town.demands) if "demand" in layout else instance.is_tsp
    if layout.startswith("names"):
        assert list(instance.labels) == town.names


@pytest.mark.parametrize(
    "write", [*CVRP.values(), *UNTITLED.values(), *TSP.values(), *MATRIX.values()]
)
def test_a_mutated_file_gives_an_instance_or_our_error(write):
    rng, data = Random(2), as_bytes(write(TOWN))
    options = [{}, {"capacity": 30, "ignore_constraints": True, "depot": "1"}]
    outcomes = [usable(mutate(data, rng), "file", **rng.choice(options)) for _ in range(50)]
    assert False in outcomes


@pytest.mark.parametrize("gap", ["", "0"])
def test_half_a_matrix_is_mirrored(gap):
    rows = [[0, 5, 7, 4], [gap, 0, 3, 6], [gap, gap, 0, 2], [gap, gap, gap, 0]]
    for half in (rows, list(zip(*rows, strict=True))):
        instance = read(lines(half), None)
        assert instance.distances.tolist() == [
            [0, 5, 7, 4],
            [5, 0, 3, 6],
            [7, 3, 0, 2],
            [4, 6, 2, 0],
        ]
        assert "Half of the matrix" in instance.notes[1]


def test_a_table_with_no_depot_asks_and_takes_a_point_a_name_or_a_number():
    table = lines([HEADER, *TOWN.rows[1:]])
    with pytest.raises(Unclear, match="--depot X,Y") as asked:
        read(table)
    assert read(table, depot=asked.value.preview.depot).n == 4
    for depot in ("{},{}".format(*TOWN.points[0]), tuple(TOWN.points[0])):
        assert same(read(table, depot=depot).coords, TOWN.points)
    for depot in (TOWN.names[2].lower(), 2, "2"):
        instance = read(table, depot=depot)
        assert (instance.label(0), instance.n) == (TOWN.names[2], 3)
        assert "is left out" in instance.notes[0]


def test_a_point_on_the_globe_is_latitude_first():
    instance = read("lon,lat,demand\n13.4,52.5,3\n11.6,48.1,4\n", depot="50.1, 8.7")
    assert instance.coords[0].tolist() == [8.7, 50.1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,x,y,demand\nA,1,1,4\nB,2,2,0\nC,3,3,0\n", "Several places have no demand"),
        ("name,x,y,demand\nA,1,1,4\nDepot,2,2,5\n", "Where is the depot"),
        ("52.52,13.41\n48.14,11.58\n53.55,9.99\n", "could be latitude and longitude"),
        ('city,position\nA,"52.52, 13.41"\nB,"48.14, 11.58"\n', "could be latitude and longitude"),
        ("name,x,y,Lieferung\nDepot,0,0,0 kg\nA,3,4,5 kg\nB,1,1,2 kg\n", "'Lieferung' may"),
    ],
)
def test_what_can_be_read_in_two_ways_is_asked(content, cause):
    with pytest.raises(Unclear, match=cause):
        read(content, None)


@pytest.mark.parametrize(
    ("content", "feature"),
    [
        (with_columns(["availableFrom", "availableTo"], 480, 720), "time windows"),
        (with_columns(["TW start (min)"], 480), "time windows"),
        (with_columns(["von", "bis"], "08:00", "12:30"), "time windows"),
        (with_columns(["hours"], "8:00-12:00"), "time windows"),
        (with_columns(["ET", "LT"], 30, 90), "time windows"),
        (workbook([HEADER, *TOWN.rows], More=[["name", "due date"], ["A", 9]]), "time windows"),
        (with_columns(["pickup_qty"], 2), "pickups"),
        (lines([HEADER, *TOWN.rows, ["Depot 1", 1, 1, 0], ["Depot 2", 2, 2, 0]]), "several depots"),
        (
            json.dumps(
                {"locations": TOWN.points, "demands": TOWN.demands, "time_windows": [[0, 5]]}
            ),
            "time windows",
        ),
        (MATRIX["demand list"](TOWN).replace("[30, 30", "[20, 30"), "different capacities"),
        (vrplib(TOWN, range(1, 6)).replace("CVRP", "VRPTW"), "time windows"),
    ],
)
def test_a_constraint_that_we_lack_is_refused_unless_it_is_to_be_ignored(content, feature):
    with pytest.raises(Unclear, match=f"{feature}.*--ignore-constraints"):
        read(content)
    assert any(feature in note for note in read(content, ignore_constraints=True).notes)


def test_unused_columns_and_keys_are_named():
    (note,) = read(with_columns(["phone", "created"], "555 0100", "09:15")).notes
    assert note == "These columns were not used: 'phone', 'created'."
    stored = json.dumps({"locations": TOWN.points, "demands": TOWN.demands, "colour": "red"})
    assert "These keys were not used: 'colour'." in read(stored).notes


def test_route_limits_come_from_each_layout_that_has_them():
    counted = CVRP["or-library"](TOWN).replace("999999 0", "5000 10")
    stored = CVRP["json lists"](TOWN)[:-1] + ', "max_distance": 5000, "service_time": 10}'
    keywords = "DISTANCE : 5000\nSERVICE_TIME_SECTION\n1 0\n2 10\n3 10\n4 10\n5 10\n"
    table = with_columns(["max route length", "service time"], 5000, 10)
    values = [["Max route length", 5000], ["Service time", 10]]
    vehicles = ', "vehicles": [{"max_distance": 5000}], "options": {"service_time": 10}}'
    others = (
        lines(values) + TABLE,
        "# max_length = 5000\n# service time: 10\n" + TABLE,
        workbook([HEADER, *TOWN.rows], Parameters=values),
        CVRP["json lists"](TOWN)[:-1] + vehicles,
    )
    for content in (counted, stored, vrplib(TOWN, range(1, 6), keywords), table, *others):
        instance = read(content)
        assert (instance.max_length, instance.service_time) == (5000, 10)
    assert read(counted, max_length=float("inf")).max_length is None
    assert read(counted, service_time=0).service_time == 0


@pytest.mark.parametrize("top", ["5 30", "5\n30", "5 2 30", "4 30 2", "4 1234.5\n30"])
def test_other_lines_of_counts_give_the_capacity(top):
    text = f"{top}\n" + lines((row[1:] for row in TOWN.rows), " ")
    instance = read(text, None, columns="x,y,demand")
    assert same(instance.coords, TOWN.points) and instance.capacity == 30


def test_a_matrix_with_a_number_in_its_corner_or_untitled_demands():
    corner = lines([range(6), *([k, *row] for k, row in enumerate(TOWN.matrix, start=1))])
    assert same(read(corner, None).distances, TOWN.matrix)
    beside = [[*row, demand] for row, demand in zip(TOWN.matrix, TOWN.demands, strict=True)]
    for rows in (beside, [*TOWN.matrix, TOWN.demands], [[5, 30], *TOWN.matrix, TOWN.demands]):
        instance = read(lines(rows, " "))
        assert same(instance.distances, TOWN.matrix) and same(instance.demands, TOWN.demands)
        assert any("read as demands" in note for note in instance.notes)


@pytest.mark.parametrize(
    ("text", "labels", "has_demands"),
    [
        ("#,name,x,y,note/1,A,0,0/2,B,3,4/3,C,5,1", "A B C", False),
        (",,,,Week 12/name,x,y,,demand/A,0,0,,0/B,3,4,,2/C,5,1,,3", "A B C", True),
        ("Plan/name,,x,y,,Total Demand,Comment/A,,0,0,,0,a/B,,3,4,,2,b/C,,5,1,,3,c", "A B C", True),
        ("name,x,y/A,0,0,,check this/B,3,4/C,5,1", "A B C", False),
        ("name,Start,A,End/x,0,3,5/y,0,4,1", "Start A End", False),
        ("name,x,y/A,0,0/B,1,1/#Cafe,3,4/% C,5,1", "A B #Cafe % C", False),
        (",Start,A,End/Start,,3,4/A,,,6/End,,,", "Start A End", False),
        (",A,B,C,D/A,-,,,/B,3,-,,/C,4,6,-,/D,5,7,8,-", "A B C D", False),
        ("A/B/C/0,3,4/3,0,5/4,5,0//Source OSM", "A B C", False),
        (",A,B,C/A,0,3,4/B,3,0,5/C,4,5,0//Best route,A-B-C/Length,12", "A B C", False),
        ("from,to,km/,,km/Ash,Elm,3/ELM,Oak,4/Oak.,Ash,5", "Ash Elm Oak", False),
        ("name,x,y/A,1,0/B,3,4/C,5,1/Total,9,5", "A B C", False),
        ("name,x,y/A,1,0/B,3,4/C,5,1//Average,3,1.667", "A B C", False),
        ("from_point,to_point,km,min/Hub,A,3,5/Hub,B,4,9/Hub,C,5,7", "Hub A B C", False),
        ("from_name,from_id,to_id,to_name,km/A,1,2,B,3/B,2,3,C,4/A,1,3,C,5", "A B C", False),
    ],
)
def test_tables_that_look_like_another_kind(text, labels, has_demands):
    instance = read(text.replace("/", "\n"), 30 if has_demands else None)
    assert (" ".join(instance.labels), instance.is_tsp) == (labels, not has_demands)


def test_names_that_are_also_titles_do_not_turn_a_table_on_its_side():
    places = {"Warehouse": [4, 4], "Store": [2, 6], "Market": [3, 8]}
    assert read(json.dumps(places), None).labels == tuple(places)


def test_geojson_points():
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": at}, "properties": about}
        for at, about in (([2.35, 48.86], {"name": "Paris"}), ([-0.13, 51.51], {"name": "London"}))
    ]
    instance = read(json.dumps({"type": "FeatureCollection", "features": features}), None)
    assert (instance.labels, round(instance.distances[0, 1])) == (("Paris", "London"), 343)


def test_a_vrplib_file_with_no_weight_type_is_rounded_and_says_so():
    instance = read(vrplib(TOWN, range(1, 6), ""))
    assert (instance.metric, "EUC_2D is assumed" in instance.notes[0]) == ("EUC_2D", True)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Главный склад,Аптека,Вокзал,Почта,Театр"),
        ("gbk", "配送中心,医院,火车站,邮局,剧院"),
        ("big5", "配送中心,醫院,火車站,郵局,劇院"),
        ("cp932", "配送センター,病院,東京駅,郵便局,劇場"),
        ("cp949", "물류 센터,병원,서울역,우체국,극장"),
    ],
)
def test_code_pages_are_detected_and_can_be_overruled(encoding, names):
    rows = [[name, *row[1:]] for name, row in zip(names.split(","), TOWN.rows, strict=True)]
    data = lines([HEADER, *rows]).encode(encoding)
    assert (",".join(read(data).labels), "--encoding" in read(data).notes[-1]) == (names, True)
    assert read(data, encoding=encoding).notes == ()
    assert ",".join(read(data, encoding="latin-1").labels) != names


def with_saved_value(data, value):
    """The workbook with a value beside its one formula."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            text = old.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            new.writestr(name, text.replace(b"<v></v>", b"<v>%d</v>" % value))
    return buffer.getvalue()


def test_a_formula_needs_a_saved_value_only_where_it_is_used():
    data = workbook([HEADER, *TOWN.rows, ["Z", 1, 2, "=3+4"]])
    assert read(with_saved_value(data, 7)).demands[-1] == 7
    whole_row = workbook([HEADER, ['="Depot"', "=1", "=2", "=0"], *TOWN.rows])
    for unsaved, cell in ((data, "D7"), (with_saved_value(data, 0), "D7"), (whole_row, "A2")):
        with pytest.raises(InputError, match=f"in cell {cell} has no saved value"):
            read(unsaved)
    assert read(workbook([HEADER, *TOWN.rows, ["Total", None, None, "=SUM(D2:D6)"]])).n == 4


@pytest.mark.parametrize(
    ("content", "answers", "cause"),
    [
        (CVRP["coursera"](TOWN).rsplit("\n", 2)[0], {}, "announces 5 places, but 4 follow"),
        (CVRP["or-library"](TOWN).rsplit("\n", 2)[0], {}, "Is the file cut off"),
        (CVRP["json list"](TOWN)[:-9], {}, "cut off or damaged"),
        ("0,5,7\n5,0,far\n7,3,0\n", {}, "Row 2, column 3: 'far' is not a finite number"),
        ("NaN,0.5\n0.25,0.75\n0.5,0.125\n", {}, "Row 1, .*'NaN' is not a finite number"),
        ("from,to,km\nA,B,1\nB,,2\nA,C,3\n", {}, "Row 3: a leg needs two places"),
        (
            MATRIX["json legs"](TOWN)[:-1] + f', "nodes": {json.dumps([*TOWN.names, "Z"])}}}',
            {},
            "'Z'",
        ),
        (TABLE, {"read_as": "legs"}, "cannot be read as 'legs'. Its readings are: places"),
        (MATRIX["bare"](TOWN), {}, "so it is a TSP. Leave the capacity out"),
        (MATRIX["demand row"](TOWN), {"depot": "1,2"}, "must be one of its places"),
        (TABLE, {"depot": "Nowhere"}, "not a place's name, a number or a point"),
        (TABLE, {"depot": 6}, "from 1 to 5"),
        (TABLE, {"encoding": "klingon"}, "not an encoding"),
        (TABLE, {"max_length": 5}, r"Row 3: The trip to customer 1 \(Shop B1\) and back"),
        (TABLE, {"max_length": -1}, "limit must be a number above 0"),
        (TABLE, {"service_time": float("nan")}, "service time must be"),
    ],
)
def test_refusals_name_the_cause(content, answers, cause):
    with pytest.raises(InputError, match=cause):
        read(content, **answers)


def test_the_command_line_and_the_library_take_the_same_answers(tmp_path, capsys):
    path = tmp_path / "stops.txt"
    path.write_text(lines([["a", "b", "c", "opens"], [3, 4, 5, 9], [-3, 4, 6, 9]]), "utf-8")
    assert main(["solve", str(path)]) == 2
    asked = capsys.readouterr().err
    assert all(f"--{name}" in asked for name in ("columns", "depot", "capacity", "ignore-constr"))

    flags = "--columns x=a,y=b,demand=3 --depot -0,0 --capacity 20 --ignore-constraints"
    flags += " --max-length 17 --service-time 1 --iterations 2 --json"
    assert main(["solve", str(path), *flags.split()]) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == 20  # one route would be 16 + 2 long
    options = {"columns": {"x": "a", "y": "b", "demand": 3}, "depot": (0, 0), "capacity": 20}
    assert read_instance(path, **options, ignore_constraints=True).demands.tolist() == [0, 5, 6]


def test_json_with_values_of_the_wrong_kind_gives_an_instance_or_our_error():
    rng, outcomes = Random(3), set()
    keys = "depot depots vehicles capacity demands distance_matrix stops x y name options"
    keys = [*keys.split(), "max_length", "service_time", "count", "start"]
    good = [TOWN.points, TOWN.demands, TOWN.matrix, json.loads(CVRP["json list"](TOWN)), 30, 0]
    odd = [None, True, "", "x", -1, 1e300, 10**400, float("nan"), [], {}, [[]], [{}, {}], [1, "a"]]

    def value(depth):
        if depth and rng.random() < 0.25:
            return [value(depth - 1) for _ in range(rng.randint(1, 3))]
        if depth and rng.random() < 0.25:
            return {rng.choice(keys): value(depth - 1) for _ in range(rng.randint(1, 3))}
        return rng.choice(rng.choice([good, odd]))

    for _ in range(1500):
        base = json.loads(rng.choice([CVRP["json lists"], MATRIX["demand list"]])(TOWN))
        content = base | {rng.choice(keys): value(2) for _ in range(rng.randint(1, 2))}
        outcomes.add(
            usable(json.dumps(content).encode(), "a", capacity=30, ignore_constraints=True)
        )
    assert outcomes == {True, False}
