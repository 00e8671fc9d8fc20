"""Our runs of the paper's experiments, laid beside its printed tables."""

from functools import cached_property
from pathlib import Path
from statistics import fmean

from dsraco.analysis.sample import Record, gap
from dsraco.paper.instances import TABLE_1, bks, printed
from dsraco.paper.parts import ELITES, PARTS
from dsraco.paper.stored import Samples, read_part
from dsraco.paths import ASSETS

STORED = ASSETS / "benchmark"
RIVALS = {"LNS-ACO": "lns_aco_best", "OHGA": "ohga_best", "CVRP-FA": "cvrp_fa_best"}
_PAPERS_OWN = {"ACO": "aco", "DSRACO": "dsraco"}


class Reproduction:
    """The parts that a folder holds."""

    def __init__(self, folder: Path = STORED) -> None:
        self.parts: dict[str, Samples] = {}
        self.commands: dict[str, str] = {}
        self.ours: Samples = {}  # the settings that stand beside the paper's Tables 3 to 6
        names = {path.name for path in folder.iterdir()}
        for part in (part for part in PARTS if {f"{part}.csv", f"{part}.json"} <= names):
            self.parts[part], self.commands[part] = read_part(folder, part)
            if not PARTS[part].title:
                self.ours |= self.parts[part]

    def tables(self) -> dict[str, list[Record]]:
        tables = {
            "Table 1: mean cost by number of elites": self.elites(),
            **{f"Table {k}: set {s}": self.by_instance(s) for k, s in enumerate("ABP", start=3)},
            "Table 6: best-known solutions, and mean gaps": self.totals(),
        }
        return {title: rows for title, rows in tables.items() if rows} | self.own_tables

    @cached_property
    def own_tables(self) -> dict[str, list[Record]]:
        parts = [part for part in self.parts if PARTS[part].title]
        return {PARTS[part].title: self.by_setting(part) for part in parts}

    def instances(self) -> list[str]:
        """Those that every one of our settings has run."""
        found = self.ours.values()
        return [name for name in printed() if found and all(name in each for each in found)]

    def by_instance(self, sets: str) -> list[Record]:
        rows = []
        for name in (name for name in self.instances() if name[0] in sets):
            row: Record = {"instance": name, "BKS": bks(name)}
            for label, found in self.ours.items():
                row[f"{label} mean"] = round(found[name].mean or 0, 1)
                row[f"{label} best"] = min(found[name].distances)
                if column := _PAPERS_OWN.get(label):
                    row[f"printed {label} mean"] = printed()[name][f"{column}_mean"]
                    row[f"printed {label} best"] = printed()[name][f"{column}_best"]
            row |= {f"printed {k} best": printed()[name][column] for k, column in RIVALS.items()}
            for label, found in self.ours.items():
                row[f"{label} CPU s"] = round(found[name].mean_spent("cpu_seconds"), 2)
            rows.append(row)
        return rows

    def gaps(self, figure: str) -> dict[str, dict[str, float]]:
        """Each method's "mean" or "best" gap on each instance that has one."""
        gaps: dict[str, dict[str, float]] = {}
        for row in self.by_instance("ABP"):
            for column, cost in row.items():
                if column.endswith(figure) and cost is not None:
                    method = column.removesuffix(f" {figure}")
                    gaps.setdefault(method, {})[row["instance"]] = gap(cost, row["BKS"])
        return gaps

    def totals(self) -> list[Record]:
        """Table 6, as we count it for every method. "Lowest" is the paper's "Optimal" column:
        no worse than the best printed result."""
        means, bests, rows = self.gaps("mean"), self.gaps("best"), []
        in_print = [gaps for method, gaps in bests.items() if method.startswith("printed")]
        lowest = {n: min(gaps[n] for gaps in in_print if n in gaps) for n in self.instances()}
        for method, gaps in bests.items():
            row: Record = {"method": method}
            row["mean gap %"] = fmean(means[method].values()) if method in means else None
            row["best-run gap %"] = fmean(gaps.values())
            for letter in "ABP":
                row[f"BKS in {letter}"] = sum(gaps[n] <= 0 for n in gaps if n[0] == letter)
            row["BKS in all"] = sum(each <= 0 for each in gaps.values())
            rows.append(row | {"lowest": sum(gaps[n] <= lowest[n] for n in gaps)})
        return rows

    def elites(self) -> list[Record]:
        ours = self.parts.get("elites", {})
        return [
            {"instance": name, "BKS": bks(name)}
            | {label: round(found[name].mean or 0, 1) for label, found in ours.items()}
            | {f"printed {k}": printed(TABLE_1)[name][str(k)] for k in ELITES}
            for name in next(iter(ours.values()), {})
        ]

    def by_setting(self, part: str) -> list[Record]:
        return [
            {
                "setting": label,
                "mean gap %": fmean(each.mean_gap for each in found.values()),
                "CPU s a run": fmean(each.mean_spent("cpu_seconds") for each in found.values()),
                "mean iterations": round(fmean(x.mean_spent("iteration") for x in found.values())),
            }
            for label, found in self.parts[part].items()
        ]
