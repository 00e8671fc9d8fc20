"""A user's own update, heuristic or schedule: calling it, and checking what it gives."""

import hashlib
import inspect
import linecache
import math
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from types import CodeType
from typing import Any, Self

import numpy as np

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.problem.solution import Solution
from dsraco.solver.aco.rules.base import MakeRule, UpdateRule
from dsraco.solver.incumbent import Incumbent
from dsraco.solver.parameters import BaseParams
from dsraco.solver.pheromone import TAU_FLOOR, Pheromone
from dsraco.solver.problem_data import ProblemData
from dsraco.solver.search import IterationResult, RuleNeeds

LARGEST_SR = 100_000


class RuleError(InputError):
    """A user's function raised, or gave something that cannot be used."""


@dataclass(frozen=True)
class UpdateContext:
    """What a user's update rule is told of an iteration."""

    iteration: int  # counted from 1
    params: BaseParams  # the run's `Params`, with the values in force
    best: Solution  # so far, this iteration included
    ants: Sequence[Solution]  # this iteration's solutions, best first


class UserFunction:
    """Calls one function of a user's, and turns its failures into RuleErrors."""

    def __init__(
        self, algorithm: str, role: str, function: Any, arguments: str, has_keywords: bool = False
    ) -> None:
        self.algorithm, self.role, self.function = algorithm, role, function
        if not callable(function):
            raise self.fault(f"must be a function, not {function!r:.40}")
        try:
            signature = inspect.signature(function)
            (signature.bind_partial if has_keywords else signature.bind)(*arguments.split(", "))
        except ValueError:
            pass  # a function written in C may have no signature
        except TypeError:
            raise self.fault(f"must take the arguments ({arguments})") from None

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        with self.catching():
            return self.function(*arguments, **keywords)

    @contextmanager
    def catching(self) -> Iterator[None]:
        try:
            with np.errstate(all="ignore"):  # NaN and infinity are checked afterwards
                yield
        except (Exception, SystemExit) as error:
            place = self.place_among(traceback.extract_tb(error.__traceback__))
            raise self.fault(f"raised {describe(error)}", place) from error

    def place_among(self, frames: traceback.StackSummary) -> str:
        code = _code_of(self.function)
        return _last_place(code.co_filename, frames) if code else ""

    def fault(self, what: str, place: str = "") -> RuleError:
        code = _code_of(self.function)
        place = place or (_place(code.co_filename, code.co_firstlineno) if code else "")
        return RuleError(f"The {self.role} of '{self.algorithm}' {what}.{place}")


class UserUpdate(UpdateRule):
    """Calls a user's `update(tau, colony)` in place of the base's evaporation and deposit."""

    REPEATABLE = False  # it may keep state, or draw random numbers

    def __init__(
        self, call: UserFunction, base: MakeRule, data: ProblemData, params: BaseParams
    ) -> None:
        super().__init__(data, params)
        self.call, self.base = call, base(data, params)

    def with_params(self, params: BaseParams) -> Self:
        rule = super().with_params(params)
        rule.base = self.base.with_params(params)
        return rule

    def initial_trail(self) -> float:
        return self.base.initial_trail()

    def needs(self) -> RuleNeeds:
        return RuleNeeds(top_k=self.base.needs().top_k, solutions=True)

    def update(
        self, pheromone: Pheromone, result: IterationResult, best: Incumbent, iteration: int
    ) -> None:
        tau = pheromone.tau.view()
        ants = result.solutions or [elite.solution() for elite in result.elites]
        returned = self.call(tau, UpdateContext(iteration, self.params, best.solution, ants))
        if tau.shape != pheromone.tau.shape or tau.dtype != np.float64:
            raise self.call.fault(f"changed tau's shape or type to {tau.shape}, {tau.dtype}")
        if isinstance(returned, np.ndarray) and returned is not tau:
            raise self.call.fault(
                f"returned a new array of shape {returned.shape}, but has to edit tau in place, "
                "as in tau *= 0.9 or tau[:] = new"
            )
        np.fill_diagonal(tau, np.where(np.isfinite(tau.diagonal()), tau.diagonal(), 0).clip(0))
        if found := wrong_pheromone(tau):
            raise self.call.fault(f"left {found} in iteration {iteration}")
        np.maximum(tau, TAU_FLOOR, out=tau)


