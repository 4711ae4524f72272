"""Calibration from the currents of two known sources, and identification (eqs. 8 to 13)."""

from typing import Any

from mpmath import conj, fdot, mpc, norm

from ..domain import as_complex, as_phasors, demand
from ..precision import guarded
from .arguments import Matrix, Vector


@guarded(30)
def measured_calibration(
    dipole_currents: Any, quadrupole_currents: Any, dipole: Any, quadrupole: Any
) -> Matrix:
    """Z^(a) = (Y^H Y)^-1 Y^H (eq. 11), with the columns of Y from eq. 9."""
    i1, a10 = _source("dipole", dipole_currents, dipole)
    i2, a20 = _source("quadrupole", quadrupole_currents, quadrupole)
    y1, y2 = [i / a10 for i in i1], [i / a20 for i in i2]
    g11, g12, g22 = norm(y1) ** 2, fdot(y2, y1, conjugate=True), norm(y2) ** 2
    determinant = g11 * g22 - abs(g12) ** 2
    independent = determinant >= 0.999999e-16 * g11 * g22
    demand(independent, "quadrupole_currents", "differ in direction from dipole_currents", i2)
    inverse = [[g22, -g12], [-conj(g12), g11]]
    return [
        [fdot(row, pair, conjugate=True) / determinant for pair in zip(y1, y2, strict=True)]
        for row in inverse
    ]


@guarded()
def symmetric_calibration(
    dipole_currents: Any, quadrupole_currents: Any, dipole: Any, quadrupole: Any
) -> Matrix:
    """The coefficients of the four currents in eqs. 12 and 13."""
    i1, a10 = _source("dipole", dipole_currents, dipole)
    i2, a20 = _source("quadrupole", quadrupole_currents, quadrupole)
    a, b = (a10 / norm(i1) ** 2 * conj(i) for i in i1[:2])
    c, d = (a20 / norm(i2) ** 2 * conj(i) for i in i2[:2])
    return [[a, b, b, a], [c, d, -d, -c]]


@guarded()
def identify(calibration: Any, currents: Any) -> Vector:
    """b_k0 = sum_i Z_ki I_i (eqs. 6 and 10)."""
    rows = as_phasors("calibration", calibration, None, None)
    currents = as_phasors("currents", currents, len(rows[0]))
    return [fdot(row, currents) for row in rows]


def _source(name: str, currents: Any, moment: Any) -> tuple[Vector, mpc]:
    currents = as_phasors(f"{name}_currents", currents, 4)
    moment = as_complex(name, moment)
    demand(any(currents), f"{name}_currents", "not all be zero", currents)
    demand(moment, name, "not be zero", moment)
    return currents, moment
