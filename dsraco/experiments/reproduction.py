"""Our runs of the paper's experiments, laid beside its printed tables."""

import csv
import json
import platform
from collections import defaultdict
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from dsraco import __version__
from dsraco.experiments.paper import ELITES, PARTS, printed
from dsraco.experiments.significance import holm, signed_rank_test
from dsraco.experiments.tables import Row, rows_csv
from dsraco.paths import ASSETS

STORED = ASSETS / "benchmark"
RIVALS = {"LNS-ACO": "lns_aco_best", "OHGA": "ohga_best", "CVRP-FA": "cvrp_fa_best"}
_PAPERS_OWN = {"ACO": "aco", "DSRACO": "dsraco"}


class Run(NamedTuple):
    seed: int
    cost: float
    cpu_seconds: float


Runs = dict[str, dict[str, list[Run]]]  # setting, instance, runs


def save_part(folder: Path, part: str, rows: list[Row], command: str) -> None:
    columns = ("instance", "setting", *Run._fields)
    (folder / f"{part}.csv").write_bytes(rows_csv([{c: row[c] for c in columns} for row in rows]))
    machine = f"{platform.system()} {platform.machine()}"
    about = {"version": 1, "command": command, "dsraco": __version__, "machine": machine}
    (folder / f"{part}.json").write_text(json.dumps(about, indent=2) + "\n", encoding="utf-8")


def bks(instance: str) -> float:
    """The paper's own BKS column, so that our gaps and its gaps compare."""
    return printed()[instance]["bks"] or 0.0


def gap_to_bks(instance: str, cost: float) -> float:
    return 100 * (cost / bks(instance) - 1)


def mean_cost(runs: list[Run]) -> float:
    return fmean(run.cost for run in runs)


class Reproduction:
    """The parts that a folder holds."""

    def __init__(self, folder: Path = STORED) -> None:
        self.parts: dict[str, Runs] = {}
        self.commands: dict[str, str] = {}
        for part in PARTS:
            if (folder / f"{part}.json").exists():
                self.parts[part] = _read_runs(folder / f"{part}.csv")
                about = json.loads((folder / f"{part}.json").read_text(encoding="utf-8"))
                self.commands[part] = about["command"]
        on_all = (runs for part, runs in self.parts.items() if PARTS[part].on_all)
        self.ours: Runs = {label: found for runs in on_all for label, found in runs.items()}

    def tables(self) -> dict[str, list[Row]]:
        tables = {
            "Table 1: mean cost by number of elites": self.elites(),
            **{f"Table {k}: set {s}": self.by_instance(s) for k, s in enumerate("ABP", start=3)},
            "Table 6: best-known solutions, and mean gaps": self.totals(),
            "Elites": self.against_table_2("elites", "NE = 3"),
            "Mechanisms": self.against_table_2("mechanisms"),
            "Readings": self.against_table_2("readings"),
            "Readings of the population": self.against_table_2("population"),
            "Elites, with a kept population": self.against_table_2("kept-elites", "NE = 3"),
            "Mechanisms, with a kept population": self.against_table_2("kept-mechanisms"),
        }
        return {title: rows for title, rows in tables.items() if rows}

    def instances(self) -> list[str]:
        """Those that every one of our settings has run."""
        found = self.ours.values()
        return [name for name in printed() if found and all(name in runs for runs in found)]

    def by_instance(self, sets: str) -> list[Row]:
        rows = []
        for name in (name for name in self.instances() if name[0] in sets):
            row: Row = {"instance": name, "BKS": bks(name)}
            for label, found in self.ours.items():
                row[f"{label} mean"] = round(mean_cost(found[name]), 1)
                row[f"{label} best"] = min(run.cost for run in found[name])
                if column := _PAPERS_OWN.get(label):
                    row[f"printed {label} mean"] = printed()[name][f"{column}_mean"]
                    row[f"printed {label} best"] = printed()[name][f"{column}_best"]
            row |= {f"printed {k} best": printed()[name][column] for k, column in RIVALS.items()}
            for label, found in self.ours.items():
                row[f"{label} CPU s"] = round(fmean(run.cpu_seconds for run in found[name]), 2)
            rows.append(row)
        return rows

    def gaps(self, figure: str) -> dict[str, dict[str, float]]:
        """Each method's "mean" or "best" gap on each instance that has one."""
        table = self.by_instance("ABP")
        columns = [column for column in table[0] if column.endswith(figure)] if table else []
        return {
            column.removesuffix(f" {figure}"): {
                row["instance"]: gap_to_bks(row["instance"], row[column])
                for row in table
                if row[column] is not None
            }
            for column in columns
        }

    def totals(self) -> list[Row]:
        """Table 6, counted afresh for every method. "Lowest" is the paper's "Optimal" column:
        no worse than the best printed result."""
        means, bests, rows = self.gaps("mean"), self.gaps("best"), []
        in_print = [gaps for method, gaps in bests.items() if method.startswith("printed")]
        lowest = {n: min(gaps[n] for gaps in in_print if n in gaps) for n in self.instances()}
        for method, gaps in bests.items():
            row: Row = {"method": method}
            row["mean gap %"] = fmean(means[method].values()) if method in means else None
            row["best-run gap %"] = fmean(gaps.values())
            for letter in "ABP":
                row[f"BKS in {letter}"] = sum(gaps[n] <= 0 for n in gaps if n[0] == letter)
            row["BKS in all"] = sum(gap <= 0 for gap in gaps.values())
            rows.append(row | {"lowest": sum(gaps[n] <= lowest[n] for n in gaps)})
        return rows

    def elites(self) -> list[Row]:
        ours, rows = self.parts.get("elites", {}), []
        for name in ours.get("NE = 3", {}):
            row: Row = {"instance": name, "BKS": bks(name)}
            row |= {label: round(mean_cost(found[name]), 1) for label, found in ours.items()}
            rows.append(row | {f"printed {k}": printed("elites")[name][str(k)] for k in ELITES})
        return rows

    def against_table_2(self, part: str, baseline: str = "DSRACO") -> list[Row]:
        """Each setting's mean gap, and Wilcoxon's test of its instance means against Table 2's."""
        runs = self.parts.get(part, {})
        gaps = {
            label: [gap_to_bks(name, mean_cost(each)) for name, each in found.items()]
            for label, found in runs.items()
        }
        others = [label for label in gaps if label != baseline]
        tests = [signed_rank_test(gaps[label], gaps[baseline]) for label in others]
        p_values = dict(zip(others, holm(tests), strict=True))
        return [
            {
                "setting": label,
                "mean gap %": fmean(gaps[label]),
                "CPU s a run": fmean(run.cpu_seconds for each in found.values() for run in each),
                "against Table 2, p": p_values.get(label),
            }
            for label, found in runs.items()
        ]


def _read_runs(path: Path) -> Runs:
    runs: Runs = defaultdict(lambda: defaultdict(list))
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            run = Run(int(row["seed"]), float(row["cost"]), float(row["cpu_seconds"]))
            runs[row["setting"]][row["instance"]].append(run)
    return {label: dict(found) for label, found in runs.items()}
