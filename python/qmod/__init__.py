"""Finds every real solution of a nonlinear system, or its global optimum, and proves it.

>>> import qmod
>>> qmod.roots(lambda x: x**2 - 4, (-10, 10)).midpoints()
array([[-2.],
       [ 2.]])

`roots`, `minimize`, `maximize` and `curve_fit` take NumPy functions or SymPy expressions. `solve`
takes a model in the qmod language. Each returns a `Result`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from qmod._errors import Diagnostic, ModelError, ModelWarning
from qmod._native import VERSION as __version__
from qmod._progress import Progress
from qmod._pyomo import introduce_to_pyomo
from qmod._result import Box, Result, Stats
from qmod._search import Settings, solve

if TYPE_CHECKING:
    from qmod._problems import curve_fit, maximize, minimize, pi, roots
else:

    def __getattr__(name: str) -> object:
        """What needs NumPy is loaded on first use, so that the `qmod` command starts quickly."""
        if name not in __all__:
            raise AttributeError(f"module 'qmod' has no attribute {name!r}")
        return getattr(import_module("qmod._problems"), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Box",
    "Diagnostic",
    "ModelError",
    "ModelWarning",
    "Progress",
    "Result",
    "Settings",
    "Stats",
    "__version__",
    "curve_fit",
    "maximize",
    "minimize",
    "pi",
    "roots",
    "solve",
]

introduce_to_pyomo()
