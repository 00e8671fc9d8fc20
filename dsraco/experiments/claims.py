"""The paper's claims, each judged from our stored runs."""

from statistics import fmean
from typing import NamedTuple

from dsraco.experiments.reproduction import Reproduction
from dsraco.experiments.significance import LEVEL


class Claim(NamedTuple):
    claim: str
    verdict: str
    evidence: str


def claims(stored: Reproduction) -> list[Claim]:
    return [*_quality(stored), _elites(stored), *_mechanisms(stored)]


def _quality(stored: Reproduction) -> list[Claim]:
    means, bests = stored.gaps("mean"), stored.gaps("best")
    gap = {method: fmean(gaps.values()) for method, gaps in means.items()}
    hits = {method: sum(each <= 0 for each in gaps.values()) for method, gaps in bests.items()}
    ours, count = means["DSRACO"], len(means["DSRACO"])
    wins = sum(ours[name] < means["ACO"][name] for name in ours)
    seeds = len(next(iter(stored.ours["DSRACO"].values())))
    methods = [method for method in stored.ours if method != "ACO"]
    return [
        Claim(
            "DSRACO beats ACO",
            _holds(gap["DSRACO"] < gap["ACO"]),
            f"Mean gap {gap['DSRACO']:.2f}% against {gap['ACO']:.2f}%; "
            f"better on {wins} of {count}.",
        ),
        Claim(
            f"Its mean gap is {gap['printed DSRACO']:.2f}%",
            _holds(gap["DSRACO"] <= gap["printed DSRACO"]),
            "; ".join(f"{method}: {gap[method]:.2f}%" for method in methods) + ".",
        ),
        Claim(
            "It finds 38 best-known solutions in 30 runs",
            "Holds" if hits["DSRACO"] >= 38 else f"Not in {seeds} runs",
            "; ".join(f"{method}: {hits[method]}" for method in methods) + ".",
        ),
    ]


def _elites(stored: Reproduction) -> Claim:
    rows = stored.against_table_2("elites", "NE = 3")
    best = min(rows, key=lambda row: row["mean gap %"])
    clear = any((row["against Table 2, p"] or 1) < LEVEL for row in rows)
    verdict = _holds(best["setting"] == "NE = 3") if clear else "No clear effect"
    evidence = "; ".join(f"{row['setting']}: {row['mean gap %']:.2f}%" for row in rows)
    return Claim("Three elites are best", verdict, f"{evidence}.")


def _mechanisms(stored: Reproduction) -> list[Claim]:
    whole, *others = stored.against_table_2("mechanisms")
    found = []
    for row in others:
        without, p = row["mean gap %"], row["against Table 2, p"]
        found.append(
            Claim(
                f"It is better with {row['setting'].removeprefix('no ')}",
                _holds(whole["mean gap %"] < without) if p < LEVEL else "No clear effect",
                f"Mean gap {whole['mean gap %']:.2f}% with and {without:.2f}% without "
                f"(p = {p:.3f}); "
                f"{whole['CPU s a run']:.1f} s against {row['CPU s a run']:.1f} s a run.",
            )
        )
    return found


def _holds(true: bool) -> str:
    return "Holds" if true else "Does not hold"
