"""What a practice question holds: its words, its pictures, its answer and its known slips."""

from dataclasses import dataclass, field
from typing import NamedTuple

from dsraco.solver.plain import Routes

Point = tuple[float, float]
Result = int | float | Routes  # a whole number must be exact, and a float may be rounded


class MapLeg(NamedTuple):
    start: int
    end: int
    is_marked: bool = False  # whether the question is about it
    route: int | None = None  # it gives the leg a colour
    width: float | None = None


class SmallMap(NamedTuple):
    """A few places, and legs between them."""

    title: str
    points: list[Point]
    names: list[str]
    legs: list[MapLeg]
    notes: dict[int, str] | None = None  # words beside some of the points


class Wheel(NamedTuple):
    """The slices of the range from 0 to 1."""

    title: str
    names: list[str]
    chances: list[float]
    draw: float | None = None


class Schedule(NamedTuple):
    """SR in each iteration, from 1."""

    title: str
    sizes: list[int]
    iteration: int
    shows_values: bool = False


Picture = SmallMap | Wheel | Schedule


class WorkedStep(NamedTuple):
    words: str
    arithmetic: str = ""  # a test works it out again
    value: float = 0.0  # what `plain*.py` gave for it

    def __str__(self) -> str:
        if not self.arithmetic:
            return self.words
        value = result_text(self.value)
        return f"{self.words}: " + (
            value if self.arithmetic == value else f"{self.arithmetic} = {value}"
        )


@dataclass(frozen=True)
class PracticeQuestion:
    text: str  # Markdown
    answer: Result
    slips: dict[str, Result]  # what each mistake gives; the key goes on from "It looks as if"
    steps: list[WorkedStep]
    pictures: list[Picture]
    solved_pictures: list[Picture] = field(default_factory=list)  # if they differ
    distances: list[list[int]] = field(default_factory=list)  # a table, if the question needs one


def rounded(result: Result) -> Result:
    """The last digits of a sum differ between Python versions, and must not change a question."""
    return float(f"{result:.10g}") if isinstance(result, float) else result


def result_text(result: Result) -> str:
    if isinstance(result, list):
        return " | ".join(", ".join(map(str, route)) for route in result)
    return f"{rounded(result):.4g}".replace("-", "−")
