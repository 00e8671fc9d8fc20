import os

import nbclient
import nbformat

from dsraco.cli import main
from dsraco.paths import ROOT

EXAMPLES = ROOT / "examples"


def test_the_plugin_and_its_plan(registry, tmp_path, capsys):
    plan, plugin = (str(EXAMPLES / f"best_only.{kind}") for kind in ("toml", "py"))
    assert main(["experiment", plan, "--plugin", plugin, "--out", str(tmp_path)]) == 0
    printed = capsys.readouterr()
    assert "best-only really is better than ACO" in printed.out
    assert "A verdict" not in printed.err  # the plan is large enough for one


def test_the_notebook_runs_and_draws(monkeypatch, tmp_path):
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    notebook = nbformat.read(EXAMPLES / "best_only.ipynb", as_version=4)
    for cell in notebook.cells:  # the test above does the runs at their full length
        cell.source = cell.source.replace("iterations=200", "iterations=5")
    nbclient.execute(notebook, cwd=tmp_path, timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    kinds = [kind for output in outputs for kind in output.get("data", ())]
    assert (kinds.count("image/svg+xml"), kinds.count("application/vnd.plotly.v1+json")) == (2, 3)
    assert "best-only  mean" in "".join(output.get("text", "") for output in outputs)
