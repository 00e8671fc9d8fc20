from dataclasses import replace

import pytest

from dsraco import InputError, Params, read_instance
from dsraco.experiments.formats.planfile import plan_text, read_plan
from dsraco.experiments.plan import Plan, Setting
from dsraco.experiments.sweep import READY_MADE, axis_of, settings_of
from dsraco.problem.generator import generate_tsp
from dsraco.solver.labels import contrast
from tests.instances import SMALL, one_way

GOOD = 'instances = ["Ours-A-n9-k2"]\nseeds = 2\n[[settings]]\n'


def test_a_plan_survives_toml_with_its_own_instances(tmp_path):
    odd = replace(SMALL, name='a "b" \\ 🐜', labels=["=1+1", *"abcdefghijklmé"])
    settings = [Setting("α = 0", Params(alpha=0, swap=False)), Setting("b", Params(tau0=1e-7))]
    plan = Plan([read_instance("Ours-A-n9-k2"), odd, one_way(3)], settings, [3, 1])
    (tmp_path / "plan.toml").write_text(plan_text(plan), encoding="utf-8-sig")
    assert read_plan(tmp_path / "plan.toml") == plan


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("seeds = ", "not valid TOML"),
        (GOOD + "alhpa = 2", "Setting 1: Unknown parameter 'alhpa'"),
        (GOOD + "rho = 2", "Setting 1: rho must be"),
        (GOOD + "seed = 2", "under `seeds`"),
        (GOOD + "vehicles = 1", "too small"),
        (GOOD.replace("2\n", "[1, 1]\n"), "listed twice"),
        (GOOD.replace("2\n", '["a"]\n'), "seed must be"),
        (GOOD.replace("2\n", "0\n"), "no seeds"),
        (GOOD.replace("Ours", "Nobody"), "neither a file nor a name"),
        ("version = 2\n" + GOOD, "update DSRACO"),
        ("seed = 2\n" + GOOD, "unknown key 'seed'"),
    ],
)
def test_a_bad_plan_names_its_fault(tmp_path, text, cause):
    (tmp_path / "plan.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        read_plan(tmp_path / "plan.toml")


def test_labels_show_only_what_differs():
    assert contrast([Params(algorithm="aco", beta=3), Params(beta=3)]) == ["ACO", "DSRACO"]
    assert contrast([Params(beta=5), Params(swap=False)]) == ["β = 5, swap on", "β = 2, swap off"]
    assert contrast([Params(), Params(iterations=1500)]) == ["DSRACO (1)", "DSRACO (2)"]


def test_sweep_values_are_read_as_people_type_them():
    for text in ("0.5, 2,1", "0,5; 1; 2;", " 2 1 0.5 1"):
        assert list(axis_of("alpha", text).points) == ["0.5", "1", "2"]
    for name, text in (("alpha", "1"), ("alpha", "1, x"), ("elites", "1, 2.5"), ("seed", "1, 2")):
        with pytest.raises(InputError):
            axis_of(name, text)


@pytest.mark.parametrize("study", READY_MADE)
def test_every_cell_of_a_study_is_a_different_setting(study):
    cells = [each.params for each in settings_of(Params(iterations=7), READY_MADE[study][1])]
    assert len(set(cells)) == len(cells) >= 4
    assert {params.iterations for params in cells} == {7}


@pytest.mark.parametrize("version", ["1", '"1"', "1.0"])
def test_a_plan_as_people_save_and_spell_it(tmp_path, version):
    text = f'version = {version}\nseeds = 2\ninstances = ["Ours-A-n9-k2"]\n'
    text += '[[settings]]\nlabel = "Größere Ameisenkolonie für München"\nalgorithm = "ACO"\n'
    (tmp_path / "plan.toml").write_bytes(text.encode("cp1252"))
    (setting,) = read_plan(tmp_path / "plan.toml").settings
    assert (setting.label[:7], setting.params) == ("Größere", Params(algorithm="aco"))


def test_a_plan_holds_a_tsp_in_full(tmp_path):
    plan = Plan([generate_tsp(5)], [Setting("a", Params(algorithm="mmas"))], [1])
    (tmp_path / "plan.toml").write_text(plan_text(plan), encoding="utf-8")
    assert read_plan(tmp_path / "plan.toml").tasks == plan.tasks
