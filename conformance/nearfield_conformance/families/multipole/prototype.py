"""The paper's prototype and the closed forms that the requirements measure it against."""

from typing import Any

import numpy as np

from ..free_space import MU_0

SPHERE_RADIUS = 0.225
SOURCE_RADIUS = 0.05
SOURCE_MOMENT = np.pi * SOURCE_RADIUS**2
# The paper gives neither the wire's size nor its metal.
WIRE_RADIUS = 1e-3
COPPER = 5.8e7

# cos(theta) of loops 1 to 4, and of the standard loop.
COSINES = np.array([(3 / 7) ** 0.5, 5**-0.5, -(5**-0.5), -((3 / 7) ** 0.5), 0])

# What eq. 1 reads as A_10 and A_20 on a sphere of radius 1, for each order with A_n0 = 1.
# From P_n'(x) / (n P_1'(x)) at x^2 = 1/5 and 2 P_n'(x) / (n P_2'(x)) at x^2 = 3/7.
RESPONSES = {
    1: (1, 0),
    2: (0, 1),
    3: (0, 0),
    4: (0, 0),
    5: (-9 / 25, 0),
    6: (0, -11 / 21),
    7: (44 / 125, 0),
}


def loops(sphere_radius: float = SPHERE_RADIUS, count: int = 4) -> tuple[Any, Any]:
    """Radii and heights of loops 1 to 4, and with a count of 5 of the standard loop too."""
    return sphere_radius * np.sqrt(1 - COSINES[:count] ** 2), sphere_radius * COSINES[:count]


def ideal_flux(order: int, radii: Any, heights: Any) -> Any:
    """Through coaxial loops, for A_n0 = 1: mu0 (1 - x^2) P_n'(x) / (2 n r^n)."""
    r = np.hypot(radii, heights)
    slope = np.polynomial.Legendre.basis(order).deriv()(heights / r)
    return MU_0 * (radii / r) ** 2 * slope / (2 * order * r**order)


def self_inductance(radius: Any, wire_radius: float) -> Any:
    """For a current on the wire's surface."""
    return MU_0 * radius * (np.log(8 * radius / wire_radius) - 2)
