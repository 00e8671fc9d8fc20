"""How the time and memory of reading a file grow from 500 to 5,000 customers.

    python -m benchmarks.reading

Ten times the customers should cost about ten times as much. A matrix grows with the square, so it
goes from 500 to 1,581 customers, which is ten times the cells. A workbook may take 3 s, and
further time only for its filled cells; the second table has those that try to take more.
"""

import time
import tracemalloc
from functools import partial

from dsraco.errors import InputError
from dsraco.problem.io.answers import Answers
from dsraco.problem.io.reading import parse_instance
from dsraco.report.table_text import rows_markdown
from tests.layouts import CVRP, MATRIX, Town, as_bytes
from tests.workbooks import AWKWARD

LAYOUTS = ("table", "pairs", "on its side", "coursera", "json list", "vrplib with names")


def cost_of_reading(data: bytes) -> tuple[float, float]:
    """The least CPU seconds of three readings, and the peak megabytes of one."""
    read, seconds = partial(parse_instance, data, "file", Answers(capacity=30)), []
    for _ in range(3):
        began = time.process_time()
        read()
        seconds.append(time.process_time() - began)
    tracemalloc.start()
    read()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(seconds), peak / 1e6


def workbook_row(name: str, data: bytes) -> dict[str, str]:
    began = time.process_time()
    try:
        outcome = parse_instance(data, "").size_text
    except InputError as error:
        outcome = f"{error!s:.50}"
    seconds = f"{time.process_time() - began:.2f} s"
    return {
        "Workbook": name,
        "Size": f"{len(data) / 1e3:,.0f} KB",
        "Time": seconds,
        "Result": outcome,
    }


def main() -> None:
    cases = [(name, CVRP[name], 5000) for name in LAYOUTS]
    rows = []
    for name, write, customers in [*cases, ("matrix", MATRIX["demand column"], 1581)]:
        files = (as_bytes(write(Town.random(n + 1, seed=1))) for n in (500, customers))
        (seconds, size), (more_seconds, more_size) = map(cost_of_reading, files)
        rows.append(
            {
                "Layout": name,
                "Time": f"{more_seconds:.2f} s ({more_seconds / seconds:.1f}×)",
                "Memory": f"{more_size:.0f} MB ({more_size / size:.1f}×)",
            }
        )
    print(rows_markdown(rows))
    print(rows_markdown([workbook_row(name, build(1.0)) for name, (build, _) in AWKWARD.items()]))


if __name__ == "__main__":
    main()
