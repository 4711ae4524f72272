"""Simulated scans, and the limits and checks that several topics share."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...declare.comparison import Comparison, close, norm
from ...declare.draw import Draw
from ...declare.operation import Operation
from ...declare.parameters import Arguments
from ...declare.requirement import Limit, Subject
from ..free_space import ETA, wavenumber
from . import closed_forms
from .cases import CELL_SHAPE, PAPER_FIELD, across_the_line, lattice, on_grid, on_yee
from .closed_forms import Array
from .operations import (
    CELL_FIELD,
    GRID_FIELD,
    GRID_POYNTING,
    PROBE_CALIBRATION,
    PROBE_CORRECTION,
    PROBE_READINGS,
    YEE_FIELD,
    YEE_POYNTING,
)

ORDER_OF_CONVERGENCE = Limit(
    0.1,
    "The next term of the error is smaller by the square of the cell over the distance to the "
    "source, which shifts the observed order by about 0.05. A slip costs a whole order.",
)
FIELDS = ("electric", "magnetic")
MAXWELL = Limit(
    1e-4,
    "Differences over a thousandth of the distance to the source are good to about 1e-5 of the "
    "field. A missing term of the field shows as 1e-2 or more.",
)
SAMPLERS: dict[Operation, Callable[..., Arguments]] = {
    GRID_FIELD: on_grid,
    GRID_POYNTING: on_grid,
    YEE_FIELD: on_yee,
    YEE_POYNTING: on_yee,
}
GIVES_E = (GRID_FIELD, YEE_FIELD)
ASSUMED = (
    "simulated probes with gains within 0.5 dB and 3 degrees, cross-axis response and pickup of E "
    "at -20 dB in random phase, and positions within 0.1 mm"
)
# The RMS noise of a reading, over the largest reading of its scan: -70 dB.
_NOISE = 10**-3.5


def term_size(frequency: float, spacing: Array, *samples: Array) -> float:
    """The size of the curl's terms before they cancel, as an electric field."""
    return ETA / wavenumber(frequency) * max(map(norm, samples)) / float(np.min(spacing))


def e_on_cells(subject: Subject, spacing: Array, h_plus: Array, h_minus: Array) -> Array:
    """The subject's E on each of a row of cells, at 3 GHz."""
    cell = partial(subject, CELL_FIELD, frequency=3e9, spacing=spacing)
    return np.array([cell(h_plus=p, h_minus=m) for p, m in zip(h_plus, h_minus, strict=True)])


def error_on_cell(
    operation: Operation,
    subject: Subject,
    field: closed_forms.Field,
    centre: Array,
    side: float,
    order: int,
) -> float:
    """The relative error at one point of an exact field at 3 GHz."""
    scan = SAMPLERS[operation](field, centre, side * CELL_SHAPE, (1, 1, 1), order)
    true = field.e(centre) if operation in GIVES_E else field.s(centre)
    return norm(subject(operation, frequency=3e9, **scan) - true) / norm(true)


def both_fields(subject: Subject, operation: Operation, **case: Any) -> list[Array]:
    """The subject's E and H."""
    return [subject(operation, **case | {"field": field}) for field in FIELDS]


def obeys_maxwell(
    subject: Subject, operation: Operation, centre: Array, step: float, **case: Any
) -> Iterator[Comparison]:
    """Compare each field with the curl of the other."""
    points = centre + np.concatenate([np.zeros((1, 3)), np.eye(3), -np.eye(3)]) * step / 2
    e, h = both_fields(subject, operation, points=points, **case)
    for field, other in ((ETA * h, e), (-e, ETA * h)):
        slopes = (field[1:4] - field[4:]) / (1j * wavenumber(case["frequency"]) * step)
        yield close(closed_forms.curl(slopes), other[0])


