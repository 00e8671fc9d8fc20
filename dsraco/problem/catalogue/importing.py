"""Fills the cache from a folder or zip of published instances, for computers with no network."""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from dsraco.errors import InputError
from dsraco.problem import catalogue
from dsraco.problem.catalogue.mirrors import LARGEST_FILE
from dsraco.problem.io.answers import Unclear
from dsraco.problem.io.reading import parse_instance
from dsraco.problem.io.text import check_bytes, read_bytes
from dsraco.words import one_line

_EXTENSION = re.compile(r"\.(vrp|a?tsp)(\.gz)?$", re.IGNORECASE)  # TSPLIB's own files are gzipped
_NO_MATCH = "Its numbers match no instance of Augerat's or TSPLIB's."


@dataclass(frozen=True)
class Imported:
    names: tuple[str, ...]  # the catalogue instances now in the cache
    skipped: tuple[str, ...]  # each other instance file, with the reason


def import_path(source: str | os.PathLike[str]) -> Imported:
    """Import from a folder and its subfolders, a zip archive or one file."""
    path = Path(source)
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir can raise)
        paths = (each for each in sorted(path.rglob("*")) if _is_instance(each.name))
        return _import((each.name, each) for each in paths if each.is_file())
    if _is_instance(path.name):
        return _import([(path.name, path)])
    return import_zip(read_bytes(path))


def import_zip(data: bytes) -> Imported:
    """Import from an archive's bytes. Its file names are never used as paths."""
    check_bytes(len(data))
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(sum(item.file_size for item in archive.infolist()), "Unpacked, the archive")
            files = []
            for item in archive.infolist():
                if _is_instance(item.filename):
                    with archive.open(item) as file:
                        files.append((item.filename, file.read(LARGEST_FILE + 1)))
    except InputError:
        raise
    except Exception:  # zipfile and each compression method have their own errors
        raise InputError("This is not a zip archive, or it is damaged or locked.") from None
    return _import(files)


def _is_instance(name: str) -> bool:
    # macOS adds a "._" file of attributes beside each real one.
    return bool(_EXTENSION.search(name)) and not name.rpartition("/")[2].startswith("._")


def _unpacked(data: bytes) -> bytes:
    try:
        with gzip.open(io.BytesIO(data)) as file:
            return file.read(LARGEST_FILE + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("It is not a gzip file, or it is damaged.") from None


def _import(files: Iterable[tuple[str, bytes | Path]]) -> Imported:
    names, skipped = [], []
    for filename, content in files:
        try:
            data = read_bytes(content) if isinstance(content, Path) else content
            data = _unpacked(data) if filename.lower().endswith(".gz") else data
            if len(data) > LARGEST_FILE:
                raise InputError("It is too large to be a named instance.")
            instance = parse_instance(data, "")
            entry = catalogue.identify(instance)
            if entry is None or entry.collection == "ours":
                raise InputError(_NO_MATCH)
        except Unclear:  # a named instance needs no answers
            skipped.append(f"{one_line(filename)}: {_NO_MATCH}")
        except InputError as error:
            skipped.append(f"{one_line(filename)}: {error}")
        else:
            catalogue.store(instance)
            names.append(entry.name)
    if not names:
        reason = f"For example, {skipped[0]}" if skipped else "It has no .vrp, .tsp or .atsp file."
        raise InputError(f"No instance of Augerat's or TSPLIB's was found. {reason}")
    return Imported(tuple(dict.fromkeys(names)), tuple(skipped))
