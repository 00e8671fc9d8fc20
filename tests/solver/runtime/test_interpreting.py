"""Kernels that run as plain Python, as they do while the app's compiler is at work."""

import os
import subprocess
import sys
from dataclasses import replace

from dsraco import Params, read_instance
from dsraco.charts import details
from dsraco.charts.ants import ants_of
from dsraco.paths import ROOT
from dsraco.solver.algorithms import BUILT_IN, Shows
from dsraco.solver.presets import CLOSEST, PRESETS
from dsraco.solver.runtime.clock import Clock
from tests.instances import SMALL, one_way
from tests.solver.recording import Recording

SETTINGS = [Params(algorithm=each.name) for each in BUILT_IN if Shows.REPLAY in each.shows] + [
    PRESETS[CLOSEST].params,
    Params(alpha=400, beta=3.3, rho=0.9, rounds=2, local_search="2-opt", heuristic="savings"),
    Params(algorithm="acs", alpha=1.7, candidates=3, local_search="2-opt", seed=2**53 - 1),
    Params(algorithm="mmas", reduction=True, vehicles=4),
]


def report():
    """All that the app shows of some runs. It is text, so a NumPy number would differ too."""
    limited = replace(SMALL, max_length=2.6 * SMALL.distances[0].max(), service_time=1)
    cases = [(i, p) for i in (limited, read_instance("Ours-TSP-n10"), one_way(1)) for p in SETTINGS]
    cases += [(read_instance("Ours-A-n201-k16"), p) for p in (SETTINGS[0], SETTINGS[6])]
    for instance, params in cases:
        run = Recording(instance, params.changed(iterations=2, ants=2 if instance.n > 99 else 5))
        yield repr([replace(step, seconds=0) for step in run.steps])
        yield repr(ants_of(run.history, 2, Clock()))
        yield repr(details.ant(run.history, run.steps[1], 1, Clock()))


def test_interpreted_kernels_give_the_same_runs_and_compile_nothing(tmp_path):
    code = (
        "from dsraco.solver.runtime.jit import interpreting\n"
        "from tests.solver.runtime.test_interpreting import report\n"
        "with interpreting(): print(*report(), sep='\\n')"
    )
    output = subprocess.check_output(
        [sys.executable, "-X", "utf8", "-W", "error", "-c", code],
        cwd=ROOT,
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)},
        encoding="utf-8",
    )
    for interpreted, compiled in zip(output.splitlines(), report(), strict=True):
        assert interpreted == compiled
    assert not list(tmp_path.rglob("*.nbc"))
