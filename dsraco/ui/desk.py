"""Everything that belongs to one browser session. No session can reach another's desk."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dsraco.experiments.links import Link, Recipe, query_of
from dsraco.experiments.plan import Plan
from dsraco.problem import catalogue
from dsraco.problem.instance import Instance
from dsraco.solver.estimate import estimated_bytes
from dsraco.solver.history import History
from dsraco.solver.params import Params
from dsraco.solver.presets import CLASSROOM, PRESETS
from dsraco.ui.jobs import Batch, Run
from dsraco.ui.scheduler import SCHEDULER, Owner

KEPT_INSTANCES = 6
MESSAGE_SECONDS = 5
_KEPT_NUMBERS = 30_000_000  # in uploaded distance matrices
QUICK = PRESETS[CLASSROOM].params
FIRST_RACE = (replace(QUICK, algorithm="aco"), QUICK)


@dataclass
class Stage:
    """What one player shows."""

    runs: list[Run] = field(default_factory=list)
    cue: int | None = None  # the iteration to pause at; None plays from the start

    def stop(self) -> None:
        for run in self.runs:
            run.stop()


class Desk:
    def __init__(self) -> None:
        self.owner = Owner()
        self.params = Params()  # on Solve
        self.settings = list(FIRST_RACE)  # on Compare
        self.base = QUICK  # of a sweep
        self._messages: dict[str, tuple[str, str, float | None]] = {}
        self.memo: dict[str, Any] = {}  # the pages' own small state
        self.stages: dict[str, Stage] = {}
        self.batches: dict[str, Batch] = {}
        self.own: dict[str, Instance] = {}  # uploaded, generated or edited; newest last
        self.recipes: dict[Instance, Recipe] = {}
        self.choose(catalogue.load(catalogue.default_name()))

    def choose(self, instance: Instance, recipe: Recipe | None = None) -> None:
        """Make an instance the current one. A fleet limit was for the old one, so it goes."""
        if catalogue.name_of(instance) is None:
            self.own.pop(instance.name, None)
            self.own[instance.name] = instance
            while len(self.own) > 1 and self._crowded():
                del self.own[next(iter(self.own))]
        if recipe:
            self.recipes = dict(list(self.recipes.items())[-KEPT_INSTANCES:])
            self.recipes[instance] = recipe
        self.chosen = self.instance = instance
        self._messages.clear()
        self.params, self.base = (replace(p, vehicles=None) for p in (self.params, self.base))
        self.settings = [replace(params, vehicles=None) for params in self.settings]

    def say(self, place: str, text: str, kind: str = "error") -> None:
        """Leave a message for a place on the page."""
        self._messages[place] = text, kind, None

    def unsay(self, place: str) -> None:
        self._messages.pop(place, None)

    def said(self, place: str) -> tuple[str, str] | None:
        """The message and its kind. It lasts a while, or a rerun on its heels would wipe it."""
        if place not in self._messages:
            return None
        text, kind, shown = self._messages[place]
        shown = shown or time.monotonic()
        self._messages[place] = text, kind, shown
        return (text, kind) if time.monotonic() - shown < MESSAGE_SECONDS else None

    def use_exact(self, exact: bool) -> None:
        self.instance = self.chosen.with_exact_distances() if exact else self.chosen

    def stage(self, name: str) -> Stage:
        return self.stages.setdefault(name, Stage())

    def start(
        self, name: str, instance: Instance, settings: Sequence[Params], cue: int | None = None
    ) -> None:
        """Replace a stage's runs. If a setting is refused, the old ones stay as they are."""
        self.check(instance, settings)
        self.show(name, [History(instance, params) for params in settings], cue)

    def check(self, instance: Instance, settings: Sequence[Params]) -> None:
        for params in settings:
            instance.check_fleet(params.vehicles)
            SCHEDULER.check(estimated_bytes(instance, params))

    def show(self, name: str, histories: Sequence[History], cue: int | None = None) -> None:
        self.stage(name).stop()
        self.stages[name] = Stage([Run(self.owner, history) for history in histories], cue)
        for run in self.stages[name].runs:
            run.start()

    def start_batch(self, name: str, plan: Plan) -> None:
        """Runs that this session's batches have already done are not done again."""
        known = {
            key: run for batch in self.batches.values() for key, run in batch.done.copy().items()
        }
        if name in self.batches:
            self.batches[name].stop()
        self.batches[name] = Batch(self.owner, plan, known)
        self.batches[name].start()

    def drop(self, name: str) -> None:
        """End and forget the stage and the batch of this name."""
        self.stages.pop(name, Stage()).stop()
        if name in self.batches:
            self.batches.pop(name).stop()

    def link(self, instance: Instance, settings: Sequence[Params], **extras: str) -> str | None:
        """The query of a share link, or None if the instance cannot travel in one."""
        if instance is self.instance and instance is not self.chosen:
            instance, extras = self.chosen, extras | {"exact": "1"}
        recipe = self.recipes.get(instance)
        return query_of(Link(instance, list(settings), None, recipe, extras))

    def close(self) -> None:
        """Stop all work and let go of all that is large."""
        for name in {*self.stages, *self.batches}:
            self.drop(name)
        self.__dict__.clear()

    @property
    def closed(self) -> bool:
        return not self.__dict__

    def _crowded(self) -> bool:
        numbers = sum(each.matrix.size for each in self.own.values() if each.matrix is not None)
        return len(self.own) > KEPT_INSTANCES or numbers > _KEPT_NUMBERS
