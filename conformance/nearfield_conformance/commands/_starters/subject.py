"""A starter subject for nearfield-conformance. Replace the formulas with calls to your code.

    nearfield check --impl subject.py

The operation `loop.inductance` is the function `loop_inductance`, and so on for the others, which
`nearfield list --operations` shows. Arguments come by keyword, in SI units, and arrays as numpy
arrays. Raise ValueError for input outside the domain.
"""

import math

import numpy as np
from numpy.typing import NDArray

__version__ = "0.1"

MU_0 = 4e-7 * math.pi


def loop_inductance(loop_radius: float, wire_radius: float) -> float:
    """Real scalars in, a real scalar out (H)."""
    if not 0 < wire_radius < loop_radius:
        raise ValueError("wire_radius must be positive and below loop_radius")
    return MU_0 * loop_radius * (math.log(8 * loop_radius / wire_radius) - 2)


def scan_poynting(e: NDArray[np.complex128], h: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """Complex arrays in, a complex array out (W/m^2), for peak phasors and exp(+jwt)."""
    return np.cross(e, h.conj()) / 2
