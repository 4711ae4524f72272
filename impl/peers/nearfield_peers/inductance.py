"""The `inductance` package, whose formulas are for coils of filaments."""

import math

import numpy as np
from numpy.typing import NDArray

from ._package import greeting

PROFILE = "numerical"
_MU_0 = 4e-7 * math.pi  # as in the package


def handshake() -> dict[str, object]:
    return greeting("inductance")


def loop_inductance(loop_radius: float, wire_radius: float) -> float:
    """Of one turn whose current is all on the surface."""
    from inductance.self import L_hollow_round

    return float(L_hollow_round(float(loop_radius), float(wire_radius), 1))


def multipole_mutual_inductance(radius_1: float, radius_2: float, distance: float) -> float:
    from inductance.filaments import mutual_inductance_fil

    # A filament is its radius, its height and its turns.
    first, second = np.array([[radius_1, 0, 1], [radius_2, distance, 1]], dtype=float)
    return float(mutual_inductance_fil(first, second))


def multipole_loop_field(radius: float, point: NDArray[np.float64]) -> NDArray[np.float64]:
    from inductance.filaments import BrGreen, BzGreen

    x, y, z = map(float, point)
    rho = math.hypot(x, y)
    # The axis has no radial direction, so that component is not asked for there.
    outward = BrGreen(rho, z, float(radius), 0.0) / rho if rho else 0.0
    flux_density = np.array([outward * x, outward * y, BzGreen(rho, z, float(radius), 0.0)])
    # The package does not say which way its current runs. These two functions have it along -phi.
    return np.asarray(-flux_density / _MU_0)
