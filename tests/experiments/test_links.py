from dataclasses import replace
from urllib.parse import parse_qsl

import pytest

from dsraco import InputError, Params, read_instance
from dsraco.experiments.formats.links import Link, query_of, read_link
from dsraco.problem.generator import generate
from dsraco.problem.io.writing import vrp_text
from tests.instances import SMALL, one_way

ODD = Params(algorithm="aco", alpha=0.1 + 0.2, q=1e-7, swap=True, split="optimal", seed=2**53 - 1)
RECIPE = (2000, "clustered", "corner", 0.85, 7.0, 3)


def opened(query):
    return read_link(dict(parse_qsl(query)))


@pytest.mark.parametrize(
    "link",
    [
        Link(read_instance("Ours-A-n9-k2"), [ODD], 12),
        Link(replace(SMALL, name="a&b=c", labels=["<b>", *"abcdefghijklmé"]), [Params(), ODD]),
        Link(one_way(8), [Params()], extras={"mode": "sweep", "x": "rho:0,5; 1"}),
        Link(generate(*RECIPE), [Params()], recipe=RECIPE),
    ],
)
def test_a_link_carries_everything(link):
    assert opened(query_of(link)) == link


def test_a_large_instance_of_ones_own_does_not_travel():
    assert query_of(Link(generate(900), [Params()])) is None


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("v=2", "update DSRACO"),
        ("rho=7", "rho must be"),
        ("alpha=nan", "alpha must be"),
        ("swap=maybe", "swap must be"),
        ("alhpa=1", "unknown key"),
        ("at=1501", "iteration must be"),
        ("at=²", "iteration must be"),
        ("s1=x&s2=beta:1", "Unknown parameter"),
        ("data=AAAA", "damaged"),
        ("data=é", "damaged"),
        ("generate=9,uniform", "damaged"),
        ("generate=99999,uniform,centre,0.9,7,1", "5,000"),
        ("instance=Ours-A-n9-k2&vehicles=1", "too small"),
    ],
)
def test_a_bad_link_names_its_fault(query, cause):
    with pytest.raises(InputError, match=cause):
        opened(query)


def test_a_link_never_opens_a_path(tmp_path):
    (tmp_path / "private.vrp").write_text(vrp_text(SMALL), encoding="utf-8")
    with pytest.raises(InputError, match="not in the catalogue"):
        read_link({"instance": str(tmp_path / "private.vrp")})


def test_tracking_keys_are_not_a_link():
    assert opened("utm_source=mail") is None
