"""Solve economic equilibrium models straight from an Excel workbook.

The names in `__all__` are the public interface. Everything else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from xlsolve.core.faults import InvalidInput, Message, NoSolution, NotConverged, SystemFault, XlsolveError
from xlsolve.core.version import __version__ as __version__

if TYPE_CHECKING:
    from xlsolve.api import Inputs, Result, read, run, solve

__all__ = [
    "Inputs",
    "InvalidInput",
    "Message",
    "NoSolution",
    "NotConverged",
    "Result",
    "SystemFault",
    "XlsolveError",
    "read",
    "run",
    "solve",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """These need pandas, which the command line never imports."""
        if name in __all__:
            return getattr(import_module("xlsolve.api"), name)
        raise AttributeError(f"module 'xlsolve' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
