"""A run as one HTML file that plays offline, with the same player as the app."""

import base64
import html
import json
from collections.abc import Sequence
from string import Template
from typing import Any

from dsraco.charts.scene import frames_of, scene_of
from dsraco.experiments.plan import Setting
from dsraco.paths import ASSETS, plotly_script
from dsraco.solver.replay.history import History


def animation_html(settings: Sequence[Setting], histories: Sequence[History]) -> bytes:
    instance = histories[0].instance
    runs = [{"id": k, "state": "done"} | frames_of(each) for k, each in enumerate(histories)]
    data = {"key": "file", "standalone": True, "scene": scene_of(instance, settings), "runs": runs}
    page = Template((ASSETS / "animation.html").read_text(encoding="utf-8")).substitute(
        title=html.escape(instance.name),
        style=(ASSETS / "css" / "views.css").read_text(encoding="utf-8"),
        plotly=plotly_script().read_text(encoding="utf-8"),
        modules=_script_json({"imports": _inlined_modules()}),
        data=_script_json(data),
    )
    return page.encode("utf-8", errors="replace")


def _inlined_modules() -> dict[str, str]:
    """Each module as a data URL. Those cannot import by relative path, so they go by name."""
    modules = {}
    for path in sorted((ASSETS / "js").glob("*.js")):
        source = path.read_bytes().replace(b'from "./', b'from "dsraco/')
        encoded = base64.b64encode(source).decode()
        modules[f"dsraco/{path.name}"] = f"data:text/javascript;charset=utf-8;base64,{encoded}"
    return modules


def _script_json(value: Any) -> str:
    """JSON that no name in it can close the surrounding script element from."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")
