"""Simulated scans. The paper gives no figures for its probes, so those here are assumed."""

from typing import NamedTuple

import numpy as np

from ...declare import Arguments, Draw, Subject
from ..free_space import ETA
from . import exact
from .exact import Array
from .operations import PROBE_CALIBRATION, PROBE_CORRECTION
from .sampling import across_the_line, lattice

ASSUMED = (
    "simulated probes with gains within 0.5 dB and 3 degrees, cross-axis response and pickup of E "
    "at -20 dB in random phase, and positions within 0.1 mm"
)
# The RMS noise of a reading, over the largest reading of its scan: -70 dB.
_NOISE = 10**-3.5


def probe_head(number: int) -> Arguments:
    """The response and offsets of one set of the assumed probes."""
    draw = Draw.seeded(f"probe head {number}")
    response = 0.1 * np.exp(1j * np.pi * draw.reals((3, 6)))
    gains = 10 ** (0.5 * draw.reals((3,)) / 20) * np.exp(1j * np.radians(3 * draw.reals((3,))))
    np.fill_diagonal(response, gains)
    return {"response": response, "offsets": 1e-4 * draw.reals((3, 3))}


def as_read(field: exact.Field, response: Array, offsets: Array) -> exact.Field:
    """The field with its H replaced by what the probes read."""

    def readings(points: Array) -> Array:
        at = points[..., None, :] + offsets
        return np.asarray((response * np.concatenate([field.h(at), field.e(at) / ETA], -1)).sum(-1))

    return exact.Field(field.e, readings)


def estimate(spacing: Array, h_plus: Array, h_minus: Array) -> Array:
    """S from readings [...][3][3] on a cell's faces, at 3 GHz."""
    slopes = (h_plus - h_minus) / spacing[:, None]
    curl = (slopes - slopes.swapaxes(-1, -2))[..., [1, 2, 0], [2, 0, 1]]
    h = ((h_plus + h_minus) * (1 - np.eye(3))).sum(axis=-2) / 4
    return exact.poynting(ETA * curl / (1j * exact.wavenumber(3e9)), h)


def line_scans(response: Array, turns: tuple[int, ...], count: int) -> Arguments:
    """E, H and noiseless readings across the paper's line, after each number of quarter turns."""
    line, points = exact.tem_line(**exact.PAPER_LINE), across_the_line(0.015, count)
    quarter = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
    e, h = (
        np.concatenate([field(points) @ np.linalg.matrix_power(quarter, turn) for turn in turns])
        for field in line
    )
    return {"e": e, "h": h, "readings": np.hstack([h, e / ETA]) @ response.T}


class Trial(NamedTuple):
    """S [X][Y][3] over a dipole: exact, and estimated with perfect, raw and corrected probes."""

    points: Array
    exact: Array
    perfect: Array
    raw: Array
    corrected: Array


def calibration_trial(subject: Subject, head: int, counts: tuple[int, int] = (7, 5)) -> Trial:
    """Calibrate probes that are in place on three noisy scans of the line, then scan a dipole.

    The dipole lies along x, 30 mm below the scan, so S is mainly along z.
    """
    draw, response = Draw.seeded(f"noise {head}"), probe_head(head)["response"]
    k, spacing = exact.wavenumber(3e9), np.array([4e-3, 5e-3, 3e-3])

    def noisy(readings: Array) -> Array:
        size = np.sqrt(1.5) * _NOISE * np.abs(readings).max()
        return np.asarray(readings + size * draw.phasors(readings.shape))

    def s_from(h: Array) -> Array:
        x, y, z = np.gradient(h, *spacing, axis=(0, 1, 2))
        curl = np.stack([y[..., 2] - z[..., 1], z[..., 0] - x[..., 2], x[..., 1] - y[..., 0]], -1)
        return exact.poynting(ETA * curl / (1j * k), h)[1:-1, 1:-1, 1]

    scans = line_scans(response, turns=(0, 2, 1), count=11)
    scans["readings"] = noisy(scans["readings"])
    found = subject(PROBE_CALIBRATION, **scans, regularisation=0.0)

    dipole = exact.hertzian_dipole(k, np.array([1e-3, 0, 0]))
    points = lattice([0, 0, 0.03], spacing, (*counts, 3))
    readings = noisy(as_read(dipole, response, np.zeros((3, 3))).h(points))
    corrected = readings * np.nan
    if np.isfinite(found).all():
        scan = {"frequency": 3e9, "spacing": spacing, "readings": readings}
        corrected = subject(PROBE_CORRECTION, **scan, response=found, steps=2)
    inner = points[1:-1, 1:-1, 1]
    return Trial(inner, dipole.s(inner), *map(s_from, (dipole.h(points), readings, corrected)))
