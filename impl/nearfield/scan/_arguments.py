"""Arguments that several scan operations share, each with its domain."""

import numpy as np
from numpy.typing import ArrayLike

from .._constants import LIGHT_SPEED
from .._domain import DomainError, Reals, choice, real

# (a x b)[i] = a[j] b[k] - a[k] b[j] for each of these (i, j, k).
CYCLIC = ((0, 1, 2), (1, 2, 0), (2, 0, 1))


def read_wavenumber(frequency: ArrayLike) -> Reals:
    """k in rad/m."""
    return real("frequency", frequency, 9e3, 100e9, "Hz") * (2 * np.pi / LIGHT_SPEED)


def read_spacing(spacing: ArrayLike, axes: int = 3) -> Reals:
    """Distances between samples along each axis, in metres."""
    return real("spacing", spacing, 1e-6, 1.0, "m", (axes,))


def read_points(points: ArrayLike) -> Reals:
    """Positions [N][3] in metres."""
    values = real("points", points, -1e3, 1e3, "m", (None, 3))
    require_samples("points", values.shape[-2:-1], 1)
    return values


def is_electric(field: str) -> bool:
    """Whether E is wanted, rather than H."""
    return choice("field", field, "electric", "magnetic") == "electric"


def require_samples(parameter: str, counts: tuple[int, ...], least: int) -> None:
    """Refuse a list or grid with fewer than `least` points along an axis."""
    if min(counts) < least:
        rule = f"have {least} or more points along each axis"
        raise DomainError(parameter, rule, " x ".join(map(str, counts)))


def require_shape(parameter: str, shape: tuple[int, ...], wanted: tuple[int, ...]) -> None:
    """Refuse an array whose last axes do not fit those of another argument."""
    if shape[-len(wanted) :] != wanted:
        rule = f"end in the shape {wanted}, to fit the other arguments"
        raise DomainError(parameter, rule, f"shape {shape}")
