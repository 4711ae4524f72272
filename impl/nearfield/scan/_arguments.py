"""Arguments that several scan operations share, each with its domain."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._constants import LIGHT_SPEED
from .._domain import Complexes, DomainError, Reals, Shape, choice, phasor, real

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


def read_samples(parameter: str, value: ArrayLike, shape: Shape) -> Complexes:
    """Like `phasor`, but leaves a large array to be checked by `require_finite`, strip by strip.

    That saves fetching a scan from memory twice.
    """
    if isinstance(value, np.ndarray) and value.dtype == np.complex128 and value.ndim >= len(shape):
        last = zip(shape, value.shape[-len(shape) :], strict=True)
        if all(wanted in (None, length) for wanted, length in last):
            return np.asarray(value)
    return phasor(parameter, value, shape)


def require_finite(parameter: str, strip: Complexes) -> None:
    """Refuse samples that are not finite."""
    # The sum of squares is the fastest test. If it merely overflowed, `phasor` lets it pass.
    if not math.isfinite(np.vdot(strip, strip).real):
        phasor(parameter, strip)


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
