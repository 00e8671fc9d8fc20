"""`dsraco solve`."""

import argparse
import json
import sys
from contextlib import closing, redirect_stdout, suppress
from dataclasses import fields

from dsraco.analysis.reference import REFERENCES, Reference, published
from dsraco.analysis.sample import gap
from dsraco.commands.progress import Progress, say
from dsraco.commands.reference import reference_for
from dsraco.errors import InputError
from dsraco.problem.instance import Instance
from dsraco.problem.io.answers import Answers
from dsraco.problem.io.writing import solution_text
from dsraco.problem.loading import read_instance
from dsraco.problem.solution import Solution
from dsraco.problem.validation import plain_number
from dsraco.solver.changes import changes_from_text
from dsraco.solver.estimate import LONG_SECONDS, estimated_seconds
from dsraco.solver.parameters import CHANGES, NAMES, OWN
from dsraco.solver.params import Params, params_from
from dsraco.solver.run import iterate, load_kernels_for, result_of
from dsraco.solver.runtime.jit import is_cached
from dsraco.words import duration_text, format_number, plural


def run(args: argparse.Namespace) -> int:
    given = {name: value for name, value in vars(args).items() if name in NAMES}
    changes = changes_from_text(" ".join(args.changes))
    params = _with_own_values(params_from(given | {CHANGES: changes}), args.own)
    options = {field.name: getattr(args, field.name) for field in fields(Answers)}
    instance = read_instance(args.instance, **options)
    steps = iterate(instance, params, threads=args.threads)
    for note in instance.notes:
        say(f"Note: {note}")
    named = given | {name: None for values in changes.values() for name in values}
    for name in filter(lambda name: not params.applies(name, instance.is_tsp), named):
        subject = "a TSP" if params.applies(name) else params.algorithm
        say(f"Note: --{name.replace('_', '-')} has no effect on {subject}.")
    if (limit := params.iteration_limit) and max(params.changes, default=0) > limit:
        say(f"Note: the run ends after iteration {limit:,}, so later changes have no effect.")
    if args.program and "algorithm" not in given:
        say(f"Note: this is {params.entry.label}. To run your program, add --algorithm NAME.")
    if instance.vehicles and not params.vehicles:
        say(f"Note: the file lists {instance.vehicles} vehicles; --vehicles makes that a limit.")
    if (seconds := estimated_seconds(instance, params) / args.threads) > LONG_SECONDS:
        say(f"This will take about {duration_text(seconds)}. Ctrl+C prints the best so far.")
    if not is_cached(lambda: load_kernels_for(instance, params)):
        say("Compiling the solver. This happens once and takes some 10 s.")

    last, status = None, 0
    try:
        with (
            closing(steps),
            Progress() as progress,
            redirect_stdout(sys.stderr),
        ):  # a rule may print
            for last in steps:
                if progress.due():
                    cost = format_number(last.best.cost)
                    progress.show(f"{last.progress:4.0%}  iteration {last.iteration}  best {cost}")
    except KeyboardInterrupt:
        if last is None:
            raise
        status = 130
    except InputError as error:
        if last is None or not (params.entry.producer and last.feasible):
            raise
        say(f"dsraco: {error}\nThe best of its {plural(last.iteration, 'iteration')} so far:")
        status = 2
    assert last is not None

    result = result_of(instance, params, last)
    if not args.json:
        print(solution_text(instance, Solution(result.routes, result.cost)), end="", flush=True)
    reference = _reference(instance, params, result.cost, args.reference and not status)
    if args.json:
        report = {
            "instance": instance.name,
            "algorithm": params.algorithm,
            "seed": params.seed,
            "cost": plain_number(result.cost),
            "routes": result.routes,
            "iterations": result.iterations,
            "seconds": result.seconds,
            "reference": reference and plain_number(reference.cost),
            "reference_kind": reference and reference.kind,
            "gap_percent": reference and gap(result.cost, reference.cost),
        }
        print(json.dumps(report))
        return status
    summary = f"{result.iterations:,} iterations in {result.seconds:.2f} s"
    if reference:
        summary += f"; {gap(result.cost, reference.cost):+.2f}% from the {reference.kind}"
        summary += f", {format_number(reference.cost)}"
    say(summary)
    return status


def _reference(
    instance: Instance, params: Params, cost: float, may_search: bool
) -> Reference | None:
    """Ctrl+C ends only the search, so that the run's result is still printed."""
    if may_search:
        REFERENCES.offer(instance, params.vehicles, cost)
        with suppress(KeyboardInterrupt):
            return reference_for(instance, params.vehicles)
    return published(instance, params.vehicles)


def _with_own_values(params: Params, pairs: list[str]) -> Params:
    for pair in pairs:
        keyword, equals, text = pair.partition("=")
        if not equals:
            raise InputError(f"--own needs KEYWORD=VALUE, not {pair!r:.40}.")
        name = OWN + keyword.strip()
        params = params.changed(**{name: params.parameter(name).from_text(text.strip())})
    return params
