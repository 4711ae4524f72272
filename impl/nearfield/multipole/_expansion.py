"""The axial multipoles A_n0: their fields and fluxes, and the loop sets that separate them."""

import numpy as np
from numpy.typing import ArrayLike

from .._constants import MU_0
from .._domain import Integers, Reals, common_shape, integer, require, within
from ._limits import MAX_DISTANCE, MAX_ORDER, as_loop_set, as_position, as_radius


def multipole_field(order: ArrayLike, point: ArrayLike) -> Reals:
    """H [3] in A/m at `point` [3], for a multipole at the origin with A_n0 = 1 A m^(n+1)."""
    n, point = integer("order", order, 1, MAX_ORDER), as_position("point", point, (3,))
    common_shape(order=n.shape, point=point.shape[:-1])
    r = np.linalg.norm(point, axis=-1)
    within("point", "lie from 1e-4 to 1e4 m from the origin", r, 1e-4, MAX_DISTANCE)
    return unit_field(n, point)


def multipole_flux(order: ArrayLike, radius: ArrayLike, height: ArrayLike) -> Reals:
    """Flux in webers through a coaxial loop at z = `height`, for A_n0 = 1 A m^(n+1)."""
    return unit_flux(*_order_and_loop(order, radius, height))


def loop_moment(order: ArrayLike, radius: ArrayLike, height: ArrayLike) -> Reals:
    """A_n0 about the origin, in A m^(n+1), of 1 A in a coaxial loop at z = `height`."""
    n, radius, height = _order_and_loop(order, radius, height)
    r = np.hypot(radius, height)
    moment: Reals = 2 * np.pi * radius**2 * r ** (n - 1) * _legendre(n, height / r)[1] / (n + 1)
    return moment


def set_projection(order: ArrayLike, radii: ArrayLike, heights: ArrayLike) -> Reals:
    """Weights [N] that turn the fluxes through N coaxial loops into A_n0, for N up to 8.

    They reject every other order up to N. For the paper's four loops, orders 1 and 2 give the rows
    of `projection`. A set that cannot tell the first N orders apart is refused.
    """
    radii, heights = as_loop_set(radii, heights, 8)
    count = radii.shape[-1]
    n = integer("order", order, 1, count)
    common_shape(order=n.shape, radii=radii.shape[:-1], heights=heights.shape[:-1])
    # In units of the nearest loop's distance, so that the rows are alike in size.
    unit = np.hypot(radii, heights).min(axis=-1, keepdims=True)
    orders = np.arange(1, count + 1)
    fluxes = unit_flux(
        orders[:, None], (radii / unit)[..., None, :], (heights / unit)[..., None, :]
    )
    if fluxes.size:
        condition = np.linalg.cond(fluxes, 1)
        rule = f"with radii, tell orders 1 to {count} apart (a condition number of at most 1e8)"
        require(condition <= 1e8, "heights", rule, condition)
    wanted = (orders == n[..., None]) * unit ** n[..., None]
    return np.asarray(np.linalg.solve(fluxes, wanted[..., None])[..., 0], dtype=float)


def unit_field(n: Integers, point: Reals) -> Reals:
    """Minus the potential's gradient, which is a harmonic of order n + 1 with no 1 / sin(theta)."""
    r = np.linalg.norm(point, axis=-1)
    x, y, z = (point[..., i] / r for i in range(3))
    value, slope = _legendre(n + 1, z)
    scale = 4 * np.pi * r ** (n + 2)
    return np.stack([x * slope / scale, y * slope / scale, (n + 1) * value / scale], axis=-1)


def unit_flux(n: Integers, radius: Reals, height: Reals) -> Reals:
    """mu0 (1 - x^2) P_n'(x) / (2 n r^n), with 1 - x^2 taken as (radius / r)^2."""
    r = np.hypot(radius, height)
    flux: Reals = MU_0 * (radius / r) ** 2 * _legendre(n, height / r)[1] / (2 * n * r**n)
    return flux


def _legendre(n: Integers, x: Reals) -> tuple[Reals, Reals]:
    """P_n(x) and P_n'(x), by Bonnet's recurrence."""
    previous, current, derivative = np.ones_like(x), x, np.ones_like(x)
    value, slope = current, derivative
    for k in range(2, int(n.max(initial=1)) + 1):
        derivative = k * current + x * derivative
        previous, current = current, ((2 * k - 1) * x * current - (k - 1) * previous) / k
        value, slope = np.where(n == k, current, value), np.where(n == k, derivative, slope)
    return value, slope


def _order_and_loop(
    order: ArrayLike, radius: ArrayLike, height: ArrayLike
) -> tuple[Integers, Reals, Reals]:
    n = integer("order", order, 1, MAX_ORDER)
    radius, height = as_radius("radius", radius), as_position("height", height)
    common_shape(order=n.shape, radius=radius.shape, height=height.shape)
    return n, radius, height
