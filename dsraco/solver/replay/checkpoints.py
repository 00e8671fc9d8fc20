"""The checkpoints of one run, evenly spaced and in bounded memory."""

from dsraco.solver.run import Checkpoint, Run
from dsraco.solver.steps import Step

CHECKPOINT_BYTES = 8_100_000
CHEAP_STRIDE = 32  # iterations between checkpoints, if a replay need not build the ants


class CheckpointStore:
    """A run's checkpoints. At the memory limit, every second one is dropped."""

    def __init__(self, n: int) -> None:
        self._capacity = self._full_capacity = max(1, CHECKPOINT_BYTES // (8 * (n + 1) ** 2))
        self._kept: dict[int, Checkpoint] = {}
        self._stride = 0

    def __len__(self) -> int:
        return len(self._kept)

    def offer(self, run: Run, step: Step) -> None:
        """Keep the run's state after this step, if a checkpoint is due."""
        if not self._stride:
            self._stride = (
                1 if not run.rule.REPEATABLE else CHEAP_STRIDE if run.can_skip_search(step) else 2
            )
        if run.iteration % self._stride == 0:
            self._keep(self._kept | {run.iteration: run.checkpoint()})

    def shrink(self) -> None:
        """Make do with an eighth of the memory. Going back then takes longer."""
        self._capacity = min(self._capacity, max(1, self._full_capacity // 8))
        self._keep(self._kept)

    def _keep(self, kept: dict[int, Checkpoint]) -> None:
        while len(kept) > self._capacity:
            self._stride *= 2
            kept = {k: kept[k] for k in kept if k % self._stride == 0}
        self._kept = kept

    def latest_up_to(self, iteration: int, other: Checkpoint | None = None) -> Checkpoint | None:
        """The latest that is not after `iteration`, among those kept and `other`."""
        known = [c for c in (*self._kept.values(), other) if c and c.iteration <= iteration]
        return max(known, key=lambda checkpoint: checkpoint.iteration, default=None)
