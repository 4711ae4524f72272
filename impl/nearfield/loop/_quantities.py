"""What the two field vectors at one point say about the field there."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _domain
from .._constants import EPSILON_0, MU_0
from .._domain import Complexes, Reals


def polarisation_ellipse(field: ArrayLike) -> Reals:
    """The semi-major and semi-minor axes, [2][3], of the ellipse that `field` [3] traces.

    The major axis is the field at its peak with wt in [-pi/2, pi/2), and the minor axis the field
    a quarter period later. So the field turns right-handed about their cross product.
    """
    phasor = _domain.phasor("field", field, (3,))
    scaled = _scaled(phasor)
    # Adding zero turns an imaginary part of -0.0 into +0.0, which keeps the angle off -pi.
    square = (scaled * scaled).sum(axis=-1, keepdims=True) + 0j
    at_peak = phasor * np.exp(-0.5j * np.angle(square))
    return np.stack([at_peak.real, -at_peak.imag], axis=-2)


def wave_impedance(e: ArrayLike, h: ArrayLike, direction: ArrayLike) -> Complexes:
    """The complex wave impedance in ohms looking along `direction` [3], of any length.

    It is (E x conj(H)).n / |n x H|^2: the Z that best fits n x E = Z H across n.
    """
    axis = _domain.real("direction", direction, shape=(3,))
    electric, magnetic = _field_pair(e, h, direction=axis.shape[:-1])
    length = np.hypot.reduce(axis, axis=-1, keepdims=True)
    _domain.require(length > 0, "direction", "have a length", length)
    normal = axis / length
    across = _cross(normal, magnetic)
    size = np.hypot.reduce(np.abs(across), axis=-1)
    rounding = 1e-14 * np.abs(magnetic).max(axis=-1)
    _domain.require(size > rounding, "h", "have a part across direction", size)
    return np.asarray(-(electric * (across / size[..., None]).conj()).sum(axis=-1) / size)[()]


def energy_densities(e: ArrayLike, h: ArrayLike) -> Reals:
    """The mean electric and magnetic energy densities, [2] in J/m^3, of peak phasors [3]."""
    electric, magnetic = np.broadcast_arrays(*_field_pair(e, h))
    squares = [(field.real**2 + field.imag**2).sum(axis=-1) for field in (electric, magnetic)]
    return np.stack([EPSILON_0 / 4 * squares[0], MU_0 / 4 * squares[1]], axis=-1)


def mean_poynting(e: ArrayLike, h: ArrayLike) -> Reals:
    """The mean Poynting vector Re(E x conj(H))/2, [3] in W/m^2, of peak phasors [3]."""
    electric, magnetic = _field_pair(e, h)
    return _cross(electric, magnetic.conj()).real / 2


def instant_poynting(e: ArrayLike, h: ArrayLike, phase: ArrayLike) -> Reals:
    """The Poynting vector E(t) x H(t), [3] in W/m^2, when wt is `phase` in radians."""
    angle = _domain.real("phase", phase)
    electric, magnetic = _field_pair(e, h, phase=angle.shape)
    turn = np.exp(1j * angle)[..., None]
    return _cross((electric * turn).real, (magnetic * turn).real).real


def _field_pair(
    e: ArrayLike, h: ArrayLike, **others: tuple[int, ...]
) -> tuple[Complexes, Complexes]:
    electric, magnetic = _domain.phasor("e", e, (3,)), _domain.phasor("h", h, (3,))
    _domain.common_shape(e=electric.shape[:-1], h=magnetic.shape[:-1], **others)
    return electric, magnetic


def _scaled(vector: Complexes) -> Complexes:
    """The vector over its largest component's size, so that its square stays in range."""
    largest = np.abs(vector).max(axis=-1, keepdims=True)
    return np.asarray(vector / np.maximum(largest, np.finfo(float).tiny))


def _cross(first: Reals | Complexes, second: Reals | Complexes) -> Complexes:
    return np.asarray(np.cross(first, second))
