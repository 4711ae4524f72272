"""The field exports of electromagnetic solvers. Each module knows one solver's format."""

from collections.abc import Callable
from typing import NamedTuple

from ..scans import Assembled
from ..source import Source
from . import cst, feko, hfss, nec


class Solver(NamedTuple):
    """A solver's format."""

    name: str
    wrote: Callable[[str], bool]
    read: Callable[[Source, str], Assembled]
    as_table: Callable[[Source, str], str] = lambda _, text: text
    """The text as a plain table, for stated columns to stand in for the format's own."""


_SOLVERS = (
    Solver("Feko", feko.wrote, feko.read),
    Solver("CST", cst.wrote, cst.read, cst.as_table),
    Solver("HFSS", hfss.wrote, hfss.read, hfss.as_table),
    Solver("NEC", nec.wrote, nec.read),
)
_BARE_FEKO = Solver("Feko", feko.is_bare, feko.refuse_bare)


def solver_of(name: str, text: str) -> Solver | None:
    """The solver that wrote the file of this name, if any."""
    if name.lower().endswith((".efe", ".hfe")) and _BARE_FEKO.wrote(text):
        return _BARE_FEKO
    return next((solver for solver in _SOLVERS if solver.wrote(text)), None)
