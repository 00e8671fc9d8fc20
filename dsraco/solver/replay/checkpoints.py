"""The checkpoints of one run, evenly spaced and in bounded memory."""

from dsraco.solver.run import Checkpoint, Run
from dsraco.solver.steps import Step

CHECKPOINT_BYTES = 8_100_000
CHEAP_STRIDE = 32  # iterations between checkpoints, if a replay need not build the ants


class CheckpointStore:
    """A run's checkpoints. At the memory limit, every second one is dropped."""

    def __init__(self) -> None:
        self._room = CHECKPOINT_BYTES
        self._kept: dict[int, Checkpoint] = {}
        self._stride = 0

    def __len__(self) -> int:
        return len(self._kept)

    def bytes_held(self) -> int:
        return _bytes_of(self._kept)

    def offer(self, run: Run, step: Step) -> None:
        """Keep the run's state after this step, if a checkpoint is due."""
        if not self._stride:
            usual = CHEAP_STRIDE if run.can_skip_search(step) and not run.params.changes else 2
            self._stride = usual if run.rule.REPEATABLE else 1
        if run.iteration % self._stride == 0:
            self._keep(self._kept | {run.iteration: run.checkpoint()})

    def take_from(self, other: "CheckpointStore", iteration: int) -> None:
        """Begin with another run's checkpoints, up to an iteration."""
        self._kept = {k: each for k, each in other._kept.items() if k <= iteration}

    def shrink(self) -> None:
        """Make do with an eighth of the memory. Going back then takes longer."""
        self._room = CHECKPOINT_BYTES // 8
        self._keep(self._kept)

    def _keep(self, kept: dict[int, Checkpoint]) -> None:
        while len(kept) > 1 and _bytes_of(kept) > self._room:
            self._stride = 2 * self._stride or 2
            kept = {k: kept[k] for k in kept if k % self._stride == 0}
        self._kept = kept

    def latest_up_to(self, iteration: int, other: Checkpoint | None = None) -> Checkpoint | None:
        """The latest that is not after `iteration`, among those kept and `other`."""
        known = [c for c in (*self._kept.values(), other) if c and c.iteration <= iteration]
        return max(known, key=lambda checkpoint: checkpoint.iteration, default=None)


def _bytes_of(kept: dict[int, Checkpoint]) -> int:
    """The checkpoints of one run are all the same size."""
    return len(kept) * next(iter(kept.values())).bytes_held() if kept else 0
