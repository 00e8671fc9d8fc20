"""Where the project's own files and the user's cache are, and how a file is written there."""

import os
import uuid
from importlib.resources import files
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the app inside the package; a checkout has it one level up.
ROOT = PACKAGE / "_app" if (PACKAGE / "_app").is_dir() else PACKAGE.parent
ASSETS = ROOT / "assets"
INSTANCES = ROOT / "instances"
STARTERS = ROOT / "examples" / "starters"


def cache_folder() -> Path:
    """The folder for downloaded instances and compiled kernels. It may not exist yet."""
    chosen = os.environ.get("DSRACO_CACHE")
    return Path(chosen) if chosen else user_cache_path("dsraco", appauthor=False)


def plotly_script() -> Path:
    """The plotly.min.js that the plotly package ships."""
    return Path(str(files("plotly") / "package_data" / "plotly.min.js"))


def write_whole(path: Path, data: bytes) -> None:
    """Neither a kill nor another process meets half a file. Raises OSError if it cannot write."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
