"""Compiled kernels on disk: one file each, named after all that its machine code depends on."""

import hashlib
import os
import re
import shutil
import sys
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np

from dsraco.paths import PACKAGE, cache_folder, write_whole

UNUSED_DAYS = 30  # a file that no run has loaded for this long is removed
MOST_BYTES = 50_000_000  # and so are the least recently used beyond this; one release has 3 MB
_IMPORT = re.compile(r"(?m)^(?:from|import) (dsraco[\w.]*)(?: import (\([^)]*|.*))?")
_CHECKSUM = 32  # bytes of SHA-256 at the start of a file


def folder() -> Path:
    return Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder()) / "kernels"


def key_of(function: Callable[..., Any], compiled_for: str) -> str:
    """`compiled_for` describes the argument types and the processor."""
    tools = [sys.version, numba.__version__, llvmlite.__version__, np.__version__]
    options = sorted(item for item in os.environ.items() if _is_compiler_option(item[0]))
    digest = hashlib.sha256(f"{tools} {options} {compiled_for}".encode())
    for source in sorted(sources_of(function.__module__)):
        digest.update(_source(source)[0])
    return f"{function.__name__}-{digest.hexdigest()[:24]}"


@cache
def sources_of(module: str) -> set[Path]:
    """The module's file, and the files of ours that it imports, directly or through others."""
    found, waiting = set(), [module]
    while waiting:
        path = PACKAGE.parent.joinpath(*waiting.pop().split(".")).with_suffix(".py")
        if path not in found and path.is_file():
            found.add(path)
            waiting += _source(path)[1]
    return found


def read(key: str) -> bytes | None:
    """None if the file is missing or damaged."""
    path = folder() / f"{key}.nbc"
    try:
        content = path.read_bytes()
    except OSError:
        return None
    with suppress(OSError):
        os.utime(path)
    checksum, data = content[:_CHECKSUM], content[_CHECKSUM:]
    return data if hashlib.sha256(data).digest() == checksum else None


def write(key: str, data: bytes) -> None:
    """Raises OSError if the folder is full or read-only."""
    _remove_old_files()
    write_whole(folder() / f"{key}.nbc", hashlib.sha256(data).digest() + data)


def is_writable() -> bool:
    """Whether there is room for a set of kernels."""
    key = f"probe-{uuid.uuid4().hex}"
    try:
        write(key, bytes(3_000_000))
        (folder() / f"{key}.nbc").unlink()
    except OSError:
        return False
    return True


def _is_compiler_option(name: str) -> bool:
    return name.startswith("NUMBA_") and name not in ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS")


@cache
def _source(path: Path) -> tuple[bytes, list[str]]:
    """A file's text, and the names in its top-level imports that may be modules of ours."""
    text, names = path.read_bytes(), []
    for module, imported in _IMPORT.findall(text.decode()):  # parsing would take 0.2 s in all
        names += [module, *(f"{module}.{name}" for name in re.findall(r"\w+", imported))]
    return text, names


def _remove_old_files() -> None:
    """Folders named by 16 hexadecimal digits are the caches of earlier releases."""
    with suppress(OSError):  # another process may be at the same work
        ours = [p for kind in ("*.nbc", "*.part", "[0-9a-f]" * 16) for p in folder().glob(kind)]
        kept, oldest = 0, time.time() - UNUSED_DAYS * 86_400
        for path in sorted(ours, key=lambda path: -path.stat().st_mtime):
            if path.is_dir():
                shutil.rmtree(path)
                continue
            kept += path.stat().st_size
            if kept > MOST_BYTES or path.stat().st_mtime < oldest:
                path.unlink()
