"""The closed forms that the requirements compare with."""

from typing import Any

import numpy as np

from ..free_space import MU_0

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


def ideal_flux(order: int, radii: Any, heights: Any) -> Any:
    """Through coaxial loops, for A_n0 = 1: mu0 (1 - x^2) P_n'(x) / (2 n r^n)."""
    r = np.hypot(radii, heights)
    slope = np.polynomial.Legendre.basis(order).deriv()(heights / r)
    return MU_0 * (radii / r) ** 2 * slope / (2 * order * r**order)


def self_inductance(radius: Any, wire_radius: float) -> Any:
    """For a current on the wire's surface."""
    return MU_0 * radius * (np.log(8 * radius / wire_radius) - 2)
