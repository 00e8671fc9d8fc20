from argparse import Namespace

import pytest

from dsraco.commands.instances import run
from dsraco.errors import InputError
from dsraco.problem import catalogue
from dsraco.problem.generator import generate
from dsraco.problem.io.writing import vrp_text


def command(action, source=None):
    return run(Namespace(action=action, source=source))


def test_list_shows_references_and_what_is_on_disk(capsys):
    assert command("list") == 0
    output = capsys.readouterr()
    rows = {line.split()[0]: line.split()[1:] for line in output.out.splitlines()[1:]}
    assert len(rows) == 91 + 119
    assert rows["B-n51-k7"] == ["50", "100", "7", "1032", "1016", "no"]
    assert rows["Ours-A-n9-k2"][-1] == "yes"
    assert "193 are not on disk" in output.err


def test_download_says_what_to_do_when_offline():
    with pytest.raises(InputError, match="dsraco instances import"):
        command("download")
    with pytest.raises(InputError, match=r"burma14 is not on this computer.*TSPLIB's files"):
        command("download", "tsplib")
    with pytest.raises(InputError, match="augerat or tsplib"):
        command("download", "x")


def test_download_fetches_only_what_is_missing(monkeypatch, capsys):
    instances = {name: generate(5, seed=seed) for seed, name in enumerate(["A-1", "A-2"])}
    entries = [
        catalogue.Entry(name, "A", 5, 70, 1, 9, 9, instance.fingerprint, 1, "made up")
        for name, instance in instances.items()
    ]
    monkeypatch.setattr(catalogue, "_entries", lambda: entries)
    monkeypatch.setattr(
        catalogue, "download", lambda *asked: asked[3](vrp_text(instances[asked[2]]).encode())
    )
    catalogue.store(instances["A-1"])
    assert command("download") == 0
    assert capsys.readouterr().err == "[1/1] A-2\n"
    assert "A-2" in catalogue.names_on_disk()


def test_import_leaves_nothing_to_download(public, capsys):
    assert command("import", str(public / "augerat")) == 0
    assert command("download") == 0
    assert capsys.readouterr().out.splitlines() == [
        "Imported 74 of Augerat's instances.",
        "Downloaded 0. All 74 Augerat instances are on disk.",
    ]


def test_import_needs_a_source_with_instances(tmp_path):
    for source, message in [
        (None, "Name the folder"),
        (tmp_path, "No instance of"),
        (tmp_path / "none.zip", "Cannot read"),
    ]:
        with pytest.raises(InputError, match=message):
            command("import", source)
