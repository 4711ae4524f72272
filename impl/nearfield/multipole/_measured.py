"""Calibration from the currents of two known sources, and identification (eqs. 8 to 13)."""

import numpy as np
from numpy.typing import ArrayLike

from .._domain import Complexes, Reals, common_shape, phasor, require, within


def measured_calibration(
    dipole_currents: ArrayLike,
    quadrupole_currents: ArrayLike,
    dipole: ArrayLike,
    quadrupole: ArrayLike,
) -> Complexes:
    """Z^(a) [2][4] of eq. 11, from the currents [4] that a known A_10 and a known A_20 drive.

    The currents need no symmetry, but must not be proportional to each other.
    """
    (u, v), gains = _directions(dipole_currents, quadrupole_currents, dipole, quadrupole)
    # Each row is the part of one column that is orthogonal to the other. Forming the normal
    # equations of eq. 11 would square the condition number.
    overlap = (v.conj() * u).sum(axis=-1, keepdims=True)
    rows = np.stack([u - overlap * v, v - overlap.conj() * u], axis=-2)
    sine = _length(rows)
    rule = "differ in direction from dipole_currents by at least 1e-8 rad"
    within("quadrupole_currents", rule, sine, 1e-8, np.inf)
    calibration: Complexes = rows.conj() * (gains / sine**2)
    return calibration


def symmetric_calibration(
    dipole_currents: ArrayLike,
    quadrupole_currents: ArrayLike,
    dipole: ArrayLike,
    quadrupole: ArrayLike,
) -> Complexes:
    """The matrix [2][4] of eqs. 12 and 13.

    It equals `measured_calibration` only if the dipole's currents are even about the equator and
    the quadrupole's are odd. Otherwise prefer that function.
    """
    (u, v), gains = _directions(dipole_currents, quadrupole_currents, dipole, quadrupole)
    mirrored = [0, 1, 1, 0]
    rows = np.stack([u[..., mirrored], v[..., mirrored] * np.array([1, 1, -1, -1])], axis=-2)
    calibration: Complexes = rows.conj() * gains
    return calibration


def identify(calibration: ArrayLike, currents: ArrayLike) -> Complexes:
    """The source's moments [K] from any `calibration` [K][N] and `currents` [N] (eqs. 6 and 10)."""
    calibration = phasor("calibration", calibration, (None, None))
    currents = phasor("currents", currents, calibration.shape[-1:])
    common_shape(calibration=calibration.shape[:-2], currents=currents.shape[:-1])
    return (calibration @ currents[..., None])[..., 0]


def _directions(
    dipole_currents: ArrayLike,
    quadrupole_currents: ArrayLike,
    dipole: ArrayLike,
    quadrupole: ArrayLike,
) -> tuple[list[Complexes], Complexes]:
    """Both sets of currents at length 1, and each source's moment over its length, as [2][1]."""
    sources = {
        "dipole": (phasor("dipole_currents", dipole_currents, (4,)), phasor("dipole", dipole)),
        "quadrupole": (
            phasor("quadrupole_currents", quadrupole_currents, (4,)),
            phasor("quadrupole", quadrupole),
        ),
    }
    shape = common_shape(
        **{f"{name}_currents": currents.shape[:-1] for name, (currents, _) in sources.items()},
        **{name: moment.shape for name, (_, moment) in sources.items()},
    )
    directions, gains = [], np.empty((*shape, 2, 1), dtype=complex)
    for row, (name, (currents, moment)) in enumerate(sources.items()):
        length = _length(currents)
        require(length > 0, f"{name}_currents", "not all be zero", length)
        require(moment != 0, name, "not be zero", moment)
        directions.append(np.broadcast_to(currents / length, (*shape, 4)))
        gains[..., row, :] = moment[..., None] / length
    return directions, gains


def _length(vectors: Complexes) -> Reals:
    """The 2-norm, with no square that could overflow."""
    length: Reals = np.hypot.reduce(np.abs(vectors), axis=-1, keepdims=True)
    return length
