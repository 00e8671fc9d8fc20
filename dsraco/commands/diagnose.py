"""`dsraco diagnose`."""

import argparse
import json
import shutil
import sys
import textwrap
from contextlib import redirect_stdout

from dsraco.commands.progress import say
from dsraco.diagnosis.diagnosing import TOLD, diagnose_output, diagnose_runs
from dsraco.diagnosis.findings import Diagnosis
from dsraco.errors import InputError
from dsraco.problem.io.text import read_bytes
from dsraco.problem.loading import read_instance
from dsraco.solver.algorithms import ALGORITHMS
from dsraco.solver.own.saved import SavedOutput
from dsraco.solver.parameters import PARAMETERS
from dsraco.solver.params import Params

_INDENT = " " * 18  # that of a message in a report's line


def run(args: argparse.Namespace) -> int:
    try:
        with redirect_stdout(sys.stderr):  # a user's generator may print
            diagnosis = _diagnosis(args)
    except InputError as error:
        diagnosis = Diagnosis("It", "", [], str(error))
    if args.json:
        print(json.dumps(diagnosis.to_dict()))
    elif diagnosis.findings:
        width = min(shutil.get_terminal_size().columns, 100) if sys.stdout.isatty() else None
        for line in str(diagnosis).splitlines():
            print(textwrap.fill(line, width, subsequent_indent=_INDENT) if width else line)
    if not diagnosis.could_judge:
        if args.json or not diagnosis.findings:  # otherwise the report has said it
            say(f"dsraco: {diagnosis.failure}")
        return 2
    return 1 if diagnosis.faults else 0


def _diagnosis(args: argparse.Namespace) -> Diagnosis:
    instance = read_instance(args.instance) if args.instance else None
    given = {name: value for name in TOLD if (value := getattr(args, name)) is not None}
    told = {name: PARAMETERS[name].checked(name, value) for name, value in given.items()}
    if not args.output:
        if told:
            raise InputError(f"--{next(iter(told))} is for a saved output. We choose it for a run.")
        return diagnose_runs(Params(algorithm=args.algorithm or _only_one()), instance, args.seed)
    if args.plugin or args.program or args.algorithm:
        raise InputError("Diagnose a saved output or an algorithm, not both.")
    return diagnose_output(SavedOutput(args.output.name, read_bytes(args.output)), instance, told)


def _only_one() -> str:
    own = [name for name, entry in ALGORITHMS.items() if entry.source]
    if len(own) > 1:
        raise InputError(f"Choose one of {', '.join(own)} with --algorithm.")
    if not own:
        raise InputError('Give --program "NAME=COMMAND", --plugin FILE.py, or a saved output.')
    return own[0]
