"""A run as one HTML file that plays offline, with the same player as the app."""

import base64
import html
import json
import posixpath
import re
from collections.abc import Sequence
from string import Template
from typing import Any

from dsraco.charts.ants import ants_of, opening_iterations
from dsraco.charts.details import Detail
from dsraco.charts.frames import EncodedFrames
from dsraco.charts.scene import scene_of
from dsraco.charts.style import script_json
from dsraco.experiments.plan import Setting
from dsraco.paths import ASSETS, plotly_script
from dsraco.solver.replay.history import History
from dsraco.solver.runtime.clock import Clock

ANT_ITERATIONS = 5
FOLLOWED_CUSTOMERS = 100  # on more, every ant's candidates would make the file too large


def animation_html(settings: Sequence[Setting], histories: Sequence[History]) -> bytes:
    instance = histories[0].instance
    data: dict[str, Any] = {"key": "file", "standalone": True, "runs": list(range(len(histories)))}
    data["frames"] = [
        {
            "status": {
                "id": k,
                "state": "done",
                "progress": each.last.progress if each.last else 0,
            },
            "frames": json.loads(EncodedFrames(each).since()),
        }
        for k, each in enumerate(histories)
    ]
    data["scene"] = scene_of(instance, settings)
    data["ants"] = [
        ants
        for k, history in enumerate(histories)
        for ants in _ants(k, history, opening_iterations(instance, settings))
    ]
    page = Template((ASSETS / "animation.html").read_text(encoding="utf-8")).substitute(
        title=html.escape(instance.name),
        style=(ASSETS / "css" / "views.css").read_text(encoding="utf-8"),
        plotly=plotly_script().read_text(encoding="utf-8"),
        modules=script_json({"imports": inlined_modules()}),
        data=script_json(data),
    )
    return page.encode("utf-8", errors="replace")


def _ants(run: int, history: History, opening: Sequence[int]) -> list[Detail]:
    """The ants of the opening, of the first few iterations, and of a few more along the run."""
    if not (opening and history.last):
        return []
    last, few = history.last.iteration, range(1, ANT_ITERATIONS + 1)
    spread = [history.step_at(last * k // ANT_ITERATIONS).iteration for k in few]
    followed = None if history.instance.n <= FOLLOWED_CUSTOMERS else ()
    return [
        {"run": run, "iteration": iteration}
        | ants_of(history, iteration, Clock(), followed if iteration in opening else ())
        for iteration in sorted({*opening, *few, *spread})
        if iteration <= last
    ]


def inlined_modules() -> dict[str, str]:
    """Each module as a data URL. Those cannot import by relative path, so they go by name."""
    folder = ASSETS / "js"
    names = [path.relative_to(folder).as_posix() for path in sorted(folder.rglob("*.js"))]
    return {f"dsraco/{name}": _data_url(name) for name in names}


def _data_url(name: str) -> str:
    def by_name(found: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), found[1]))
        return f'from "dsraco/{target}"'

    source = (ASSETS / "js" / name).read_text(encoding="utf-8")
    encoded = base64.b64encode(re.sub(r'from "(\.[^"]+)"', by_name, source).encode()).decode()
    return f"data:text/javascript;charset=utf-8;base64,{encoded}"
