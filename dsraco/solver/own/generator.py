"""A user's Python generator as an algorithm.

It runs on a thread of its own, one iteration at a time. So Stop, and the end of our patience, can
also end a generator that never yields.
"""

import ctypes
import inspect
import sys
import threading
import time
import traceback
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from queue import Queue
from typing import Any, Literal, get_args, get_origin

import numpy as np

from dsraco.problem.instance import Instance
from dsraco.solver.algorithms import Algorithm
from dsraco.solver.iteration import Iteration
from dsraco.solver.own.entry import own_algorithm
from dsraco.solver.own.rules import RuleError, UserFunction
from dsraco.solver.own.search import waiter_for
from dsraco.solver.own.waiting import Hang, hang_text
from dsraco.solver.parameters import KEYWORDS, MOST_ITERATIONS, OWN, BaseParams
from dsraco.solver.runtime.clock import Clock

_END_SECONDS = 1.0  # that a generator gets for its own `finally`
_ENDED = object()


class _Abandoned(BaseException):
    """Raised inside a generator that is no longer wanted. `except Exception` lets it pass."""


def generator_algorithm(name: str, function: Any, source: str) -> Algorithm:
    call = UserFunction(name, "search", function, "instance, rng", has_keywords=True)
    defaults: dict[str, Any] = {}
    choices: dict[str, tuple[str, ...]] = {}
    for keyword in list(inspect.signature(function).parameters.values())[2:]:
        if keyword.kind in (keyword.VAR_POSITIONAL, keyword.VAR_KEYWORD):
            continue
        if keyword.default is keyword.empty and keyword.name not in KEYWORDS:
            raise call.fault(f"needs a default for {keyword.name}, as in {keyword.name}=1.0")
        defaults[keyword.name] = keyword.default
        if get_origin(keyword.annotation) is Literal:
            choices[keyword.name] = get_args(keyword.annotation)
    producer = partial(_iterations, call, list(defaults))
    return own_algorithm(name, "code", producer, defaults, source, choices)


def _iterations(
    call: UserFunction, keywords: list[str], instance: Instance, params: BaseParams, clock: Clock
) -> Generator[Iteration, None, None]:
    names = {OWN + each if params.applies(OWN + each) else each: each for each in keywords}
    values = {
        keyword: params.value(name) for name, keyword in names.items() if params.applies(name)
    }
    if "iterations" in values:  # it is None if only a time limit ends the run
        values["iterations"] = values["iterations"] or MOST_ITERATIONS
    waiter = waiter_for(instance, params, clock)
    thread = _GeneratorThread(call, instance, np.random.default_rng(params.seed), values)
    thread.start()
    try:
        while True:
            thread.wishes.put(True)
            given, cpu_seconds = waiter.get(thread.answers)
            clock.add_cpu(cpu_seconds)
            if isinstance(given, RuleError):
                raise given
            if given is _ENDED:
                break
            waiter.next_iteration()
            yield given
    except Hang as hang:
        raise call.fault(hang_text(waiter.iteration, waiter.patience), thread.place()) from hang
    finally:
        thread.end()
    if waiter.iteration == 1:
        raise call.fault("ended before it yielded an iteration")


class _GeneratorThread(threading.Thread):
    """For each True in `wishes`, it puts the next iteration and its CPU time in `answers`."""

    def __init__(
        self,
        call: UserFunction,
        instance: Instance,
        rng: np.random.Generator,
        values: dict[str, Any],
    ) -> None:
        super().__init__(name="dsraco-generator", daemon=True)
        self.call, self.begin = call, partial(call, instance, rng, **values)
        self.wishes: Queue[bool] = Queue()
        self.answers: Queue[tuple[Any, float]] = Queue()
        self._is_busy = self._is_abandoned = False

    def run(self) -> None:
        iterations = self._iterations()
        with suppress(_Abandoned, RuleError):
            while self.wishes.get():
                began, self._is_busy = time.thread_time(), True
                if self._is_abandoned:  # `end` came too early to see that it is busy
                    break
                try:
                    given = next(iterations, _ENDED)
                except RuleError as error:
                    given = error
                self._is_busy = False
                self.answers.put((given, time.thread_time() - began))
            iterations.close()

    def _iterations(self) -> Generator[Any, None, None]:
        made = self.begin()
        if not isinstance(made, Iterator):
            raise self.call.fault("has to yield each iteration's tours, and not return")
        with self.call.catching():
            for given in made:
                iteration = given if isinstance(given, Iteration) else Iteration(given)
                is_lazy = isinstance(iteration.tours, Iterator)  # then listing them runs its code
                yield replace(iteration, tours=list(iteration.tours)) if is_lazy else iteration

    def place(self) -> str:
        """A sentence on the line that it is in now."""
        frame = sys._current_frames().get(self.ident or 0)
        return self.call.place_among(traceback.extract_stack(frame)) if frame else ""

    def end(self) -> None:
        self._is_abandoned = True
        self.wishes.put(False)
        if self._is_busy and self.ident:  # Python has no other way to interrupt a thread
            thread, error = ctypes.c_ulong(self.ident), ctypes.py_object(_Abandoned)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)
        if self is not threading.current_thread() and not sys.is_finalizing():
            self.join(_END_SECONDS)
