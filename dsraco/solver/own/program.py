"""A program in any language as an algorithm: its command, its input files and its faults.

Only `--program` on the command line names one. No shell is involved.
"""

import hashlib
import os
import re
import shlex
import signal
import tempfile
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.problem.io.writing import instance_suffix, matrix_text, vrp_text
from dsraco.problem.validation import plain_number
from dsraco.solver.algorithms import Algorithm
from dsraco.solver.iteration import Iteration
from dsraco.solver.own.entry import check_name, own_algorithm
from dsraco.solver.own.output import OutputError, read_output
from dsraco.solver.own.process import ProgramProcess
from dsraco.solver.own.rules import RuleError
from dsraco.solver.own.search import waiter_for
from dsraco.solver.own.waiting import Hang, Waiter, hang_text
from dsraco.solver.parameters import MOST_ITERATIONS, BaseParams
from dsraco.solver.runtime.clock import Clock

DEFAULTS = {"seed": 1, "iterations": 100, "ants": 20, "alpha": 1.0, "beta": 2.0, "rho": 0.5}
_PLACEHOLDERS = ("instance", "matrix", *DEFAULTS)
_PLACEHOLDER = re.compile(r"\{(" + "|".join(_PLACEHOLDERS) + r")\}")
_OWN_LENGTH = 1000  # iterations that are read of a program which chooses their number itself
SEEDS = 2**31  # many programs read the seed as a 32-bit integer
_OUTPUT_SUFFIXES = (".txt", ".log", ".out", ".csv", ".tour", ".png", ".svg")  # it may write these
_CPU_LOOK_SECONDS = 0.1  # asking for its CPU time takes a while
_EXIT_SECONDS = 0.3  # after its last iteration, a program may still be writing files of its own


class Program(NamedTuple):
    """All of it travels to a Dask worker, which needs the program's files at the same paths."""

    name: str
    words: tuple[str, ...]
    folder: str  # in which it runs
    source: str  # a hash of the command and its files

    def read_again(self) -> "Program":
        return self._replace(source=_hash_of(self.words, Path(self.folder)))

    def algorithm(self) -> Algorithm:
        named = {name for word in self.words for name in _PLACEHOLDER.findall(word)}
        defaults = {name: value for name, value in DEFAULTS.items() if name in named}
        entry = own_algorithm(self.name, "program", self._iterations, defaults, self.source)
        entry = replace(entry, takes_seed="seed" in named)
        if "iterations" in named:
            return entry
        return replace(entry, defaults={**entry.defaults, "iterations": _OWN_LENGTH})

    def _iterations(
        self, instance: Instance, params: BaseParams, clock: Clock
    ) -> Generator[Iteration, None, None]:
        waiter, cpu_seconds, next_look = waiter_for(instance, params, clock), 0.0, 0.0
        with tempfile.TemporaryDirectory(prefix="dsraco-", ignore_cleanup_errors=True) as files:
            process = self._start(instance, params, Path(files))
            try:
                for iteration in read_output(_output_of(process, waiter), instance.n + 1):
                    is_last = waiter.iteration == params.iteration_limit
                    if clock.counts_cpu or is_last or time.monotonic() > next_look:
                        cpu_seconds, before = process.cpu_seconds(), cpu_seconds
                        clock.add_cpu(cpu_seconds - before)
                        next_look = time.monotonic() + _CPU_LOOK_SECONDS
                    waiter.next_iteration()
                    yield iteration
            except (Hang, OutputError) as error:
                process.end()
                raise RuleError(self._failure_text(error, process.last_errors())) from error
            except GeneratorExit:
                is_told = any("{iterations}" in word for word in self.words)
                if is_told and waiter.iteration - 1 == params.iteration_limit:
                    process.has_exited(_EXIT_SECONDS)
            finally:
                process.end()

    def _failure_text(self, error: Exception, error_lines: list[str]) -> str:
        command, errors = " ".join(self.words), "\n".join(error_lines)
        sentences = [f"The program '{self.name}' {error}."]
        if "{matrix}" not in command and "{instance}" not in command:
            sentences.append("Its command has no {matrix} or {instance}, so it gets no instance.")
        if {"<", ">", "|"} & set(self.words):
            sentences.append("There is no shell, so <, > and | are only passed on as words.")
        if "EOFError" in errors or "NoSuchElementException" in errors:
            sentences.append("It gets no input from the keyboard.")
        return " ".join([*sentences, f"Its last error output:\n{errors}"] if errors else sentences)

    def _start(self, instance: Instance, params: BaseParams, files: Path) -> ProgramProcess:
        def value_of(found: re.Match[str]) -> str:
            name = found[1]
            if name == "matrix":
                return _written(files / "matrix.txt", matrix_text(instance))
            if name == "instance":
                text = vrp_text(replace(instance, name="instance"))
                return _written(files / f"instance{instance_suffix(instance)}", text)
            if name == "iterations":
                return str(params.iteration_limit or MOST_ITERATIONS)
            return str(params.seed % SEEDS if name == "seed" else plain_number(params.value(name)))

        words = [_PLACEHOLDER.sub(value_of, word) for word in self.words]
        try:
            return ProgramProcess(words, self.folder if Path(self.folder).is_dir() else None)
        except OSError as error:
            cause = f"{words[0]}: {error.strerror}"
            if Path(self.folder, words[0]).is_file():
                cause += ". Write ./ before a program in this folder, or name its interpreter"
            raise RuleError(f"The program '{self.name}' cannot be started: {cause}.") from None


