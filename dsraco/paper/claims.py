"""The paper's claims, each judged from our stored runs."""

from statistics import fmean
from typing import NamedTuple

from dsraco.analysis.significance import LEVEL
from dsraco.paper.parts import KEPT, PARTS
from dsraco.paper.reproduction import Reproduction


class Claim(NamedTuple):
    claim: str
    verdict: str
    evidence: str


class Reading(NamedTuple):
    """Where the stored runs of one reading of the paper are."""

    setting: str  # its label in the runs on all instances
    prefix: str  # of its parts "elites" and "mechanisms"


READINGS = {
    "New ants in each iteration": Reading("DSRACO", ""),
    "Ants keep their best": Reading(KEPT, "kept-"),
}


def claims(stored: Reproduction, reading: Reading) -> list[Claim]:
    return [
        *_quality(stored, reading.setting),
        _elites(stored, f"{reading.prefix}elites"),
        *_mechanisms(stored, f"{reading.prefix}mechanisms"),
    ]


def _quality(stored: Reproduction, setting: str) -> list[Claim]:
    means, bests = stored.gaps("mean"), stored.gaps("best")
    gap = {method: fmean(gaps.values()) for method, gaps in means.items()}
    ours, count = means[setting], len(means[setting])
    hits = sum(each <= 0 for each in bests[setting].values())
    wins = sum(ours[name] < means["ACO"][name] for name in ours)
    seeds = len(next(iter(stored.ours[setting].values())).runs)
    return [
        Claim(
            "DSRACO beats ACO",
            _holds(gap[setting] < gap["ACO"]),
            f"Mean gap {gap[setting]:.2f}% against {gap['ACO']:.2f}%; better on {wins} of {count}.",
        ),
        Claim(
            f"Its mean gap is {gap['printed DSRACO']:.2f}%",
            _holds(gap[setting] <= gap["printed DSRACO"]),
            f"{gap[setting]:.2f}%.",
        ),
        Claim(
            "It finds 38 best-known solutions in 30 runs",
            "Holds" if hits >= 38 else f"Not in {seeds} runs",
            f"{hits} in {seeds} runs.",
        ),
    ]


def _elites(stored: Reproduction, part: str) -> Claim:
    rows = stored.against_table_2(part)
    best = min(rows, key=lambda row: row["mean gap %"])
    clear = any((row["against Table 2, p"] or 1) < LEVEL for row in rows)
    verdict = _holds(best["setting"] == PARTS[part].baseline) if clear else "No clear effect"
    evidence = "; ".join(f"{row['setting']}: {row['mean gap %']:.2f}%" for row in rows)
    return Claim("Three elites are best", verdict, f"{evidence}.")


def _mechanisms(stored: Reproduction, part: str) -> list[Claim]:
    whole, *others = stored.against_table_2(part)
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
