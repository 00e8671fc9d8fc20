"""What a comparison's tests allow us to say, in sentences."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dsraco.analysis.pairs import PairTest
from dsraco.analysis.ranking import FEWEST_INSTANCES, Ranking
from dsraco.analysis.sample import LEAST_EFFORT, NO_SOLUTION_GAP, Sample
from dsraco.analysis.significance import LEVEL, fewest_runs, p_text
from dsraco.experiments.plan import Plan
from dsraco.words import plural

_FEW_SETTINGS = 4  # with more, one sentence on the leader replaces one for each pair
# Efforts count as equal up to this ratio. CPU time varies more from one run to the next.
_EFFORTS = (("evaluations", "evaluations", 1.1), ("cpu_seconds", "CPU time", 1.2))
ByInstance = Sequence[Sequence[Sample]]


class Verdict(NamedTuple):
    text: str
    kind: str = "info"  # or "success" or "warning"


def size_warning(plan: Plan) -> str:
    """Before the runs: what a plan lacks, if it is too small for a verdict. Otherwise ""."""
    settings, seeds = len(plan.settings), fewest_runs(len(plan.settings))
    instances = len({instance.fingerprint for instance in plan.instances})
    if settings > 1 and len(plan.instances) == 1 and len(plan.seeds) < seeds:
        return f"A verdict on {settings} settings needs at least {seeds} seeds."
    if settings > 1 and len(plan.instances) > 1 and instances < FEWEST_INSTANCES:
        return f"A verdict across instances needs at least {FEWEST_INSTANCES} different ones."
    return ""


def on_one_instance(samples: Sequence[Sample], tests: Sequence[PairTest]) -> list[Verdict]:
    if tests and not any(test.enough for test in tests):
        needed = f"That takes {fewest_runs(len(samples))} seeds or more."
        return [Verdict(f"There are too few runs to tell the settings apart. {needed}")]
    if len(samples) <= _FEW_SETTINGS:
        return [Verdict(test.sentence(), "success" if test.real else "info") for test in tests]
    gaps = {sample.label: sample.mean_gap for sample in samples if sample.runs}
    if len(set(gaps.values())) == 1:
        return [Verdict("Every setting gave the same results, on average.")]
    leader, others = min(gaps, key=gaps.__getitem__), len(samples) - 1
    beaten = sum(test.real and test.better == leader for test in tests)
    text = f"The lowest mean gap is for “{leader}”. It really is better than "
    if beaten == others:
        return [Verdict(f"{text}all the others.", "success")]
    text += f"{beaten} of the other {others}; the runs cannot tell it from the rest."
    return [Verdict(text, "success" if beaten else "info")]


def across_instances(rows: ByInstance, gaps: np.ndarray, ranking: Ranking) -> Verdict:
    labels = [f"“{sample.label}”" for sample in rows[0]]
    if ranking.enough:
        seeds = plural(min(len(sample.runs) for row in rows for sample in row), "seed")
        text = _of_two(labels, gaps, ranking) if len(labels) == 2 else _of_more(labels, ranking)
        text += f" This holds for instances like these {len(rows)}, at these budgets,"
        text += f" with {seeds} each."
    else:
        text = "There are too few instances to tell in general: "
        text += f"{len(rows)}, where a test needs {FEWEST_INSTANCES}."
    return Verdict(text + limits_of_gaps(rows), "success" if ranking.is_real else "info")


def limits_of_gaps(rows: ByInstance) -> str:
    """Sentences to follow any verdict that rests on these gaps."""
    text = ""
    if unknown := sum(not row[0].is_known for row in rows):
        text += f" No best cost is known for {plural(unknown, 'instance')}, so gaps there are from"
        text += " the best found, and may look smaller than they are."
    if any(len(sample.distances) < len(sample.runs) for row in rows for sample in row):
        text += f" A run that found no solution ranks last, with a gap of {NO_SOLUTION_GAP:.0f}%"
        text += " or the largest of any run."
    return text


def on_budgets(rows: ByInstance) -> list[Verdict]:
    """Whether the settings spent the same, as geometric means over the instances."""
    if not rows or len(rows[0]) < 2:
        return []
    equal, unequal = [], []
    for effort, name, tolerance in _EFFORTS:
        spent = np.array([[sample.mean_spent(effort) for sample in row] for row in rows])
        if effort == "evaluations" and not spent.all():  # see `Outcome.with_effort`
            continue
        means = np.exp(np.log(np.maximum(spent, LEAST_EFFORT)).mean(axis=0))
        most, least = rows[0][means.argmax()].label, rows[0][means.argmin()].label
        if (ratio := means.max() / means.min()) <= tolerance:
            equal.append(name)
        else:
            unequal.append(f"“{most}” had {ratio:.1f} times the {name} of “{least}”")
    if not equal:
        return [Verdict(f"The budgets are unequal: {', and '.join(unequal)}.", "warning")]
    rest = "".join(f", but {each}" for each in unequal)
    return [Verdict(f"The budgets are equal in {' and in '.join(equal)}{rest}.")]


def _of_two(labels: Sequence[str], gaps: np.ndarray, ranking: Ranking) -> str:
    """The signed ranks decide which is the better, as they decide the test."""
    from scipy.stats import rankdata

    lead, means = gaps[:, 1] - gaps[:, 0], gaps.mean(axis=0)
    a, b = (0, 1) if np.sign(lead) @ rankdata(np.abs(lead)) >= 0 else (1, 0)
    wins, losses = (gaps[:, a] < gaps[:, b]).sum(), (gaps[:, b] < gaps[:, a]).sum()
    facts = (
        f"is shorter on {wins} of {len(gaps)} instances and longer on {losses}, with a mean gap of "
        f"{means[a]:.2f}% against {means[b]:.2f}% ({ranking.test}, {p_text(ranking.p)})."
    )
    if ranking.is_real:
        return f"{labels[a]} is better than {labels[b]} in general: it {facts}"
    pair = f"{labels[a]} and {labels[b]}"
    return f"These runs show no general difference between {pair}. The first {facts}"


def _of_more(labels: Sequence[str], ranking: Ranking) -> str:
    (leader, *others), test = ranking.order, f"{ranking.test}, {p_text(ranking.p)}"
    if ranking.p >= LEVEL:
        return f"These runs show no general difference among the settings ({test})."
    if not ranking.is_real:
        return f"The settings may differ ({test}), but Nemenyi's test can tell no two apart."
    beaten = " and ".join(labels[k] for k in others if ranking.differs(leader, k))
    rest = " and ".join(labels[k] for k in others if not ranking.differs(leader, k))
    text = f"{labels[leader]} has the best mean rank, {ranking.mean_ranks[leader]:.2f}, and is "
    text += f"better than {beaten} in general ({test}, and then Nemenyi's)."
    return f"{text} These runs cannot tell it from {rest}." if rest else text
