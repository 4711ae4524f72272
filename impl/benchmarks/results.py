"""What a row of the benchmark is, and what it yields."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass


class BenchmarkError(Exception):
    """A measurement could not be made, so it has no figure."""


@dataclass(frozen=True)
class Comparison:
    """A peer's time and error, and how the project fares against it."""

    peer: str
    seconds: float | None
    outcome: str
    met: bool
    error: float | None = None


@dataclass(frozen=True)
class Result:
    """One piece of work at one size. `memory` is a peak in bytes, and `error` is relative."""

    work: str
    seconds: float
    memory: int | None
    error: float | None = None
    target: str = ""
    beside: Sequence[Comparison] = ()
    note: str = ""


@dataclass(frozen=True)
class Row:
    """`measure(scale)` does the work at that multiple of its usual size.

    `needs` names the peers, each a package or a program. A row that `grows` is also measured at
    ten times its size.
    """

    name: str
    measure: Callable[[float], Result]
    needs: tuple[str, ...] = ()
    grows: bool = True


def figure(value: float) -> str:
    """Two digits at least, and no exponent."""
    return f"{value:,.0f}" if abs(value) >= 9.95 else f"{value:#.2g}"


def scientific(value: float) -> str:
    """As in 1.8e-3."""
    return f"{value:.1e}".replace("e-0", "e-")


def duration(seconds: float) -> str:
    """In the unit that suits it."""
    if abs(seconds) >= 1:
        return f"{figure(seconds)} s"
    return f"{figure(seconds * 1e3)} ms" if abs(seconds) >= 1e-4 else f"{figure(seconds * 1e6)} us"


def megabytes(size: int) -> str:
    """Of a million bytes each."""
    return f"{figure(size / 1e6)} MB"
