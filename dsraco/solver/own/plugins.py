"""Plugins: Python files that call `dsraco.register`.

Only `--plugin` on the command line names one. Nothing from a browser, a link, a plan or a run
file ever reaches this module.
"""

import linecache
import sys
import threading
import types
from collections.abc import Iterable
from importlib.util import decode_source
from pathlib import Path
from typing import NamedTuple

from dsraco.errors import InputError
from dsraco.problem.io.text import wide_encoding
from dsraco.solver.algorithms import ALGORITHMS
from dsraco.solver.own.rules import RuleError, describe, place_in


class Plugin(NamedTuple):
    """A file's text travels with its name, so that a Dask worker needs no copy of the file."""

    filename: str
    source: str


_loaded: list[Plugin] = []
_lock = threading.Lock()


def read_plugin(path: Path) -> Plugin:
    try:
        raw = path.read_bytes()
        wide = wide_encoding(raw)  # as PowerShell's > writes
        source = raw.decode(wide).replace("\r\n", "\n") if wide else decode_source(raw)
    except OSError as error:
        raise InputError(f"Cannot read the plugin {path}: {error.strerror}.") from None
    except (UnicodeError, SyntaxError):
        raise InputError(f"The plugin {path} is not UTF-8 text. Save it as UTF-8.") from None
    return Plugin(str(path.resolve()), source)


def load_plugins(plugins: Iterable[Plugin]) -> None:
    """Run the files, unless they are the very ones that were run last."""
    wanted = list(dict.fromkeys(plugins))
    with _lock:
        if wanted != _loaded:
            _loaded.clear()
            for plugin in wanted:
                _run(plugin)
            _loaded.extend(wanted)


def loaded_plugins() -> tuple[Plugin, ...]:
    return tuple(_loaded)


def _run(plugin: Plugin) -> None:
    filename, source = plugin
    name, before = Path(filename).name, dict(ALGORITHMS)
    module = types.ModuleType(f"dsraco_plugin_{len(sys.modules)}")
    module.__file__ = filename
    sys.modules[module.__name__] = module
    linecache.cache[filename] = len(source), None, source.splitlines(keepends=True), filename
    try:
        exec(compile(source, filename, "exec"), vars(module))
    except SyntaxError as error:
        raise RuleError(
            f"The plugin {name} has a syntax error in line {error.lineno}: {error.msg}."
        ) from error
    except RuleError:
        raise
    except InputError as error:
        raise RuleError(f"In the plugin {name}: {error}{place_in(filename, error)}") from error
    except (Exception, SystemExit) as error:
        raise RuleError(
            f"The plugin {name} raised {describe(error)}.{place_in(filename, error)}"
        ) from error
    if all(entry is before.get(key) for key, entry in ALGORITHMS.items()):
        raise RuleError(f"The plugin {name} registers nothing. It has to call dsraco.register.")
