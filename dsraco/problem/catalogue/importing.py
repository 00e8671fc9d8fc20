"""Fills the cache from a folder or zip of Augerat files, for computers with no network."""

import io
import os
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from dsraco.errors import InputError
from dsraco.problem import catalogue
from dsraco.problem.catalogue.mirrors import LARGEST_FILE
from dsraco.problem.io.text import check_bytes, decode, read_bytes
from dsraco.problem.io.vrplib.reader import parse_vrp
from dsraco.words import one_line


@dataclass(frozen=True)
class Imported:
    names: tuple[str, ...]  # the catalogue instances now in the cache
    skipped: tuple[str, ...]  # each other .vrp file, with the reason


def import_path(source: str | os.PathLike[str]) -> Imported:
    """Import from a folder and its subfolders, a zip archive or one .vrp file."""
    path = Path(source)
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir can raise)
        paths = sorted(path.rglob("*"))
        return _import((each.name, each) for each in paths if _is_vrp(each.name) and each.is_file())
    if path.suffix.lower() == ".vrp":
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
                if _is_vrp(item.filename):
                    with archive.open(item) as file:
                        files.append((item.filename, file.read(LARGEST_FILE + 1)))
    except InputError:
        raise
    except Exception:  # zipfile and each compression method have their own errors
        raise InputError("This is not a zip archive, or it is damaged or locked.") from None
    return _import(files)


def _is_vrp(name: str) -> bool:
    # macOS adds a "._" file of attributes beside each real one.
    return name.lower().endswith(".vrp") and not name.rpartition("/")[2].startswith("._")


def _import(files: Iterable[tuple[str, bytes | Path]]) -> Imported:
    names, skipped = [], []
    for filename, content in files:
        try:
            data = read_bytes(content) if isinstance(content, Path) else content
            if len(data) > LARGEST_FILE:
                raise InputError("It is too large to be an Augerat instance.")
            instance = parse_vrp(decode(data)[0], filename)
            entry = catalogue.identify(instance)
            if entry is None or entry.family in ("ours", "TSPLIB"):
                raise InputError("Its numbers match no Augerat instance.")
        except InputError as error:
            skipped.append(f"{one_line(filename)}: {error}")
        else:
            catalogue.store(instance)
            names.append(entry.name)
    if not names:
        reason = f"For example, {skipped[0]}" if skipped else "There is no .vrp file in it."
        raise InputError(f"No Augerat instance was found. {reason}")
    return Imported(tuple(dict.fromkeys(names)), tuple(skipped))
