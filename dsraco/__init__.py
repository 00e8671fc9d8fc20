"""Ant colony optimization for the capacitated vehicle routing problem and the TSP.

The names in `__all__` are the whole public interface (docs/interface.md). They load on
first use, so that `dsraco --help` does not wait for numba.
"""

from importlib import import_module
from typing import Any

__version__ = "1.0.0"

_MODULES = {
    "DsracoError": "errors",
    "InputError": "errors",
    "NoSolutionError": "errors",
    "Instance": "problem.instance",
    "Solution": "problem.solution",
    "read_instance": "problem.loading",
    "Params": "solver.params",
    "Result": "solver.steps",
    "Step": "solver.steps",
    "iterate": "solver.run",
    "solve": "solver.run",
    "register": "solver.own.registration",
    "Iteration": "solver.iteration",
    "diagnose": "diagnosis.diagnosing",
    "plot_routes": "charts.notebook",
    "plot_convergence": "charts.notebook",
    "plot_sr": "charts.notebook",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'dsraco' has no attribute {name!r}")
    return getattr(import_module(f"dsraco.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
