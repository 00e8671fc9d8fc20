"""How long `dsraco solve` takes to its first result, with an empty kernel cache and a full one.

    python -m benchmarks.cold [OTHER_CHECKOUT]

With another checkout of DSRACO, the two take turns, and the table has their ratios.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from dsraco.paths import ROOT
from dsraco.report.table_text import rows_markdown

RUNS = (
    "Ours-A-n32-k5",
    "Ours-A-n32-k5 --algorithm dsraco-plus --iterations 100",
    "Ours-TSP-n60 --algorithm dsraco-plus --iterations 100",
    "Ours-TSP-n60 --algorithm mmas",
    "Ours-A-n32-k5 --algorithm sa",
)
COLD_REPEATS, WARM_REPEATS = 3, 3  # each cold run is followed by so many warm ones


def seconds_to_result(checkout: Path, cache: str, run: str) -> float:
    folders = {"PYTHONPATH": str(checkout), "DSRACO_CACHE": cache, "NUMBA_CACHE_DIR": ""}
    command, began = [sys.executable, "-m", "dsraco", "solve", *run.split()], time.perf_counter()
    with subprocess.Popen(
        command, cwd=cache, env=os.environ | folders, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        assert process.stdout and process.stdout.readline(), process.communicate()
        seconds = time.perf_counter() - began
        process.communicate()
    return seconds


def row_of(run: str, checkouts: list[Path]) -> dict[str, str]:
    times: dict[str, list[list[float]]] = {"Cold": [], "Warm": []}
    for _ in range(COLD_REPEATS):
        with tempfile.TemporaryDirectory() as folder:
            caches = [tempfile.mkdtemp(dir=folder) for _ in checkouts]
            for kind in ["Cold"] + ["Warm"] * WARM_REPEATS:
                order = -1 if len(times[kind]) % 2 else 1  # neither is always the first
                pairs = list(zip(checkouts, caches, strict=True))[::order]
                times[kind].append([seconds_to_result(*pair, run) for pair in pairs][::order])
    row = {"Run": run}
    for kind, repeats in times.items():
        ours, *others = map(median, zip(*repeats, strict=True))
        row[kind] = f"{ours:.1f} s" + "".join(f" ({ours / t:.2f} of {t:.1f} s)" for t in others)
    return row


def main() -> None:
    checkouts = [ROOT, *(Path(path).resolve() for path in sys.argv[1:])]
    print(rows_markdown([row_of(run, checkouts) for run in RUNS]))


if __name__ == "__main__":
    main()
