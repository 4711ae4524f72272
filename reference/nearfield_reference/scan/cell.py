"""E from the curl of H on one cell, and the Poynting vector."""

from collections.abc import Callable
from typing import Any

from mpmath import conj, j, mpc, mpf, pi

from ..constants import epsilon_0
from ..domain import as_phasors
from ..precision import guarded
from ..vectors import Vector, cross, curl
from .arguments import as_frequency, as_spacing


@guarded(25)
def cell_field(frequency: Any, spacing: Any, h_plus: Any, h_minus: Any) -> Vector:
    """E in V/m at a cell's centre (Hirayama, eq. 2; eqs. 3 to 5 with their sign corrected)."""
    frequency, spacing = as_frequency(frequency), as_spacing(spacing)
    h_plus, h_minus = as_phasors("h_plus", h_plus, 3, 3), as_phasors("h_minus", h_minus, 3, 3)
    return ampere(frequency, lambda c, axis: (h_plus[axis][c] - h_minus[axis][c]) / spacing[axis])


@guarded(25)
def poynting(e: Any, h: Any) -> Vector:
    """The complex Poynting vector in W/m^2 (Hirayama, eq. 6)."""
    e, h = as_phasors("e", e, 3), as_phasors("h", h, 3)
    return cross(e, [conj(component) / 2 for component in h])


def ampere(frequency: mpf, slope: Callable[[int, int], mpc]) -> Vector:
    """E = curl H/(j w eps0), where `slope(component, axis)` is a partial derivative of H."""
    admittivity = j * 2 * pi * frequency * epsilon_0()
    return [component / admittivity for component in curl(slope)]
