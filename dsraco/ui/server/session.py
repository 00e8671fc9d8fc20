"""Everything that belongs to one visitor. It outlasts their connection; see `sessions.py`."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from dsraco.errors import InputError
from dsraco.experiments.formats.links import MOST_SETTINGS, Link, query_of
from dsraco.experiments.plan import Plan
from dsraco.problem import catalogue
from dsraco.problem.generator import Recipe
from dsraco.problem.instance import Instance
from dsraco.solver.estimate import estimated_bytes, is_quick
from dsraco.solver.own.plugins import is_withdrawn, loaded_plugins, reload_plugins
from dsraco.solver.own.program import Program
from dsraco.solver.own.saved import NO_CODE, SavedOutput
from dsraco.solver.params import Params, params_from
from dsraco.solver.presets import CLASSROOM, PRESETS
from dsraco.solver.replay.history import History
from dsraco.tuning.plan import TuningPlan
from dsraco.ui.server import mid_run
from dsraco.ui.server.diagnosis_job import DiagnosisJob
from dsraco.ui.server.jobs import Branch
from dsraco.ui.server.live_request import RateLimit
from dsraco.ui.server.many_runs import Batch, ManyRuns, StudyJob
from dsraco.ui.server.playback import Playback, Viewing
from dsraco.ui.server.reference_job import Searches
from dsraco.ui.server.scheduler import SCHEDULER, Interest, Need, Owner

KEPT_INSTANCES = 6
KEPT_OUTPUTS = MOST_SETTINGS
FIRST_TSP = "Ours-TSP-n30"
MESSAGE_SECONDS = 5
_KEPT_BYTES = min(240_000_000, SCHEDULER.memory // 6)  # of one visitor's own instances
QUICK = PRESETS[CLASSROOM].params
TUNING_DEFAULT = Params(ants=100, iterations=150)  # small, since a study has a thousand runs
# The paper's own budget. At a fifth of it, which of the two wins is mostly a matter of the seed.
FIRST_RACE = (Params(algorithm="aco"), Params())


def _is_users_code(params: Params) -> bool:
    return bool(params.entry.source) and not params.entry.is_saved


class Connection:
    """One websocket between a page and the server."""

    is_open = True

    def close(self) -> None:
        self.is_open = False


class Session:
    def __init__(self) -> None:
        self.owner = Owner()
        self.connections: set[Connection] = set()
        self.heard = -math.inf  # when its player last sent a request
        self.rate_limit = RateLimit()
        self.params = Params()  # on Solve
        self.settings = list(FIRST_RACE)  # on Compare
        self.base = QUICK  # of a sweep
        self.tuning_default = TUNING_DEFAULT
        self.uploaded_set: dict[str, Instance] = {}  # for comparing and tuning on many instances
        self._messages: dict[str, tuple[str, str, float | None]] = {}
        self.page_state: dict[str, Any] = {}  # the pages' own small state
        self.last_commands: dict[str, int] = {}  # the id of each view's latest command
        self.playbacks: dict[str, Playback] = {}
        self.jobs: dict[str, ManyRuns] = {}  # batches, and the study under "tune"
        self.own: dict[str, Instance] = {}  # uploaded, generated or edited; newest last
        self.recipes: dict[Instance, Recipe] = {}
        self.outputs: dict[str, SavedOutput] = {}  # uploaded, by their algorithm; newest last
        self.diagnosis: DiagnosisJob | None = None
        self.searches = Searches(Interest(self.owner, Need.LATER))  # for the instance on show
        self.load_error = ""  # why a user's edited code could not be loaded
        self.choose(catalogue.load(catalogue.default_name()))
        if programs := [each for each in loaded_plugins() if isinstance(each, Program)]:
            self.choose(catalogue.load(FIRST_TSP))  # most students' programs solve only TSPs
            self.params = Params(algorithm=programs[0].name)
            self._compare_own(self.params)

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

    def open_output(self, output: SavedOutput) -> None:
        """Play a saved output on the chosen instance, and diagnose it."""
        output.check_fits(self.instance)
        self.check(self.instance, [output.params])
        self.outputs.pop(output.params.algorithm, None)
        self.outputs[output.params.algorithm], self.params = output, output.params
        while len(self.outputs) > 1 and (
            len(self.outputs) > KEPT_OUTPUTS or self._output_bytes() > _KEPT_BYTES
        ):
            del self.outputs[next(iter(self.outputs))]
        self.start("solve", self.instance, [output.params])
        self.page_state["diagnose-at-once"] = True

    def start_diagnosis(self, told: dict[str, float]) -> None:
        """Of the algorithm on Solve. `told` has the values of a saved output's run."""
        self.check(self.instance, [self.params])
        output = self.outputs.get(self.params.algorithm)
        if self.diagnosis:
            self.diagnosis.stop()
        saved = (output, self.instance, told) if output else None
        self.diagnosis = DiagnosisJob(self.owner, self.params, saved)
        self.diagnosis.start()

    def take_up_edits(self) -> bool:
        """Load a user's code again if it has changed. A value at its default follows the edit."""
        settings = [self.params, self.base, self.tuning_default, *self.settings]
        if not any(map(_is_users_code, settings)):
            return False
        chosen, self.load_error = [params.non_defaults() for params in settings], ""
        try:
            if not reload_plugins():
                return False
        except InputError as error:
            self.load_error = str(error)
            return False
        for k, values in enumerate(chosen):
            with suppress(InputError):
                settings[k] = params_from(values)
        self.params, self.base, self.tuning_default, *self.settings = settings
        return True

    def show_message(self, place: str, text: str, kind: str = "error") -> None:
        """Leave a message for a place on the page."""
        self._messages[place] = text, kind, None

    @contextmanager
    def reporting(self, place: str, prefix: str = "") -> Iterator[None]:
        """Bad input in the block becomes a message for a place."""
        try:
            yield
        except InputError as error:
            self.show_message(place, f"{prefix}{error}")

    def clear_message(self, place: str) -> None:
        self._messages.pop(place, None)

    def message_at(self, place: str) -> tuple[str, str] | None:
        """The message and its kind. It lasts a few seconds, so that a quick rerun keeps it."""
        if place not in self._messages:
            return None
        text, kind, shown = self._messages[place]
        shown = shown or time.monotonic()
        self._messages[place] = text, kind, shown
        return (text, kind) if time.monotonic() - shown < MESSAGE_SECONDS else None

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """Undo a block's changes to the instances and choices if it raises. Messages stay."""
        before = vars(self) | {"own": dict(self.own), "recipes": dict(self.recipes)}
        page_state = dict(self.page_state)
        messages = dict(self._messages)
        try:
            yield
        except Exception:
            vars(self).update(before)
            self.page_state.clear()  # in place, since widgets' callbacks hold it
            self.page_state.update(page_state)
            raise
        finally:
            self._messages = messages | self._messages

    def use_exact(self, exact: bool) -> None:
        self.instance = self.chosen.with_exact_distances() if exact else self.chosen

    def playback(self, name: str) -> Playback:
        return self.playbacks.setdefault(name, Playback())

    def batch(self, name: str) -> Batch | None:
        job = self.jobs.get(name)
        return job if isinstance(job, Batch) else None

    def is_running(self, name: str) -> bool:
        job = self.jobs.get(name)
        return bool(job and job.running)

    def viewings(self) -> list[Viewing]:
        return [each for playback in list(self.playbacks.values()) for each in playback.viewings]

    def start(
        self,
        name: str,
        instance: Instance,
        settings: Sequence[Params],
        cue: int | None = None,
        kind: type[History] = History,
    ) -> None:
        """Replace a player's runs. If a setting is refused, the old ones stay as they are."""
        self.check(instance, settings)
        if any(map(self.lacks_code, settings)):
            raise InputError(NO_CODE)
        self.show(name, [kind(instance, params) for params in settings], cue)

    def apply_from(self, name: str, iteration: int, controls: Params) -> Params:
        """Let a player's run go on after an iteration with the controls' values."""
        (old,) = self.playback(name).viewings
        if (last := old.run.last) and last.progress >= 1 and iteration >= last.iteration:
            raise InputError("The run has ended, so nothing comes after this iteration.")
        params = mid_run.applied(old.params, controls, iteration)
        self.check(old.instance, [params])
        self.show(name, [History(old.instance, params)], iteration + 1, old.branch_at(iteration))
        return params

    def lacks_code(self, params: Params) -> bool:
        """Whether it is a saved run that cannot be started again."""
        return params.entry.is_saved and params.algorithm not in self.outputs

    def start_if_quick(self, name: str, settings: Sequence[Params], cue: int | None = None) -> None:
        """On the chosen instance. A long run waits for the visitor to press Start."""
        if is_quick(self.instance, settings):
            self.start(name, self.instance, settings, cue)

    def check(self, instance: Instance, settings: Sequence[Params]) -> None:
        for params in settings:
            if self.load_error and _is_users_code(params):
                raise InputError(self.load_error)
            if is_withdrawn(params.algorithm):
                raise InputError(
                    f"Your plugin no longer registers '{params.algorithm}'. Choose another."
                )
            instance.check_fleet(params.vehicles)
            SCHEDULER.check(estimated_bytes(instance, params))

    def show(
        self,
        name: str,
        histories: Sequence[History],
        cue: int | None = None,
        branch: Branch | None = None,
    ) -> None:
        old = self.playback(name)
        viewings = [Viewing(self.owner, history, branch) for history in histories]
        earlier = old.earlier_than(histories[0]) if len(histories) == 1 else []
        shares_past = bool(branch and branch.is_repeatable)
        self.playbacks[name] = Playback(
            viewings, cue, earlier, sought=old.sought, shares_past=shares_past
        )
        old.leave()  # last, so that a run that is wanted again goes on

    def start_batch(self, name: str, plan: Plan) -> None:
        """Runs that this session's jobs have already done are not done again.

        Those of a user's whole algorithm are, since it may read files that we do not know of.
        """
        done = (pair for job in self.jobs.values() for pair in job.done.copy().items())
        known = {key: run for key, run in done if not run.params.entry.producer}
        self._replace_job(name, Batch(self.owner, plan, known))

    def start_tuning(self, plan: TuningPlan) -> None:
        self._replace_job("tune", StudyJob(self.owner, plan, self.jobs.get("tune")))

    def _replace_job(self, name: str, job: ManyRuns) -> None:
        if name in self.jobs:
            self.jobs[name].stop()
        self.jobs[name] = job
        job.start()

    def add_to_race(self, params: Params, against: Params | None = None) -> None:
        """Add a setting to the race, whose other settings take its seed.

        The first one races `against` another setting, or else against its own baseline.
        """
        others = [replace(each, seed=params.seed) for each in self.settings]
        is_new = [replace(each, seed=1, vehicles=None) for each in others] == list(FIRST_RACE)
        if is_new and not self.page_state.get("pinned"):
            others = [against if against and against != params else params.baseline()]
        self.settings = others if params in others else [*others[: MOST_SETTINGS - 1], params]
        self.page_state |= {"edited": self.settings.index(params), "pinned": True}

    def pin(self, params: Params) -> None:
        """Add a setting to the race, and let Compare open there."""
        self.add_to_race(params)
        self.page_state["mode"] = "race"
        if params.entry.producer and not params.entry.is_saved:
            self._compare_own(params)

    def _compare_own(self, params: Params) -> None:
        """Let a sweep and a study start from a user's whole algorithm too."""
        self.base = self.tuning_default = replace(params, seed=1)
        self.page_state |= {"set": "tsp"} if self.instance.is_tsp else {}

    def pause_at(self, name: str, iteration: int | None) -> None:
        """After a reload, finished runs show their end, and this player shows `iteration`."""
        for playback in self.playbacks.values():
            runs = [viewing.run for viewing in playback.viewings]
            if not any(run.running for run in runs):
                lasts = [run.last.iteration for run in runs if run.last]
                playback.cue = max(lasts, default=None)
        if iteration:
            self.playback(name).cue = iteration

    def drop(self, name: str) -> None:
        """End and forget the runs and the job of this name."""
        self.playbacks.pop(name, Playback()).leave()
        if job := self.jobs.pop(name, None):
            job.stop()

    def link(self, instance: Instance, settings: Sequence[Params], **extras: str) -> str | None:
        """The query of a share link, or None if the instance cannot travel in one."""
        if instance is self.instance and instance is not self.chosen:
            instance, extras = self.chosen, extras | {"exact": "1"}
        recipe = self.recipes.get(instance)
        return query_of(Link(instance, list(settings), None, recipe, extras))

    def close(self) -> None:
        """Stop all work and let go of all that is large."""
        for name in {*self.playbacks, *self.jobs}:
            self.drop(name)
        self.searches.want(())
        if self.diagnosis:
            self.diagnosis.stop()
        for part in (self.own, self.uploaded_set, self.recipes, self.outputs, self.page_state):
            part.clear()
        self.choose(catalogue.load(catalogue.default_name()))

    def drop_results(self, only_repeatable: bool) -> None:
        """Free the finished work that would not be computed again by itself, and say so."""
        jobs = [(name, job) for name, job in list(self.jobs.items()) if not job.running]
        names = [name for name, job in jobs if job.is_repeatable or not only_repeatable]
        if not only_repeatable:
            names += [name for name, p in list(self.playbacks.items()) if p.has_lasting_result()]
        for name in names:
            self.drop(name)
            self.owner.loss = (
                "The server had too little memory, and had to drop some of your finished runs. "
                "Your instances and settings are kept."
            )

    def size(self) -> int:
        """About how many bytes it holds, apart from its players' runs, which may be shared.

        Another thread may be changing the session meanwhile.
        """
        return 50_000 + self.instance_bytes() + sum(job.size() for job in list(self.jobs.values()))

    def instance_bytes(self) -> int:
        instances = [self.instance, *list(self.own.values()), *self.page_state.get("edits", ())]
        instances += [each.instance for each in self.viewings()] + list(self.uploaded_set.values())
        instances += [each for job in list(self.jobs.values()) for each in job.plan.instances]
        question = self.page_state.get("question")  # an upload that waits for an answer
        distinct = {id(each): each for each in instances}.values()
        files = self._output_bytes() + (len(question.data) if question else 0)
        return sum(each.bytes_held() for each in distinct) + files

    def _output_bytes(self) -> int:
        return sum(len(output.text) for output in list(self.outputs.values()))

    def _crowded(self) -> bool:
        size = sum(each.matrix.nbytes for each in self.own.values() if each.matrix is not None)
        return len(self.own) > KEPT_INSTANCES or size > _KEPT_BYTES
