"""The wire seen from a far sphere, at a wavelength of 1 m."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import Limit

from ...free_space import ETA

DISTANCE = 1e4  # m, the sphere's radius
_POLAR_ANGLES = 10  # enough for the power of the wires in `ANTENNAS` to 1e-5

FAR_ZONE = Limit(
    1e-3,
    "At 1e4 wavelengths, these wires' fields are within 3e-4 of their far-field form. The reduced "
    "kernel conserves power to within (ka)^2/4, which is below 1e-5.",
)


def observer_at(theta: float) -> Arguments:
    """The arguments that observe E_z on the sphere, at the polar angle theta."""
    point = [DISTANCE * math.sin(theta), 0, DISTANCE * math.cos(theta)]
    return {"observer": point, "component": "z"}


def radiated_power(axial_field_at: Callable[[Arguments], Any]) -> Any:
    """The power in watts through the sphere, given E_z as a function of the observer.

    The power density is |E_theta|^2/(2 eta), with E_z = -E_theta sin(theta), and is the same at
    every azimuth. Gauss's rule integrates it over cos(theta). If E_z is an array with one entry
    for each load state, so is the power.
    """
    cosines, weights = np.polynomial.legendre.leggauss(_POLAR_ANGLES)
    e_theta_squared = []
    for cos_theta in cosines:
        e_z = axial_field_at(observer_at(math.acos(cos_theta)))
        e_theta_squared.append(abs(e_z) ** 2 / (1 - cos_theta**2))
    return math.pi * DISTANCE**2 / ETA * (weights @ e_theta_squared)
