"""Where a scan takes its samples, as the arguments of the operations that read them."""

from typing import Any

import numpy as np

from ...declare import Arguments, Draw, shortened
from .exact import PAPER_SCAN_HEIGHT, Array, Field

IDEAL_PROBES = np.eye(3, 6)
# Unequal, so that swapped axes show.
CELL_SHAPE = np.array([1.0, 0.7, 1.3])


def lattice(centre: Any, spacing: Any, counts: Any) -> Array:
    """Positions [X][Y][Z][3] of a grid about a centre."""
    steps = np.moveaxis(np.indices(counts), 0, -1) - (np.array(counts) - 1) / 2
    return np.asarray(centre + steps * spacing)


def on_cell(field: Field, centre: Array, spacing: Array) -> Arguments:
    """H at the middles of the faces of the cell around each centre [...][3]."""
    centre, half = centre[..., None, :], np.diag(spacing) / 2
    return {"spacing": spacing, "h_plus": field.h(centre + half), "h_minus": field.h(centre - half)}


def on_grid(field: Field, centre: Any, spacing: Array, counts: Any, order: int) -> Arguments:
    """A scan with all components together, whose result lies on `lattice(centre, ..., counts)`."""
    h = field.h(lattice(centre, spacing, np.add(counts, order)))
    return {"spacing": spacing, "h": h, "order": order}


def on_yee(field: Field, centre: Any, spacing: Array, counts: Any, order: int) -> Arguments:
    """The same for a staggered scan."""
    nodes = np.add(counts, order - 1)
    edges = {
        name: field.h(lattice(centre, spacing, nodes - (np.arange(3) == axis)))[..., axis]
        for axis, name in enumerate(("h_x", "h_y", "h_z"))
    }
    return {"spacing": spacing, **edges, "order": order}


def across_the_line(half_width: float, count: int) -> Array:
    """The paper's measurement line: along x, in the middle layer."""
    x = np.linspace(-half_width, half_width, count)
    return np.stack([x, 0 * x, 0 * x + PAPER_SCAN_HEIGHT], axis=-1)


def direction(draw: Draw) -> Array:
    """A real unit vector."""
    z, azimuth = draw.uniform(-1, 1), draw.uniform(-np.pi, np.pi)
    ring = np.sqrt(1 - z * z)
    return np.array([ring * np.cos(azimuth), ring * np.sin(azimuth), z])


def short(values: Any) -> Array:
    """Six digits, which read well."""
    return shortened(values, 6)
