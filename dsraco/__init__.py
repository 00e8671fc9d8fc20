"""Dynamic Space Reduction ACO for the capacitated vehicle routing problem.

The names in `__all__` are the whole public interface (docs/interface.md). They load on
first use, so that `dsraco --help` does not wait for numba.
"""

from importlib import import_module
from typing import Any

__version__ = "1.0.0"

_HOMES = {
    "DsracoError": "errors",
    "InputError": "errors",
    "NoSolutionError": "errors",
    "Instance": "problem.instance",
    "Solution": "problem.solution",
    "read_instance": "problem.reading",
    "Params": "solver.params",
    "Result": "solver.steps",
    "Step": "solver.steps",
    "iterate": "solver.run",
    "solve": "solver.run",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'dsraco' has no attribute {name!r}")
    return getattr(import_module(f"dsraco.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
