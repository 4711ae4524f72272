"""What the scanner's procedures share: an even grid, its map, and a check of a diagnosis."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from nearfield_reports.plots import Map, Plot
from numpy.typing import NDArray

from ..plans.measurement import Measurement
from .suspects import Suspect

# Of a step. An encoder reads back this closely, and a larger error is a different grid.
SAME_PLACE = 0.01
_MAP_RANGE_DB = 50
_MAP_POINTS = 150
# The true fault leaves about as much as a fit of all faults at once: noise, and the bench's flaws.
# A pattern may be one of those flaws if it is below these shares of the misfit and of the signal.
_BEYOND_THE_FLOOR = 1.5
_SLIGHT = 0.2
_FLAWS = 0.05
# Faults that can look alike are named together unless one leaves this many times less, which is
# just over the lead that `likely_cause` asks for.
_ALIKE = 2.1


def even_step(
    measurement: Measurement, key: str, axis: str, lines: NDArray[Any], fewest: int
) -> float:
    """The distance in metres between these grid lines, which must be evenly spaced."""
    if lines.size < fewest:
        reason = f"has {lines.size} position{'s' * (lines.size > 1)} along {axis}"
        measurement.refuse(key, f"{reason}. Scan at least {fewest}")
    step = float(lines[-1] - lines[0]) / (lines.size - 1)
    if np.abs(lines - lines[0] - step * np.arange(lines.size)).max() > SAME_PLACE * step:
        measurement.refuse(key, f"has uneven steps along {axis}. Scan with one step on each axis")
    return step


def level(values: NDArray[Any]) -> NDArray[Any]:
    """Decibels for a map, raised where a null would take up the colour scale."""
    sizes = np.abs(values)
    return np.asarray(20 * np.log10(sizes.clip(sizes.max() * 10 ** (-_MAP_RANGE_DB / 20) + 1e-30)))


def map_plot(
    title: str, label: str, x: NDArray[Any], y: NDArray[Any], values: NDArray[Any]
) -> Plot:
    """A map of `values` [y][x]. A fine scan is thinned to what a page can show."""
    columns, rows = (slice(None, None, 1 + axis.size // _MAP_POINTS) for axis in (x, y))
    shown = Map(
        label, (x[columns] * 1e3).tolist(), (y[rows] * 1e3).tolist(), values[rows, columns].tolist()
    )
    return Plot(title, "x in mm", "y in mm", map=shown)


def best_or_alike(suspects: Sequence[Suspect]) -> Suspect:
    """One suspect for faults that may truly give the same readings. It names all that do."""
    least = min(suspect.misfit for suspect in suspects)
    alike = [suspect.text for suspect in suspects if suspect.misfit <= _ALIKE * least]
    remark = ". The readings cannot tell them apart" if len(alike) > 1 else ""
    return Suspect("; or to ".join(alike) + remark, least)


def complete_suspects(
    misfit: float, suspects: Sequence[Suspect], left_by_all: float, signal: float
) -> list[Suspect]:
    """The suspects, or none if even the best leaves a pattern that a further fault would explain.

    `left_by_all` is what a fit of many faults at once leaves of `misfit`, unnamed ones included.
    `signal` is the size of the readings, in the same measure.
    """
    best = min(suspect.misfit for suspect in suspects)
    slight = min(_SLIGHT * misfit, _FLAWS * signal)
    is_complete = best <= max(_BEYOND_THE_FLOOR * left_by_all, slight)
    return list(suspects) if is_complete else []
