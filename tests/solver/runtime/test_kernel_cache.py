"""`dsraco solve` in a new process, on a copy of the cache in which one small kernel is at fault."""

import json
import os
import shutil
import subprocess
import sys
import time

import pytest

from dsraco import Params, read_instance, solve
from dsraco.paths import ROOT
from dsraco.solver.runtime import kernel_cache

NAME = "Ours-B-n16-k3"
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); "
IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0
# Root ignores permissions, unless it gives up that right.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override"] if IS_ROOT else []


@pytest.fixture
def cache(tmp_path, monkeypatch):
    solve(read_instance(NAME), Params(iterations=1))
    shutil.copytree(kernel_cache.folder(), tmp_path / "kernels")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    return tmp_path / "kernels"


def compiles(prefix=(), before=""):
    """Check the command's result, and say whether it announced that it was compiling."""
    code = f"{before}from dsraco.cli import main; raise SystemExit(main())"
    command = [*prefix, sys.executable, "-B", "-c", code, "solve", NAME, "--json", "--iterations=5"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["cost"] == solve(read_instance(NAME), Params(iterations=5)).cost
    return "Compiling" in done.stderr


def small_kernel(cache):
    return list(cache.glob("*evaporate-*.nbc"))


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:900] + bytes(99) + data[999:]]
)
def test_a_damaged_file_is_compiled_again_and_mended(cache, damage):
    for path in small_kernel(cache):
        path.write_bytes(damage(path.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX limits and permissions")
@pytest.mark.parametrize("fault", ["full", "read-only"])
def test_a_cache_that_cannot_be_written_is_read_and_left_as_it_is(cache, fault):
    for path in small_kernel(cache):
        path.unlink()
    before = set(cache.iterdir())
    if fault == "full":
        assert compiles(before=FULL_DISK)
    else:
        cache.chmod(0o555)
        assert compiles(AS_A_USER)
        cache.chmod(0o755)
    assert set(cache.iterdir()) == before


def test_loading_leaves_nothing_for_a_run_or_the_inspector_to_compile():
    code = """
from dsraco import Params
from dsraco.charts import details
from dsraco.solver.runtime.clock import Clock
from tests.instances import BUILT_IN_NAMES
from dsraco.solver.replay.inspector import load_inspector
from dsraco.solver.run import load_kernels
from dsraco.solver.runtime import jit
from tests.instances import SMALL, TOWNS, one_way
from tests.solver.recording import Recording

for name in BUILT_IN_NAMES:
    load_kernels(name)
    load_inspector(name)
jit._Cache.load_overload = lambda self, *_: exit(f"{self.function} was not loaded")
for algorithm in BUILT_IN_NAMES:
    slow = {"split": "optimal", "rounds": 2, "kept_population": True}
    other = {"local_search": "2-opt", "heuristic": "savings", "reduction": True, "tau0": 1}
    for instance, more in ((SMALL, other), (one_way(9), slow), (TOWNS, {})):
        run = Recording(instance, Params(algorithm=algorithm, iterations=30, **more))
        details.ant(run.history, run.steps[5], None, Clock())
        details.leg(run.history, run.steps[5], 0, 1, Clock())
"""
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_run_loads_the_kernels_that_it_needs_before_its_clock_starts_and_no_others():
    code = """
from dsraco import Params, solve
from dsraco.solver.run import load_kernels_for
from dsraco.solver.runtime import jit
from tests.instances import SMALL, TOWNS

loaded, load = [], jit._Cache.load_overload
jit._Cache.load_overload = lambda c, *more: loaded.append(c.function.__name__) or load(c, *more)
for instance, values, new in (
    (TOWNS, {"algorithm": "mmas"}, "walk_in_step"),
    (TOWNS, {"algorithm": "acs", "changes": {2: {"local_search": "2-opt"}}}, "improve_ants"),
    (SMALL, {}, "build_ants"),
    (SMALL, {"algorithm": "aco"}, "_deposit_all"),
    (SMALL, {"kept_population": True}, "keep_best"),
    (TOWNS, {"algorithm": "dsraco-plus"}, "take_tour_turn"),
    (SMALL, {"algorithm": "dsraco-plus"}, "take_turn"),
):
    assert new not in loaded, new
    load_kernels_for(instance, params := Params(iterations=3, **values))
    count = len(loaded)
    solve(instance, params)
    assert new in loaded and len(loaded) == count, loaded
"""
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_key_covers_the_helpers_in_other_files_and_the_compilers_options(monkeypatch):
    names = {path.stem for path in kernel_cache.sources_of("dsraco.solver.plus.annealing")}
    assert {"annealing", "ruin", "constants", "choice_info", "streams", "jit"} <= names
    assert "start" not in names
    before = kernel_cache.key_of(solve, "")
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    assert kernel_cache.key_of(solve, "") != before


def test_old_files_are_removed_and_other_peoples_are_not(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(kernel_cache, "MOST_BYTES", 250)
    folder = tmp_path / "kernels"
    (folder / "0123456789abcdef").mkdir(parents=True)
    ages = {"a.nbc": 1, "b.nbc": 2, "beyond-the-size.nbc": 3, "notes.txt": 99}
    for name, days in ages.items():
        (folder / name).write_bytes(bytes(100))
        os.utime(folder / name, (time.time() - 86_400 * days,) * 2)
    kernel_cache.write("new", b"")
    assert {path.name for path in folder.iterdir()} == {"a.nbc", "b.nbc", "new.nbc", "notes.txt"}
    monkeypatch.setattr(kernel_cache, "UNUSED_DAYS", 1.5)
    kernel_cache.write("new", b"")
    assert {path.name for path in folder.iterdir()} == {"a.nbc", "new.nbc", "notes.txt"}
