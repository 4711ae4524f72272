"""The ranges that the family's functions share, and the quasi-static limit."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from .._domain import DomainError, Reals, Shape, real

MAX_ORDER = 20
MAX_DISTANCE = 1e4  # m

# Sartori, section II: a sphere of up to 1.7 m at 30 MHz, which is kr = 1.07.
_QUASI_STATIC_LIMIT = 1.7 * 30e6


class QuasiStaticWarning(UserWarning):
    """The loops are too large for the quasi-static model at this frequency."""


def warn_beyond_quasi_static(frequency: Reals, sphere_radius: Reals) -> None:
    """Warn the caller of the public function that calls this."""
    worst = float(np.max(frequency * sphere_radius, initial=0.0))
    if worst > _QUASI_STATIC_LIMIT * (1 + 1e-12):
        message = (
            f"frequency times sphere radius is {worst / _QUASI_STATIC_LIMIT:.4g} times the "
            "quasi-static limit (1.7 m at 30 MHz), so the result does not describe real loops; "
            "lower the frequency or use a full-wave solver"
        )
        warnings.warn(message, QuasiStaticWarning, stacklevel=3)


def as_frequency(value: ArrayLike) -> Reals:
    return real("frequency", value, 1.0, 1e10, "Hz")


def as_radius(parameter: str, value: ArrayLike, shape: Shape = ()) -> Reals:
    return real(parameter, value, 1e-4, 10.0, "m", shape)


def as_position(parameter: str, value: ArrayLike, shape: Shape = ()) -> Reals:
    return real(parameter, value, -MAX_DISTANCE, MAX_DISTANCE, "m", shape)


def as_loop_set(radii: ArrayLike, heights: ArrayLike, most: int) -> tuple[Reals, Reals]:
    """The radii and heights of 1 to `most` coaxial loops."""
    radii = as_radius("radii", radii, (None,))
    count = radii.shape[-1]
    if not 1 <= count <= most:
        raise DomainError("radii", f"hold 1 to {most} loops", count)
    return radii, as_position("heights", heights, (count,))
