"""The `dsraco` command. This file only parses, so that `--help` loads nothing heavy."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from dsraco import __version__
from dsraco.commands.encoding import spell_out_what_cannot_be_encoded
from dsraco.errors import DsracoError, InputError
from dsraco.solver.parameters import PARAMETERS

PARTS: tuple[str, ...] = ("paper", "plus", "elites", "mechanisms", "readings", "population")
PARTS += ("closest", "kept", "kept-elites", "kept-mechanisms")
PARTS += ("closest-elites", "closest-mechanisms", "large", "closest-large")


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit code; docs/interface.md lists them."""
    spell_out_what_cannot_be_encoded()
    args = _parser().parse_args(
        _with_depot_joined(sys.argv[1:] if arguments is None else arguments)
    )
    try:
        if getattr(args, "plugin", None) or getattr(args, "program", None):
            from dsraco.commands.own_code import load_own_code

            load_own_code(args.plugin, args.program)
        return int(import_module(f"dsraco.commands.{args.command}").run(args))
    except DsracoError as error:
        print(f"dsraco: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:  # as in `dsraco instances | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (OSError, MemoryError) as error:
        print(f"dsraco: {str(error) or 'There is not enough memory.'}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\ndsraco: interrupted", file=sys.stderr)
        return 130
    except Exception as error:  # a bug of ours, or a failure on a Dask worker
        print(f"dsraco: failed with {type(error).__name__}: {error}", file=sys.stderr)
        return 3


def _with_depot_joined(arguments: Sequence[str]) -> list[str]:
    """argparse would take the point in `--depot -33.9,18.4` for a flag."""
    joined: list[str] = []
    for argument in arguments:
        if joined[-1:] == ["--depot"] and re.match(r"-[\d.]", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> None:  # type: ignore[override]
        self.exit(2, f"dsraco: {message}. See '{self.prog} --help'.\n")

    def format_help(self) -> str:
        if self.prog.endswith(" solve"):
            from dsraco.solver.algorithms import ALGORITHMS

            self.epilog = f"The algorithms are {', '.join(ALGORITHMS)}."
        return super().format_help()


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="dsraco", description="Ant colony optimization for routing problems.")
    parser.add_argument("--version", action="version", version=f"dsraco {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    app = commands.add_parser("app", help="open the app in a browser")
    add = app.add_argument
    add("--host", nargs="?", default="localhost", const="0.0.0.0",
        help="the address to listen on; alone, every address, to serve a class")  # fmt: skip
    add("--port", type=int, help="default: 8501, or the next that is free")
    add("--no-browser", action="store_true", help="do not open a browser")
    _add_plugin_option(app)

    solve = commands.add_parser("solve", help="solve one instance")
    add = solve.add_argument
    add("instance", metavar="NAME|FILE", help="a catalogue name, or an instance file")
    add("--threads", type=int, default=1, metavar="N", help="default: 1")
    add("--json", action="store_true", help="print one JSON object")
    _add_plugin_option(solve)
    _add_reading_options(solve)
    _add_parameters(solve)

    diagnose = commands.add_parser("diagnose", help="look for mistakes in your own ACO")
    add = diagnose.add_argument
    add("output", nargs="?", type=Path, metavar="OUTPUT", help="a program's saved output")
    _add_plugin_option(diagnose)
    add("--algorithm", metavar="NAME", help="which one, if several are loaded; or one of ours")
    about = "the one that the saved output is for; or one to run on, in place of our small TSPs"
    add("--instance", metavar="NAME|FILE", help=about)
    add("--seed", type=int, default=1, metavar="N", help="for our instances and runs; default: 1")
    for name in ("alpha", "beta", "rho"):
        add(f"--{name}", type=float, metavar="X", help="its value in the saved output's run")
    add("--json", action="store_true", help="print one JSON object")

    add = commands.add_parser("instances", help="list, download or import instances").add_argument
    add("action", nargs="?", choices=("list", "download", "import"), default="list")
    add("source", nargs="?", help="augerat (default) or tsplib; a folder or zip to import")

    experiment = commands.add_parser("experiment", help="run instances × settings × seeds")
    tune = commands.add_parser("tune", help="search for a better setting, and test it")
    tune.add_argument("--json", action="store_true", help="print one JSON object")
    for command in (solve, experiment):
        about = "for an instance without a published cost, do not search for one to measure from"
        command.add_argument("--no-reference", dest="reference", action="store_false", help=about)
    for command in (experiment, tune):
        command.add_argument("plan", type=Path, metavar="FILE.toml")
        about = "also write the question, figures, tables and verdict as one offline page"
        command.add_argument("--report", type=Path, metavar="FILE.html", help=about)
        _add_engine_options(command, "default: FILE-results, beside the file")
        _add_plugin_option(command)

    reproduce = commands.add_parser("reproduce", help="regenerate the paper's Tables 1 and 3-6")
    add = reproduce.add_argument
    add("--seeds", type=int, default=30, metavar="N", help="default: 30, as in the paper")
    add("--sets", nargs="+", type=str.upper, choices=("A", "B", "P"), default=["A", "B", "P"])
    add("--parts", nargs="+", choices=PARTS, default=PARTS[:3], help="default: the first three")
    _add_engine_options(reproduce, "default: reproduction")
    return parser


def _add_reading_options(parser: argparse.ArgumentParser) -> None:
    """One flag for each option of `read_instance`."""
    add = parser.add_argument_group(
        "the instance", "These replace what its file says."
    ).add_argument
    add("--capacity", type=float, metavar="Q", help="what a vehicle holds")
    add("--max-length", type=float, metavar="L", help="the longest route, with service; inf: none")
    add("--service-time", type=float, metavar="S", help="the time at each customer")
    add("--exact", action="store_true", help="do not round distances")
    add(
        "--columns", metavar="ROLE=COLUMN,...", help="titles or numbers, as in x=CX,y=3,demand=none"
    )
    add("--read-as", metavar="READING,...", help="such as legs or no-road; a question lists them")
    add("--depot", metavar="NAME|N|X,Y", help="a place's name or number, or a point")
    add("--encoding", metavar="NAME", help="such as cp1251, gbk or shift_jis; default: detected")
    about = "go on without time windows and other constraints that DSRACO does not support"
    add("--ignore-constraints", action="store_true", help=about)


def _add_engine_options(parser: argparse.ArgumentParser, default_folder: str) -> None:
    add = parser.add_argument
    add("--out", type=Path, metavar="FOLDER", help=f"results go and resume here; {default_folder}")
    add("--threads", type=int, metavar="N", help="runs at a time; default: every core")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler instead")


def _add_plugin_option(parser: argparse.ArgumentParser) -> None:
    add = partial(parser.add_argument, action="append", default=[])
    about = "run this file, which registers algorithms of your own; may be repeated"
    add("--plugin", type=Path, metavar="FILE.py", help=about)
    about = "add your program as an algorithm, as in 'mine=java Aco {matrix} {seed} {beta}'"
    add("--program", metavar="NAME=COMMAND", help=about)


def _add_parameters(parser: argparse.ArgumentParser) -> None:
    """One flag for each field of Params. One that is not given is absent from the result."""
    group = parser.add_argument_group("parameters", "Those left out take the algorithm's defaults.")
    for name, parameter in PARAMETERS.items():
        about = parameter.help.replace("%", "%%")  # argparse fills in a lone one
        options: dict[str, Any] = {"default": argparse.SUPPRESS, "help": about}
        if parameter.is_switch:
            options["action"] = argparse.BooleanOptionalAction
        elif parameter.limits:
            options["metavar"] = "N" if isinstance(parameter.limits[0], int) else "X"
            options["type"] = parameter.from_text
        else:
            options["metavar"] = "|".join(parameter.choices or ["NAME"])
        group.add_argument(f"--{name.replace('_', '-')}", **options)
    about = "new values from an iteration on, as in 31:beta=0.5,rho=0.1; may be repeated"
    form = "ITERATION:NAME=VALUE"
    group.add_argument("--changes", action="append", default=[], metavar=form, help=about)
    about = "a keyword of your own function that is none of the above; may be repeated"
    group.add_argument("--own", action="append", default=[], metavar="KEYWORD=VALUE", help=about)
