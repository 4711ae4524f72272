"""Where the cases lie: the paper's line, and the samples that a scan takes of a field."""

from typing import Any

import numpy as np

from ...declare.cases import Case
from ...declare.draw import Draw
from ...declare.parameters import Arguments
from ..free_space import wavenumber
from . import closed_forms
from .closed_forms import Array, Field
from .domains import direction, short

# The line of Hirayama, section 3: 2.1 mm of wire at the height that makes it 50 ohm.
PAPER_LINE = {"frequency": 3e9, "wire_radius": 1.05e-3, "height": 1.437e-3}
PAPER_CELL = 3e-3
PAPER_SCAN_HEIGHT = 12.55e-3
PAPER_SPACING = np.full(3, PAPER_CELL)
PAPER_FIELD = closed_forms.tem_line(**PAPER_LINE)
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


def wave_case(draw: Draw) -> Arguments:
    """A travelling or evanescent wave, and cells from a thousandth to a third of a wavelength."""
    frequency = draw.log_uniform(1e9, 100e9)
    towards = direction(draw)
    decay = np.cross(towards, direction(draw)) * draw.choice((0, 1))
    return {
        "frequency": frequency,
        "spacing": short(
            draw.log_uniform(0.01, 1) / wavenumber(frequency) * draw.reals((3,), 0.5, 2)
        ),
        "heading": towards * np.sqrt(1 + decay @ decay) - 1j * decay,
        "polarisation": draw.phasors((3,)),
    }


def smooth_fields() -> list[Case]:
    """Exact fields at 3 GHz, each with a point at least 12 mm from its source."""
    dipole = closed_forms.hertzian_dipole(wavenumber(3e9), np.array([1, 2j, -1.5]))
    return [
        Case({"source": name, "centre": np.array(centre)}, known={"field": field})
        for name, field, centre in (
            ("a dipole, near", dipole, [0.008, -0.01, 0.006]),
            ("a dipole, far", dipole, [0.1, 0.2, -0.15]),
            ("the paper's line", PAPER_FIELD, [0.004, 0.01, 0.013]),
        )
    ]
