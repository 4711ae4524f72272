"""Near-field measurement methods in numpy: SI units, exp(+jwt), peak phasors, free space.

The four families are `loop`, `multipole`, `scatterer` and `scan`. Their functions broadcast
over arrays and raise `DomainError` for input outside their domain. `instruments` reads the files
that instruments save.
"""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from ._domain import DomainError

if TYPE_CHECKING:
    from . import instruments, loop, multipole, scan, scatterer

    __version__: str

__all__ = ["DomainError", "__version__", "instruments", "loop", "multipole", "scan", "scatterer"]


def __getattr__(name: str) -> ModuleType | str:
    if name == "__version__":
        # The number stands in the suite's package, which the library does not import.
        from importlib.metadata import version

        return version("nearfield-conformance")
    # Each family loads a different part of scipy, so it is imported on first use.
    if name in __all__:
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
