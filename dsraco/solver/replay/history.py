"""The past of one run, in bounded memory: its steps, and its state after any of them."""

import copy
import threading
from dataclasses import replace

from dsraco.problem.instance import Instance
from dsraco.solver.algorithms import TRAIL_CUSTOMERS, Shows
from dsraco.solver.estimate import iteration_seconds
from dsraco.solver.own.rules import RuleError
from dsraco.solver.own.search import OwnSearch
from dsraco.solver.params import Params
from dsraco.solver.problem_data import ProblemData
from dsraco.solver.replay.checkpoints import CheckpointStore
from dsraco.solver.replay.packed import PackedSteps
from dsraco.solver.replay.recording import TAU_BYTES, WALK_BYTES, RunRecording
from dsraco.solver.run import Checkpoint, Run, data_for
from dsraco.solver.runtime.clock import Clock
from dsraco.solver.steps import Step

MOST_STEPS = 4000
STEP_BYTES = 24_000_000
REPLAY_SECONDS = 1.0  # the most that going back to one iteration may take


class History:
    """One thread adds to it while others read.

    When the steps reach their limit, the early ones stay and every second later one goes. The
    state after any iteration is rebuilt by advancing from the nearest checkpoint, and each
    repeated iteration is checked against its recorded step. A user's whole algorithm cannot be
    advanced again, and has a `recording` instead.
    """

    def __init__(self, instance: Instance, params: Params) -> None:
        self.instance, self.params, n = instance, params, instance.n
        self.steps = PackedSteps()
        self.last: Step | None = None
        self.thinnings = 0
        self.is_live = False  # whether the run is still adding to it
        self.rule_repeats = True  # until a user's update rule gives something else in a replay
        best_bytes = 10 if params.shows(Shows.TOURS) else 40  # other searches improve more often
        kept_ants = "ranks" if params.applies("ranks") else "elites"
        elites = max(each.value(kept_ants) for _, each in params.stages())
        step_bytes = 700 + elites * (200 + 3 * n) + best_bytes * n
        self.capacity = max(40, min(MOST_STEPS, STEP_BYTES // step_bytes))
        self.most_step_bytes = step_bytes * min(self.capacity, params.iteration_limit or MOST_STEPS)
        is_inspected = params.shows(Shows.PHEROMONE) or params.shows(Shows.REPLAY)
        self.keeps_state = is_inspected and n <= TRAIL_CUSTOMERS
        self.checkpoints = CheckpointStore()
        self.recording = RunRecording() if params.entry.producer else None
        self.most_step_bytes += TAU_BYTES + WALK_BYTES if self.recording else 0
        self._data: ProblemData | None = None
        self._latest: Checkpoint | None = None  # where the last replay ended
        self._lock = threading.Lock()

    def record(self, run: Run, step: Step) -> None:
        """Take in a step of the live run."""
        if self.recording:
            assert isinstance(run.search, OwnSearch)
            if self.instance.n <= TRAIL_CUSTOMERS:
                self.recording.record(step, run.search.last_walks, run.pheromone.tau)
        elif self.keeps_state:
            self._data, self.is_live = run.data, True
            self.checkpoints.offer(run, step)
        self.add(step)

    def add(self, step: Step) -> None:
        with self._lock:
            self.last = step
            if self._keeps(step.iteration):
                self.steps.append(step)
            if len(self.steps) > self.capacity:
                self.thinnings += 1
                self.steps = self.steps.only(self._keeps)

    def close(self, is_whole: bool = False) -> None:
        """The run has ended: its last step is always kept.

        A user's algorithm may end by itself before its budget. Its last step then says so.
        """
        with self._lock:
            self.is_live = False
            if is_whole and self.last and self.last.progress < 1:
                last = self.last = replace(self.last, progress=1.0)
                steps = self.steps.only(lambda iteration: iteration < last.iteration)
                steps.append(last)
                self.steps = steps
            if self.last and self.steps[-1].iteration < self.last.iteration:
                self.steps.append(self.last)

    def so_far(self) -> "History":
        """A closed copy, as if the run had been stopped now. The two share their arrays."""
        with self._lock:
            twin = copy.copy(self)
            twin.steps = self.steps.only(lambda _: True)
        twin.checkpoints, twin._lock = copy.copy(self.checkpoints), threading.Lock()
        twin.close()
        return twin

    def take_past_of(self, other: "History", iteration: int, clock: Clock) -> Checkpoint | None:
        """Begin with the past of a run that is the same as this one up to `iteration`.

        Returns the state to go on from. That is earlier, or None, if the other cannot rebuild it.
        """
        if not other.last:
            return None
        state = other.run_at(other.step_at(iteration).iteration, clock).checkpoint()
        with other._lock:
            steps, thinnings = other.steps.only(lambda k: k <= state.iteration), other.thinnings
        if not steps:
            return None
        self.checkpoints.take_from(other.checkpoints, state.iteration)
        with self._lock:
            self.steps, self.thinnings, self.last = steps, thinnings, steps[-1]
        if state.incumbent.solution == self.last.best:  # frames tell a new best by its identity
            state = state._replace(incumbent=state.incumbent._replace(solution=self.last.best))
        return state

    def size(self) -> int:
        """About how many bytes it holds."""
        matrices = 3 * 8 * (self.instance.n + 1) ** 2 if self._data else 0
        past = self.recording.size() if self.recording else self.checkpoints.bytes_held()
        return self.steps.size() + past + matrices

    def figures_since(self, thinnings: int, count: int) -> tuple[int, list[Step]]:
        """What a reader who has `count` steps lacks: all of them, if they were thinned since."""
        with self._lock:
            now, steps = self.thinnings, self.steps
        return now, steps.figures_from(count if thinnings == now else 0)

    def step_at(self, iteration: int) -> Step:
        """The latest kept step that is not after `iteration`."""
        steps = self.steps
        return steps[max(0, steps.count_up_to(iteration) - 1)]

    def run_at(self, iteration: int, clock: Clock | None = None) -> Run:
        """The run after `iteration`, or after the latest earlier one that can be verified."""
        start = self.checkpoints.latest_up_to(iteration, self._latest)
        run = self._resume(start, clock)
        if not run.rule.REPEATABLE:  # only a kept step has a checksum to compare with
            iteration = min(iteration, self.step_at(iteration).iteration)
        if self._replay_seconds(run, iteration) > REPLAY_SECONDS:
            return run
        while run.iteration < iteration and self.can_repeat_next(run):
            if not self.repeat_next(run):
                return self.run_at(run.iteration - 1, clock)
        if run.rule.REPEATABLE or run.iteration == iteration:
            self._latest = run.checkpoint()
            return run
        return self._resume(start, clock)

    def can_repeat_next(self, run: Run) -> bool:
        """A user's update rule is not called during its run, since that may change its state."""
        if not run.rule.REPEATABLE and (self.is_live or not self.rule_repeats):
            return False
        return run.replays or self._kept(run.iteration + 1) is not None

    def repeat_next(self, run: Run) -> bool:
        """Advance a replay by one iteration. False if that did not do what was recorded."""
        run.clock.yield_turn()
        recorded = self._kept(run.iteration + 1)
        try:
            step = run.advance(recorded)
            same = recorded is None or _outcome(step) == _outcome(recorded)
        except RuleError:
            same = False
        cut_short = bool(self.params.time_limit and recorded and recorded.progress >= 1)
        self.rule_repeats &= same or cut_short or run.rule.REPEATABLE
        return same

    def restore_checkpoints(self, clock: Clock) -> None:
        """Go through a run that came from a file, which holds no pheromone."""
        if self.recording or not (self.last and self.keeps_state):
            return
        run = self._resume(None, clock)
        while run.iteration < self.last.iteration and self.can_repeat_next(run):
            if not self.repeat_next(run):
                return
            if recorded := self._kept(run.iteration):
                self.checkpoints.offer(run, recorded)

    def _resume(self, checkpoint: Checkpoint | None, clock: Clock | None) -> Run:
        self._data = self._data or data_for(self.instance, self.params)
        return Run(self._data, self.params, clock, checkpoint=checkpoint)

    def _keeps(self, iteration: int) -> bool:
        return iteration <= self.capacity // 4 or iteration % 2**self.thinnings == 0

    def _kept(self, iteration: int) -> Step | None:
        step = self.step_at(iteration)
        return step if step.iteration == iteration else None

    def _replay_seconds(self, run: Run, end: int) -> float:
        kept = self.steps.count_up_to(end) - self.steps.count_up_to(run.iteration)
        skipped = kept if run.can_skip_search(self.step_at(end)) else 0
        building = (end - run.iteration - skipped) * iteration_seconds(self.instance, run.in_force)
        return building + (end - run.iteration) * 1e-9 * self.instance.n**2


def _outcome(step: Step) -> tuple[object, ...]:
    return step.elites, step.mean, step.checksum
