"""One small file of each kind that people have, with the optimum that a full search finds."""

import json
from pathlib import Path

import pytest

from dsraco.cli import main
from tests.layouts import with_best_guesses

FOLDER = Path(__file__).with_name("files")
# The optimum, and the options that the reader asks for.
FILES = {
    "legs-two-numbers.csv": (256, ""),
    "legs-two-numbers-no-header.txt": (256, "--read-as legs"),
    "zero-means-no-road.txt": (268, "--read-as no-road"),
    "geo-out-of-range.tsp": (2564, "--read-as plane"),
    "legs-no-header.txt": (256, ""),
    "matrix-with-extra-lines.txt": (256, ""),
    "tsplib-xml.xml": (256, ""),
    "trailing-space.txt": (256.44, ""),
    "eof-line.txt": (256.44, ""),
    "scratch-beside-table.xlsx": (256.44, ""),
    "json-comment.json": (256.44, ""),
    "vehicles-and-capacity-first.txt": (341.93, "--columns x=2,y=3,demand=4"),
    "guess-vroom.json": (2935.84, ""),
    "guess-postcode.csv": (2935.84, "--columns name=2,latitude=3,longitude=4"),
    "guess-unit-square.csv": (2.80, ""),
    "western-names.csv": (150, ""),
    "styled-far-right.xlsx": (150, ""),
}


def read(name):
    return with_best_guesses((FOLDER / name).read_bytes(), name)[0]


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.iterdir()))
def test_the_command_line_gives_the_optimum_at_once_or_with_its_best_guess(name, capsys):
    optimum, options = FILES[name]
    solve = ["solve", str(FOLDER / name), "--algorithm", "dsraco-plus", "--iterations", "2"]
    if options:
        assert main(solve) == 2
        assert capsys.readouterr().err.rstrip().endswith(f"The best guess is {options}.")
    assert main([*solve, *options.split(), "--json", "--no-reference"]) == 0
    assert round(json.loads(capsys.readouterr().out)["cost"], 2) == optimum


def test_names_and_notes():
    assert read("matrix-with-extra-lines.txt").labels == read("legs-no-header.txt").labels
    assert read("western-names.csv").labels[::4] == ("Köln", "Größe")
    assert "seems to be in cp1252" in read("western-names.csv").notes[-1]
    assert "beside the table" in read("scratch-beside-table.xlsx").notes[1]
    fleet = read("vehicles-and-capacity-first.txt")
    assert (fleet.vehicles, fleet.capacity) == (2, 14)
