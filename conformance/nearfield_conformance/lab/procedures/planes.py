"""What the scanner's procedures share: an even grid, and its map."""

from typing import Any

import numpy as np
from nearfield_reports.plots import Map, Plot
from numpy.typing import NDArray

from ..plans.measurement import Measurement

# Of a step. An encoder reads back this closely, and a larger error is a different grid.
SAME_PLACE = 0.01
_MAP_RANGE_DB = 50
_MAP_POINTS = 150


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
