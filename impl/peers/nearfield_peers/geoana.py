"""geoana, the closed forms of electromagnetic geophysics."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._package import greeting

PROFILE = "numerical"
# S/m. geoana refuses zero, and this is 2e-24 of omega eps0 at 9 kHz.
_FREE_SPACE = 1e-30


def handshake() -> dict[str, object]:
    return greeting("geoana")


def multipole_loop_field(radius: float, point: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.ravel(_loop(radius).magnetic_field(np.array([point], dtype=float)))


def multipole_mutual_inductance(radius_1: float, radius_2: float, distance: float) -> float:
    """The first loop's vector potential is the same all round the second."""
    potential = _loop(radius_1).vector_potential(np.array([[radius_2, 0.0, distance]]))
    return float(2 * math.pi * radius_2 * np.ravel(potential)[1])


def scan_dipole_field(
    frequency: float,
    electric_moment: NDArray[np.complex128],
    magnetic_moment: NDArray[np.complex128],
    points: NDArray[np.float64],
    field: str,
) -> NDArray[np.complex128]:
    """geoana's moments are real, so a complex one is a sum of unit dipoles along the axes."""
    from geoana.em.fdem import ElectricDipoleWholeSpace, MagneticDipoleWholeSpace

    total = np.zeros(points.shape, dtype=complex)
    for kind, moment in (
        (ElectricDipoleWholeSpace, electric_moment),
        (MagneticDipoleWholeSpace, magnetic_moment),
    ):
        for axis, weight in zip("XYZ", moment, strict=True):
            unit = kind(frequency=frequency, sigma=_FREE_SPACE, orientation=axis, quasistatic=False)
            evaluate = unit.electric_field if field == "electric" else unit.magnetic_field
            total += weight * evaluate(points).reshape(points.shape)
    return total


def _loop(radius: float) -> Any:
    from geoana.em.static import CircularLoopWholeSpace

    return CircularLoopWholeSpace(radius=radius, current=1.0, orientation="Z")
