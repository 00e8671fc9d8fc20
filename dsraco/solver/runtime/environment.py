"""Numbers that are set in the environment. docs/hosting.md lists them."""

import os
from typing import Any

from dsraco.solver.parameters import Parameter


def number_setting(name: str, default: float, limits: tuple[float, float]) -> Any:
    text, number = os.environ.get(name, "").strip(), Parameter(limits=limits)
    return number.checked(name, number.from_text(text)) if text else default
