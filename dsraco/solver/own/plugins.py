"""Loading a user's code: plugins, which are Python files that call `dsraco.register`, and programs.

Only `--plugin` and `--program` on the command line name them. Nothing from a browser, a link, a
plan or a run file ever reaches this module.
"""

import importlib
import linecache
import sys
import threading
import types
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.util import decode_source
from pathlib import Path
from typing import NamedTuple

from dsraco.errors import InputError
from dsraco.problem.io.text import wide_encoding
from dsraco.solver.algorithms import ALGORITHMS, add
from dsraco.solver.own.program import Program
from dsraco.solver.own.rules import RuleError, describe, place_in


class Plugin(NamedTuple):
    """A file's text travels with its name, so that a Dask worker needs no copy of the file."""

    filename: str
    source: str

    def read_again(self) -> "Plugin":
        return read_plugin(Path(self.filename))


UserCode = Plugin | Program
_loaded: list[UserCode] = []
_imported: dict[str, tuple[Path, bytes]] = {}  # the plugins' own modules, as they were
_is_current: dict[str, bool] = {}  # for each name that any load has registered
_lock = threading.RLock()
_has_failed = False  # whether the last load ended with an error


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


def load_plugins(plugins: Iterable[UserCode]) -> bool:
    """Load them, unless they are the very ones that were loaded last. True if they were not."""
    global _has_failed
    wanted = list(dict.fromkeys(plugins))
    with _lock:
        is_edited = any(_bytes_of(path) != text for path, text in _imported.values())
        if wanted == _loaded and not (is_edited or _has_failed):
            return False
        _loaded[:], _has_failed = wanted, True
        while _imported:
            sys.modules.pop(_imported.popitem()[0], None)
        before = dict(ALGORITHMS)
        for plugin in wanted:
            if isinstance(plugin, Program):
                add(plugin.algorithm())
            else:
                with _importing_from(Path(plugin.filename).parent):
                    _run(plugin)
        for name, entry in ALGORITHMS.items():
            if entry.source and (entry is not before.get(name) or name in _is_current):
                _is_current[name] = entry is not before.get(name)
        _has_failed = False
        return True


def is_withdrawn(name: str) -> bool:
    """Whether an earlier version of a plugin registered this name, and the present one does not.

    Its entry stays, since settings and results still name it.
    """
    return not _is_current.get(name, True)


def reload_plugins() -> bool:
    """Take up the edits that have been saved since the last load. True if there were any."""
    with _lock:
        return load_plugins([plugin.read_again() for plugin in _loaded])


def loaded_plugins() -> tuple[UserCode, ...]:
    return tuple(_loaded)


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """A plugin can import the files beside it, as a script can. They are noted for a reload."""
    before, writes_none = set(sys.modules), sys.dont_write_bytecode
    sys.path.append(str(folder))
    sys.dont_write_bytecode = True  # a .pyc file would hide an edit within the same second
    importlib.invalidate_caches()
    try:
        yield
    finally:
        sys.path.remove(str(folder))
        sys.dont_write_bytecode = writes_none
        for name in set(sys.modules) - before:
            path = folder / f"{name}.py"
            if getattr(sys.modules[name], "__file__", None) == str(path):
                _imported[name] = path, _bytes_of(path)


def _bytes_of(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        return b""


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
        place = Path(error.filename or name).name
        raise RuleError(
            f"The plugin {place} has a syntax error in line {error.lineno}: {error.msg}."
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
