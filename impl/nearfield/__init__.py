"""Near-field measurement methods in numpy: SI units, exp(+jwt), peak phasors, free space.

The four families are `loop`, `multipole`, `scatterer` and `scan`. Their functions broadcast
over arrays and raise `DomainError` for input outside their domain.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from ._domain import DomainError

if TYPE_CHECKING:
    from . import loop, multipole, scan, scatterer

__all__ = ["DomainError", "loop", "multipole", "scan", "scatterer"]


def __getattr__(name: str) -> ModuleType:
    # Each family loads a different part of scipy, so it is imported on first use.
    if name in __all__:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
