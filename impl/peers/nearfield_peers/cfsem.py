"""cfsem, quasi-steady electromagnetics for fusion magnets."""

import math

import numpy as np
from numpy.typing import NDArray

from ._package import greeting

PROFILE = "numerical"
_MU_0 = 4e-7 * math.pi  # within 1e-9 of every published value


def handshake() -> dict[str, object]:
    return greeting("cfsem")


def multipole_mutual_inductance(radius_1: float, radius_2: float, distance: float) -> float:
    from cfsem import mutual_inductance_of_circular_filaments

    # A filament is its radius, its height and its turns.
    first, second = np.array([[radius_1, 0, 1], [radius_2, distance, 1]], dtype=float)
    return float(mutual_inductance_of_circular_filaments(first, second, par=False))


def multipole_loop_field(radius: float, point: NDArray[np.float64]) -> NDArray[np.float64]:
    from cfsem import flux_density_circular_filament_cartesian

    # Each vector goes in as three arrays, with one entry for each filament or observer.
    centre, normal, observer = map(tuple, np.array([[0.0, 0, 0], [0, 0, 1], point])[..., None])
    flux_density = flux_density_circular_filament_cartesian(
        np.ones(1), np.array([radius], dtype=float), centre, normal, observer, par=False
    )
    return np.ravel(flux_density) / _MU_0