def probe_head(number: int) -> Arguments:
    """The response and offsets of one set of the assumed probes."""
    draw = Draw.seeded(f"probe head {number}")
    response = 0.1 * np.exp(1j * np.pi * draw.reals((3, 6)))
    gains = 10 ** (0.5 * draw.reals((3,)) / 20) * np.exp(1j * np.radians(3 * draw.reals((3,))))
    np.fill_diagonal(response, gains)
    return {"response": response, "offsets": 1e-4 * draw.reals((3, 3))}


def as_read(field: closed_forms.Field, response: Array, offsets: Array) -> closed_forms.Field:
    """The field with its H replaced by what the probes read."""

    def readings(points: Array) -> Array:
        at = points[..., None, :] + offsets
        return np.asarray((response * np.concatenate([field.h(at), field.e(at) / ETA], -1)).sum(-1))

    return closed_forms.Field(field.e, readings)


def readings_over_line(subject: Subject, head: Arguments, points: Array) -> Array:
    """The subject's noiseless readings of the paper's line."""
    at = points[:, None] + head["offsets"]
    fields = {"e": PAPER_FIELD.e(at), "h": PAPER_FIELD.h(at), "noise": 0 * points}
    return np.asarray(subject(PROBE_READINGS, response=head["response"], **fields))


def estimate(spacing: Array, h_plus: Array, h_minus: Array) -> Array:
    """S from readings [...][3][3] on a cell's faces, at 3 GHz."""
    curl = closed_forms.curl((h_plus - h_minus) / spacing[:, None])
    h = ((h_plus + h_minus) * (1 - np.eye(3))).sum(axis=-2) / 4
    return closed_forms.poynting(ETA * curl / (1j * wavenumber(3e9)), h)


def line_scans(response: Array, turns: tuple[int, ...], count: int) -> Arguments:
    """E, H and noiseless readings across the paper's line, after each number of quarter turns."""
    points = across_the_line(0.015, count)
    quarter = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
    e, h = (
        np.concatenate([field(points) @ np.linalg.matrix_power(quarter, turn) for turn in turns])
        for field in PAPER_FIELD
    )
    return {"e": e, "h": h, "readings": np.hstack([h, e / ETA]) @ response.T}


class Trial(NamedTuple):
    """S [X][Y][3] over a dipole: exact, and estimated with perfect, raw and corrected probes."""

    exact: Array
    perfect: Array
    raw: Array
    corrected: Array


def calibration_trial(subject: Subject, head: int) -> Trial:
    """Calibrate probes that are in place on three noisy scans of the line, then scan a dipole.

    The dipole lies along x, 30 mm below the scan, so S is mainly along z.
    """
    draw, response = Draw.seeded(f"noise {head}"), probe_head(head)["response"]
    k, spacing = wavenumber(3e9), np.array([4e-3, 5e-3, 3e-3])

    def noisy(readings: Array) -> Array:
        size = np.sqrt(1.5) * _NOISE * np.abs(readings).max()
        return np.asarray(readings + size * draw.phasors(readings.shape))

    def s_from(h: Array) -> Array:
        curl = closed_forms.curl(np.stack(list(np.gradient(h, *spacing, axis=(0, 1, 2))), -2))
        return closed_forms.poynting(ETA * curl / (1j * k), h)[1:-1, 1:-1, 1]

    scans = line_scans(response, turns=(0, 2, 1), count=11)
    scans["readings"] = noisy(scans["readings"])
    found = subject(PROBE_CALIBRATION, **scans, regularisation=0.0)

    dipole = closed_forms.hertzian_dipole(k, np.array([1e-3, 0, 0]))
    points = lattice([0, 0, 0.03], spacing, (7, 5, 3))
    readings = noisy(as_read(dipole, response, np.zeros((3, 3))).h(points))
    corrected = readings * np.nan
    if np.isfinite(found).all():
        scan = {"frequency": 3e9, "spacing": spacing, "readings": readings}
        corrected = subject(PROBE_CORRECTION, **scan, response=found, steps=2)
    inner = points[1:-1, 1:-1, 1]
    return Trial(dipole.s(inner), *map(s_from, (dipole.h(points), readings, corrected)))