def read_program(text: str) -> Program:
    """From NAME=COMMAND."""
    name, _, command = (part.strip() for part in text.partition("="))
    if not command or " " in name:
        raise InputError(
            '--program needs a name and a command, as in "mine=java Aco {matrix} {seed}", '
            f"not {text!r:.60}."
        )
    check_name(name)
    splitter = shlex.shlex(command, posix=True)
    splitter.whitespace_split, splitter.commenters = True, ""
    if os.name == "nt":
        splitter.escape = ""  # a backslash is part of a path
    try:
        words = tuple(splitter)
    except ValueError:
        raise InputError(f"The command of '{name}' has a quote that is not closed.") from None
    for word in words:
        if re.fullmatch(r"(-[\w-]+=)?\{\w+\}", word) and not _PLACEHOLDER.search(word):
            known = " ".join(f"{{{each}}}" for each in _PLACEHOLDERS)
            raise InputError(f"The command of '{name}' has {word:.40}. Known: {known}.")
    return Program(name, words, str(Path.cwd()), "").read_again()


def _output_of(process: ProgramProcess, waiter: Waiter) -> Iterator[bytes]:
    try:
        yield from process.chunks(waiter)
    except Hang:
        patience = waiter.patience
        yield from process.last_chunks()
        raise Hang(hang_text(waiter.iteration, patience)) from None
    if code := process.exit_code:
        cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        raise OutputError(f"crashed in iteration {waiter.iteration} ({cause})")


def _written(path: Path, text: str) -> str:
    path.write_bytes(text.encode())
    return str(path)


def _hash_of(words: tuple[str, ...], folder: Path) -> str:
    """Of the command, the files that it names, and the classes beside a Java class in it."""
    digest = hashlib.sha256(repr(words).encode())
    for word in words:
        with suppress(OSError, ValueError):  # most words are not paths
            is_output = word != words[0] and word.lower().endswith(_OUTPUT_SUFFIXES)
            paths = [] if is_output else [folder / word, folder / f"{word}.exe"]
            for place in (folder, *(folder / each for each in words)):
                main_class = place / f"{word.replace('.', '/')}.class"
                paths += sorted(main_class.parent.glob("*.class")) if _is_file(main_class) else []
            for path in filter(_is_file, paths):
                digest.update(_file_hash(path, (stat := path.stat()).st_mtime_ns, stat.st_size))
    return digest.hexdigest()[:16]


@lru_cache(maxsize=256)
def _file_hash(path: Path, changed: int, size: int) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def _is_file(path: Path) -> bool:
    """Unlike `Path.is_file`, it takes a name that is too long for a file."""
    return os.path.isfile(path)  # noqa: PTH113
