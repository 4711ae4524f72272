"""The electric field of the wire's basis functions, as filaments on its axis."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _domain
from .._constants import ETA_0
from .._domain import Complexes, Reals
from ._wire import Wire, gauss_rule

# Within this many segments of a node the closed form is used. Further off its three waves cancel,
# and a sum of elementary dipoles is exact to rounding instead.
_NEAR = 5


def basis_fields(wire: Wire, observer: ArrayLike, component: str) -> Complexes:
    """One component of E [N] at the observer, in V/m for 1 A at each node in turn."""
    axis = "xyz".index(_domain.choice("component", component, "x", "y", "z"))
    point = _domain.real("observer", observer, shape=(3,))
    _domain.common_shape(length=wire.length.shape, observer=point.shape[:-1])
    step = wire.step[..., None]
    with np.errstate(over="ignore"):
        point = point / step
        rho = np.hypot(point[..., 0], point[..., 1])
        clearance = np.hypot(rho, np.maximum(np.abs(point[..., 2]) - (wire.unknowns + 1) / 2, 0))
        radii, wavelengths = clearance / wire.radius, clearance * wire.phase / (2 * np.pi)
    rule = "be at most 1e6 wavelengths from the wire"
    _domain.within("observer", rule, np.asarray(wavelengths), 0, 1e6)
    rule = "be at least 2 wire radii from the wire's axis"
    _domain.within("observer", rule, np.asarray(radii), 2, np.inf)

    height = point[..., 2:] - (np.arange(wire.unknowns) - (wire.unknowns - 1) / 2)
    kd, rho, height = np.broadcast_arrays(wire.phase[..., None], rho[..., None], height)
    near = np.hypot(rho, height) < _NEAR
    field = np.empty(near.shape, np.complex128)
    for chosen, method in ((near, _three_waves), (~near, _dipole_sum)):
        field[chosen] = method(*(x[chosen][:, None] for x in (kd, rho, height)), axial=axis == 2)
    if axis != 2:
        field *= point[..., axis, None]
    return np.asarray(-1j * ETA_0 / (4 * np.pi * np.sin(kd) * step) * field)


def _three_waves(kd: Reals, rho: Reals, height: Reals, *, axial: bool) -> Complexes:
    """E_z, or E_rho/rho, from the waves that leave a sinusoid's ends and its peak."""
    u = height + np.array([-1, 0, 1])
    r = np.hypot(rho, u)
    if axial:
        waves = np.exp(-1j * kd * r) / r
    else:
        # u/r exp(-jkr) is its value on the axis plus a remainder of order rho^2. Beyond the
        # sinusoid's ends the values on the axis cancel exactly, so they are left out there.
        excess = 1 / (r + np.abs(u))  # (r - |u|)/rho^2
        lag = kd * excess * rho**2
        remainder = 1j * kd * np.exp(-0.5j * lag) * np.sinc(lag / (2 * np.pi))
        remainder = excess * (remainder + np.exp(-1j * lag) / r)
        alongside = np.abs(height) <= 1
        on_axis = alongside / np.where(alongside, rho, 1) ** 2
        waves = np.sign(u) * np.exp(-1j * kd * np.abs(u)) * (remainder - on_axis)
    return np.asarray(waves[:, 0] - 2 * np.cos(kd[:, 0]) * waves[:, 1] + waves[:, 2])


def _dipole_sum(kd: Reals, rho: Reals, height: Reals, *, axial: bool) -> Complexes:
    """The same as `_three_waves`, by integrating the field of an elementary dipole."""
    t, weights = gauss_rule(8)
    t, weights = np.concatenate([-t, t]), np.concatenate([weights, weights])
    u = height - t
    r = np.hypot(rho, u)
    near_field = (1 + 1j * kd * r) / r**2
    if axial:
        pattern = (kd**2 * rho**2 + near_field * (2 * u**2 - rho**2)) / r**2
    else:
        pattern = (3 * near_field - kd**2) * u / r**2
    current = np.sin(kd * (1 - np.abs(t))) / kd
    return np.asarray((current * pattern * np.exp(-1j * kd * r) / r) @ weights)
