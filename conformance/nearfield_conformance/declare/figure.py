"""Plots that the report redraws from a subject's answers."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from nearfield_reports.plots import Plot, Series

from .operation import Operation
from .requirement import Subject

Redraw = Callable[[Subject], Plot]


@dataclass(frozen=True)
class Figure:
    """A plot never changes a verdict. Where the subject declines a call, the answer is NaN."""

    operations: tuple[Operation, ...]
    redraw: Redraw


FIGURES: dict[str, Figure] = {}


def figure(*operations: Operation) -> Callable[[Redraw], Redraw]:
    """Declare a plot that calls these operations. It is drawn when the first one is selected."""

    def declare(redraw: Redraw) -> Redraw:
        name = f"{operations[0].family}.{redraw.__name__}"
        if name in FIGURES:
            raise ValueError(f"the figure {name} is declared twice")
        FIGURES[name] = Figure(operations, redraw)
        return redraw

    return declare


def curve(
    label: str,
    x: Iterable[float],
    y: Iterable[float],
    style: Literal["line", "dashed", "points"] = "line",
) -> Series:
    """A series at the precision that a plot needs, with gaps where `y` is not finite."""
    return Series(
        label,
        [float(f"{value:.6g}") for value in x],
        [float(f"{value:.6g}") if math.isfinite(value) else None for value in y],
        style,
    )
