"""What one visitor's player shows. The runs behind it may be shared with other visitors."""

import math
import time
from dataclasses import dataclass, field

from dsraco.analysis.reference import REFERENCES, Key
from dsraco.charts.earlier import KEPT_RUNS, EarlierRun, with_own_line
from dsraco.errors import InputError
from dsraco.solver.replay.history import History
from dsraco.ui.server import warmup
from dsraco.ui.server.ids import new_id
from dsraco.ui.server.jobs import Branch, Countdown, PlayerRun
from dsraco.ui.server.scheduler import MEMORY_IS_FULL, Interest, Need, Owner
from dsraco.ui.server.shared import SHARED

_EXPORT_PATIENCE = 180  # seconds that an export waits for a forgotten run


class Viewing(Interest):
    """One visitor's hold on a run."""

    def __init__(self, owner: Owner, history: History, branch: Branch | None = None) -> None:
        """`history` is empty, or comes from a file."""
        super().__init__(owner)
        self.id, self.instance, self.params = new_id(), history.instance, history.params
        self.needed = 1  # the iteration that playback will reach within a few seconds
        self.is_waiting = False  # whether the visitor has asked to go beyond what is solved
        self.run = PlayerRun(history, branch)
        key = (
            (type(history).__name__, self.instance, self.params) if self.run.is_repeatable else None
        )
        self.run, self.was_ready = SHARED.join(key, self.run, self)
        self.countdown = Countdown(owner, self.progress)

    @property
    def progress(self) -> float:
        last = self.run.history.last
        return last.progress if last else 0.0

    def need(self) -> Need:
        last = self.run.history.last
        if last is None:
            return Need.FIRST_FRAME
        if self.is_waiting or self.run.has_ended_before:
            return Need.RESULT
        return Need.NEXT_FRAMES if last.iteration < self.needed else Need.LATER

    def work_left(self) -> float:
        last = self.run.history.last
        return last.seconds * (1 / last.progress - 1) if last and last.progress else math.inf

    def whole_history(self) -> History:
        """For an export. If the run was forgotten, this waits until it is computed again."""
        SHARED.recall(self.run)
        deadline = time.monotonic() + _EXPORT_PATIENCE
        while self.run.running and self.run.has_ended_before:
            if time.monotonic() > deadline:
                raise InputError(MEMORY_IS_FULL)
            time.sleep(0.02)
        return self.run.history

    def branch_at(self, iteration: int) -> Branch | None:
        """None for a user's own rules, which may keep a state, and so have to start again."""
        if not self.params.entry.repeats:
            return None
        return Branch(self.run.history, iteration, self.run.is_repeatable)

    def stop(self) -> None:
        """End the run for this visitor, who keeps what it has found. Others' runs go on."""
        run = self.run
        if run.running and not run.has_ended_before and not SHARED.stop_if_alone(run):
            self.run = run.stopped_copy()
            SHARED.leave(run, self)

    def leave(self) -> None:
        SHARED.leave(self.run, self)


@dataclass
class Playback:
    """The runs that one player shows."""

    viewings: list[Viewing] = field(default_factory=list)
    cue: int | None = None  # the iteration to pause at; None plays from the start
    earlier: list[EarlierRun] = field(default_factory=list)  # newest first
    kernels: list[warmup.Kernels] = field(default_factory=list)  # that Start would need
    sought: list[Key] = field(default_factory=list)  # its references that are not published
    shares_past: bool = False  # whether its frames before the cue are those of the run before it

    def earlier_than(self, new: History) -> list[EarlierRun]:
        """What stays on the charts behind a new single run: the others on its instance."""
        if len(self.viewings) != 1 or self.viewings[0].instance != new.instance:
            return []
        latest = self.viewings[0].run.as_earlier_run()
        runs = [latest, *self.earlier] if latest else self.earlier
        may_differ = new.params.time_limit or (new.recording and not new.params.entry.is_saved)
        kept = [run for run in runs if run.params != new.params or may_differ]
        kept = kept[:KEPT_RUNS]
        if kept and kept[0] is latest:
            kept[0] = with_own_line(kept[0], kept[1:])
        return kept

    def references(self) -> str:
        """A text that changes when one of them does, so that the player asks for a new scene."""
        return repr([REFERENCES.found(key) for key in self.sought])

    def has_lasting_result(self) -> bool:
        """Whether its runs have ended, and one of them cannot be computed again."""
        runs = [viewing.run for viewing in self.viewings]
        return not (any(run.running for run in runs) or all(run.can_be_forgotten for run in runs))

    def stop(self) -> None:
        for viewing in self.viewings:
            viewing.stop()

    def leave(self) -> None:
        for viewing in self.viewings:
            viewing.leave()
