"""What a diagnosis says, and the numbers that a chart shows for it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

TOPICS = ("tour", "length", "seed", "choice", "evaporation", "deposit")
Kind = Literal["fault", "passed", "note", "untested"]
Numbers = Sequence[float] | np.ndarray


class Series(NamedTuple):
    name: str
    x: Numbers | Sequence[str]
    y: Numbers
    look: Literal["line", "points", "bars", "expected"]


class Evidence(NamedTuple):
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    is_logarithmic: bool = False  # the y-axis


@dataclass(frozen=True)
class Finding:
    topic: str
    kind: Kind
    message: str
    evidence: Evidence | None = field(default=None, repr=False, compare=False)
    measured: dict[str, float] = field(default_factory=dict, repr=False, compare=False)


@dataclass(frozen=True)
class Topic:
    """It makes the findings of one topic."""

    name: str

    def fault(self, message: str, evidence: Evidence | None = None, **measured: float) -> Finding:
        return Finding(self.name, "fault", message, evidence, measured)

    def passed(self, message: str, evidence: Evidence | None = None, **measured: float) -> Finding:
        return Finding(self.name, "passed", message, evidence, measured)

    def note(self, message: str, evidence: Evidence | None = None, **measured: float) -> Finding:
        return Finding(self.name, "note", message, evidence, measured)

    def untested(self, what: str, why: str) -> Finding:
        return Finding(self.name, "untested", f"Not tested: {what}. {why}")


TOUR, LENGTH, SEED, CHOICE, EVAPORATION, DEPOSIT = map(Topic, TOPICS)


@dataclass(frozen=True)
class Diagnosis:
    """`faults`, `notes` and `measured` are public."""

    label: str
    setup: str  # a sentence on the runs behind it
    findings: Sequence[Finding]
    failure: str = ""  # why a run ended early

    @property
    def faults(self) -> list[Finding]:
        """Each has a `topic` and a `message`."""
        return [each for each in self.findings if each.kind == "fault"]

    @property
    def notes(self) -> list[str]:
        """What is correct but worth knowing, and what could not be tested."""
        notes = [each.message for each in self.findings if each.kind in ("note", "untested")]
        return [self.failure, *notes] if self.failure else notes

    @property
    def measured(self) -> dict[str, float]:
        pairs = (pair for each in self.findings for pair in each.measured.items())
        return {name: float(f"{value:.4g}") for name, value in pairs}

    @property
    def could_judge(self) -> bool:
        return bool(self.faults) or not self.failure

    def verdict(self) -> str:
        if not self.could_judge:
            return f"We could not judge {self.label}."
        topics = list(dict.fromkeys(fault.topic for fault in self.faults))
        if topics:
            count = "a mistake" if len(self.faults) == 1 else f"{len(self.faults)} mistakes"
            return f"We found {count} in {self.label} ({', '.join(topics)})."
        is_partial = any(each.kind == "untested" for each in self.findings)
        return f"We found no mistake in {self.label}{', as far as tested' if is_partial else ''}."

    def to_dict(self) -> dict[str, Any]:
        faults = [{"topic": each.topic, "message": each.message} for each in self.faults]
        return {"faults": faults, "notes": self.notes, "measured": self.measured}

    def __str__(self) -> str:
        marks = {"fault": "FAULT", "passed": "ok", "note": "note", "untested": "?"}
        lines = [f"{marks[x.kind]:<6}{x.topic:<12}{x.message}" for x in self.findings]
        return "\n".join(filter(None, [self.setup, *lines, self.failure, self.verdict()]))
