"""The mutual inductance of two filaments in any position."""

import numpy as np
from numpy.typing import ArrayLike

from .._constants import MU_0
from .._domain import Reals, common_shape, real, require, within
from . import _elliptic
from ._limits import as_position, as_radius

# Beyond this many radii of the small loop, the potential on its two sides nearly cancels.
_FAR = 30


def offset_mutual_inductance(
    radius_1: ArrayLike, radius_2: ArrayLike, centre: ArrayLike, axis: ArrayLike
) -> Reals:
    """Mutual inductance in henries of two filaments in any position.

    Loop 1 lies in z = 0 about the origin. Loop 2 has its centre at `centre` [3], and its current
    turns right-handed about `axis` [3], whose length does not matter. In units of the smaller
    radius, the centres are at most 1000 apart and the filaments at least 0.01.
    """
    a, b = as_radius("radius_1", radius_1), as_radius("radius_2", radius_2)
    centre = as_position("centre", centre, (3,))
    axis = real("axis", axis, shape=(3,))
    common_shape(radius_1=a.shape, radius_2=b.shape, centre=centre.shape[:-1], axis=axis.shape[:-1])
    length = np.abs(axis).max(axis=-1, keepdims=True)
    require(length > 0, "axis", "have a length above zero", length)
    axis = axis / length
    reach = np.linalg.norm(centre, axis=-1) / np.minimum(a, b)
    within("centre", "lie within 1000 times the smaller radius of the origin", reach, 0, 1000)
    return offset_coupling(a, b, centre, axis / np.linalg.norm(axis, axis=-1, keepdims=True))[()]


def offset_coupling(a: Reals, b: Reals, centre: Reals, axis: Reals) -> Reals:
    """The larger loop's vector potential, integrated around the smaller. `axis` has length 1."""
    a, b, centre, axis = np.broadcast_arrays(a[..., None], b[..., None], centre, axis)
    shape = centre.shape[:-1]
    a, b, centre, axis = (array.reshape(-1, 3) for array in (a, b, centre, axis))
    swap, z_hat = b > a, np.array([0.0, 0.0, 1.0])
    large, small = np.maximum(a, b)[:, 0], np.minimum(a, b)[:, 0]
    # Rows: the small loop's centre and two radius vectors, in the frame of the large loop.
    circle = _frame(np.where(swap, z_hat, axis)) * small[:, None, None]
    circle[:, 2] = np.where(swap, -centre, centre)
    circle = circle @ _frame(np.where(swap, axis, z_hat)).swapaxes(1, 2)

    result = np.empty(len(large))
    pending, points = np.arange(len(large)), 32
    while pending.size:
        unresolved = []
        for part in np.array_split(pending, -(-pending.size * points // _elliptic.BLOCK)):
            result[part], gap = _line_integral(large[part], small[part], circle[part], points)
            if (far := part[gap > _FAR]).size:
                result[far] = _surface_integral(large[far], circle[far])
            # The trapezoidal rule's error falls as (1 + gap)^-points, and the true gap is at
            # most half a step below the least one sampled.
            unresolved.append(part[(points - 2) * np.log1p(gap - np.pi / points) < 37])
        pending, points = np.concatenate(unresolved), 2 * points
    return result.reshape(shape)


def _line_integral(large: Reals, small: Reals, circle: Reals, points: int) -> tuple[Reals, Reals]:
    """The trapezoidal rule's result, and the least gap that it saw in units of `small`."""
    angle = np.arange(points) * (2 * np.pi / points)
    cos, sin = np.cos(angle), np.sin(angle)
    u, v, centre = circle.transpose(1, 2, 0)[..., None]
    x, y, z = centre + u * cos + v * sin
    dx, dy = v[:2] * cos - u[:2] * sin
    radius, rho = large[:, None], np.sqrt(x * x + y * y)
    far2, near2 = _elliptic.squared_distances(radius, rho, z)
    gap = np.sqrt(near2.min(axis=1)) / small
    rule = "keep the filaments at least 0.01 of the smaller radius apart"
    within("centre", rule, gap, 0.01, np.inf)
    mean, series = _elliptic.mean_and_series(radius * rho, far2, near2)
    integrand = series / mean * (x * dy - y * dx)
    return MU_0 * np.pi / 2 * large**2 * integrand.mean(axis=1), gap


def _surface_integral(large: Reals, circle: Reals) -> Reals:
    """The flux through the small loop's disc: Gauss in the squared radius, even in the angle."""
    nodes, weights = np.polynomial.legendre.leggauss(4)
    spots = np.sqrt((nodes[:, None] + 1) / 2) * np.exp(2j * np.pi * np.arange(16) / 16)
    u, v, centre = circle.transpose(1, 2, 0)[..., None]
    x, y, z = centre + u * spots.real.ravel() + v * spots.imag.ravel()
    radius, rho = large[:, None], np.sqrt(x * x + y * y)
    radial, axial = _elliptic.field(radius, rho, z, *_elliptic.squared_distances(radius, rho, z))
    area = np.pi * np.cross(u, v, axis=0)
    flux = radial * (x * area[0] + y * area[1]) + axial * area[2]
    inductance: Reals = MU_0 * flux @ np.repeat(weights / 32, 16)
    return inductance


def _frame(axis: Reals) -> Reals:
    """Rows u, v and `axis` of a right-handed orthonormal frame."""
    u = np.cross(np.eye(3)[np.abs(axis).argmin(axis=-1)], axis)
    u /= np.linalg.norm(u, axis=-1, keepdims=True)
    return np.stack([u, np.cross(axis, u), axis], axis=-2)
