"""The kinds of question, and the question that a seed gives."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from dsraco.errors import InputError
from dsraco.practice import choices, tours, updates
from dsraco.practice.marking import can_tell_apart
from dsraco.practice.question import PracticeQuestion, rounded
from dsraco.solver.plain import Random
from dsraco.words import quoted

FEWEST_SLIPS = 2
_EVAPORATE = r"\tau \leftarrow (1 - \rho)\,\tau"


class Kind(NamedTuple):
    title: str
    make: Callable[[Random], PracticeQuestion]
    taught_in: tuple[str, int]  # a lesson, and its step
    formula: str = ""  # LaTeX


# A link to all topics asks them in this order, so it must not change.
# fmt: off
KINDS = {
    "length": Kind("A tour's length", tours.length, ("ant-system", 2)),
    "choice": Kind(
        "A choice probability", choices.choice, ("ant-system", 3),
        r"p_j = \frac{\tau_j^{\,\alpha} \, (1/d_j)^{\beta}}{\text{sum over the candidates}}"),
    "wheel": Kind("A spin of the wheel", choices.spin, ("ant-system", 4)),
    "as": Kind(
        "Update: Ant System", updates.ant_system, ("ant-system", 5),
        rf"{_EVAPORATE} + \textstyle\sum 1/L"),
    "eas": Kind(
        "Update: Elitist", updates.elitist, ("elitist-and-rank", 2),
        rf"{_EVAPORATE} + \textstyle\sum 1/L + e/L_\text{{best}}"),
    "ras": Kind(
        "Update: Rank-based", updates.rank_based, ("elitist-and-rank", 3),
        rf"{_EVAPORATE} + \sum_{{r<w}} \frac{{w - r}}{{L_r}} + \frac{{w}}{{L_\text{{best}}}}"),
    "mmas": Kind(
        "Update: MAX–MIN", updates.max_min, ("max-min", 2),
        rf"{_EVAPORATE} + 1/L, \text{{ within the limits}}"),
    "acs": Kind(
        "Global update: ACS", updates.colony_system, ("colony-system", 4),
        rf"{_EVAPORATE} + \rho/L_\text{{best}}"),
    "acs-local": Kind(
        "Local update: ACS", updates.local_update, ("colony-system", 3),
        r"\tau \leftarrow (1 - \xi)\,\tau + \xi\,\tau_0"),
    "2-opt": Kind(
        "A 2-opt gain", tours.two_opt_gain, ("local-search", 2),
        r"\text{gain} = d_{ab} + d_{ce} - d_{ac} - d_{be}"),
    "dsraco": Kind(
        "Update: DSRACO", updates.elites, ("pheromone", 2),
        rf"{_EVAPORATE} + \textstyle\sum_\text{{elites}} Q/L"),
    "sr": Kind(
        "SR at an iteration", choices.reduction, ("space-reduction", 2),
        r"SR = \left\lfloor n \, e^{-10 \; \text{Iter} / \text{MI}} + 3 \right\rfloor"),
    "split": Kind("A split into routes", tours.split, ("operators", 2)),
}
# fmt: on


def kinds_in(text: str) -> list[str]:
    """From a list with commas, as in a link."""
    names = list(dict.fromkeys(name.strip().lower() for name in text.split(",")))
    if unknown := [name for name in names if name not in KINDS]:
        raise InputError(
            f"There is no practice on {quoted(unknown[0])}. Known: {', '.join(KINDS)}."
        )
    return names


@lru_cache(maxsize=1000)
def question_of(kind: str, seed: int, number: int) -> PracticeQuestion:
    """Numbers are drawn until no slip could pass for the answer.

    A slip that gives exactly the answer is left out: with these numbers it is no mistake, as
    when Q = 1 is forgotten.
    """
    for attempt in count():
        question = KINDS[kind].make(Random(seed, number, attempt))
        answer = rounded(question.answer)
        slips = {slip: x for slip, each in question.slips.items() if (x := rounded(each)) != answer}
        if len(slips) >= FEWEST_SLIPS and all(can_tell_apart(answer, x) for x in slips.values()):
            break
    return replace(question, answer=answer, slips=slips)