def update_rule(algorithm: str, function: Any, base: MakeRule) -> MakeRule:
    return partial(
        UserUpdate, UserFunction(algorithm, "update rule", function, "tau, colony"), base
    )


def heuristic_rule(algorithm: str, function: Any) -> Callable[[Instance], np.ndarray]:
    call = UserFunction(algorithm, "heuristic", function, "instance")

    def checked(instance: Instance) -> np.ndarray:
        returned, shape = call(instance), (instance.n + 1, instance.n + 1)
        try:
            eta = np.array(returned, np.float64, order="C")
        except (TypeError, ValueError):
            raise call.fault(f"returned {returned!r:.40}, not a matrix of numbers") from None
        if eta.shape != shape:
            given = "None" if returned is None else f"the shape {eta.shape}"
            raise call.fault(
                f"returned {given}; the shape must be {shape}, with the depot as node 0"
            )
        np.fill_diagonal(eta, 0)
        if not eta.min() >= 0:
            raise call.fault(f"returned {_first_wrong('eta', eta, ~(eta >= 0))}")
        # As with 1 / d, nodes that share a place count as twice as near as any others.
        eta[eta == math.inf] = min(2 * float(eta[eta < math.inf].max()), 1e308) or 1.0
        return np.maximum(eta, TAU_FLOOR, out=eta)

    return checked


def schedule_rule(algorithm: str, function: Any) -> Callable[[int, float, BaseParams], int]:
    call = UserFunction(algorithm, "schedule", function, "n, progress")

    def checked(n: int, progress: float, params: BaseParams) -> int:
        sr: Any = call(n, progress)
        sr = sr.item() if isinstance(sr, np.generic | np.ndarray) and sr.shape == () else sr
        if not isinstance(sr, int | float) or not sr >= 0:
            shown = "NaN" if isinstance(sr, float) and math.isnan(sr) else f"{sr!r:.40}"
            raise call.fault(
                f"returned {shown} at progress {progress:.3g}; SR must be one number, not negative"
            )
        return max(1, math.floor(min(sr, LARGEST_SR)))

    return checked


def source_hash(base: str, caller: CodeType, *functions: Any) -> str:
    """A hash of the whole files of the functions and of the code that registers them."""
    digest = hashlib.sha256(base.encode())
    for code in (caller, *map(_code_of, functions)):
        digest.update(b"|")
        if code:
            linecache.checkcache(code.co_filename)
            text = "".join(linecache.getlines(code.co_filename))
            constants = [each for each in code.co_consts if not isinstance(each, CodeType)]
            digest.update(
                f"{code.co_name} {text or (code.co_code, constants)}".encode(errors="replace")
            )
    return digest.hexdigest()[:16]


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {error!s:.200}".rstrip(": .")


def place_in(filename: str, error: BaseException) -> str:
    """A sentence that gives the last line of a file which the error passed through."""
    return _last_place(filename, traceback.extract_tb(error.__traceback__))


def _last_place(filename: str, frames: traceback.StackSummary) -> str:
    lines = [frame.lineno for frame in frames if frame.filename == filename and frame.lineno]
    return _place(filename, lines[-1]) if lines else ""


def _place(filename: str, line: int) -> str:
    text = linecache.getline(filename, line).strip()
    return f" See {Path(filename).name}, line {line}" + (f": {text:.100}" if text else ".")


def _code_of(function: Any) -> CodeType | None:
    function = inspect.unwrap(function)
    while isinstance(function, partial):
        function = inspect.unwrap(function.func)
    if callable(function) and not hasattr(function, "__code__"):
        function = function.__call__
    return getattr(function, "__code__", None)


def wrong_pheromone(tau: np.ndarray, name: str = "tau") -> str:
    """The first value that is negative, infinite or NaN, in words; or ""."""
    if tau.min() >= 0 and tau.max() < math.inf:
        return ""
    return _first_wrong(name, tau, ~((tau >= 0) & (tau < math.inf)))


def _first_wrong(name: str, matrix: np.ndarray, wrong: np.ndarray) -> str:
    i, j = np.argwhere(wrong)[0]
    value = matrix[i, j]
    kind = (
        "NaN" if np.isnan(value) else f"a negative value, {value:.3g}," if value < 0 else "infinity"
    )
    return f"{kind} at {name}[{i}, {j}]"
