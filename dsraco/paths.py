"""Where the project's own files and the user's cache are."""

import os
from importlib.resources import files
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the app inside the package; a checkout has it one level up.
ROOT = PACKAGE / "_app" if (PACKAGE / "_app").is_dir() else PACKAGE.parent
ASSETS = ROOT / "assets"
INSTANCES = ROOT / "instances"


def cache_folder() -> Path:
    """The folder for downloaded instances and compiled kernels. It may not exist yet."""
    chosen = os.environ.get("DSRACO_CACHE")
    return Path(chosen) if chosen else user_cache_path("dsraco", appauthor=False)


def plotly_script() -> Path:
    """The plotly.min.js that the plotly package ships."""
    return Path(str(files("plotly") / "package_data" / "plotly.min.js"))
