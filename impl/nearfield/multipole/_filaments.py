"""Fields and mutual inductances of circular filaments."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._constants import MU_0
from .._domain import Reals, common_shape, real, require, within
from . import _elliptic
from ._limits import as_radius

# The dozen temporary arrays of one block stay in a core's cache.
_BLOCK = 8192
_FARTHEST = 1e7  # m: 1e6 radii of the largest loop


def mutual_inductance(radius_1: ArrayLike, radius_2: ArrayLike, distance: ArrayLike) -> Reals:
    """Mutual inductance in henries of two coaxial filaments, `distance` apart along their axis.

    `distance` is at most 1e6 of the larger radius. Equal loops are at least 1e-8 radii apart.
    """
    a, b = as_radius("radius_1", radius_1), as_radius("radius_2", radius_2)
    d = real("distance", distance, -_FARTHEST, _FARTHEST, "m")
    result = np.empty(common_shape(radius_1=a.shape, radius_2=b.shape, distance=d.shape))
    _in_blocks(_mutual_inductance, (a, b, d), (result,))
    return result[()]


def loop_field(radius: ArrayLike, point: ArrayLike) -> Reals:
    """H [3] in A/m at `point` [3], for 1 A in a filament that lies in z = 0 about the origin.

    `point` is from 1e-9 to 2e6 radii from the filament.
    """
    a = as_radius("radius", radius)
    point = real("point", point, -3 * _FARTHEST, 3 * _FARTHEST, "m", (3,))
    result = np.empty((*common_shape(radius=a.shape, point=point.shape[:-1]), 3))
    _in_blocks(_loop_field, (a, *_components(point)), _components(result))
    return result


def offset_mutual_inductance(
    radius_1: ArrayLike, radius_2: ArrayLike, centre: ArrayLike, axis: ArrayLike
) -> Reals:
    """Mutual inductance in henries of two filaments in any position.

    Loop 1 lies in z = 0 about the origin. Loop 2 has its centre at `centre` [3], and its current
    turns right-handed about `axis` [3], whose length does not matter. In units of the smaller
    radius, the centres are at most 1000 apart and the filaments at least 0.01.
    """
    a, b = as_radius("radius_1", radius_1), as_radius("radius_2", radius_2)
    centre = real("centre", centre, -1e4, 1e4, "m", (3,))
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
        for part in np.array_split(pending, -(-pending.size * points // _BLOCK)):
            result[part], gap = _line_integral(large[part], small[part], circle[part], points)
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


def _frame(axis: Reals) -> Reals:
    """Rows u, v and `axis` of a right-handed orthonormal frame."""
    u = np.cross(np.eye(3)[np.abs(axis).argmin(axis=-1)], axis)
    u /= np.linalg.norm(u, axis=-1, keepdims=True)
    return np.stack([u, np.cross(axis, u), axis], axis=-2)


def _mutual_inductance(a: Reals, b: Reals, d: Reals) -> tuple[Reals]:
    far2, near2 = _elliptic.squared_distances(a, b, d)
    # Two reductions clear nearly every block, since radii lie between 1e-4 and 10 m.
    if near2.min(initial=1.0) < 1e-13 or far2.max(initial=0.0) > 1e4:
        radii = np.abs(d) / np.maximum(a, b)
        apart = (a != b) | (radii >= 0.9999999e-8)
        require(apart, "distance", "be at least 1e-8 radii in size for equal radii", d)
        require(radii <= 1.00000001e6, "distance", "be at most 1e6 radii in size", d)
    return (_elliptic.flux(a, b, far2, near2),)


def _loop_field(a: Reals, x: Reals, y: Reals, z: Reals) -> tuple[Reals, Reals, Reals]:
    rho = np.sqrt(x * x + y * y)
    far2, near2 = _elliptic.squared_distances(a, rho, z)
    if near2.min(initial=1.0) < 1e-15 or near2.max(initial=0.0) > 1e4:
        rule = "lie from 1e-9 to 2e6 radii from the wire"
        within("point", rule, np.sqrt(near2) / a, 0.999999e-9, 2e6)
    radial, axial = _elliptic.field(a, rho, z, far2, near2)
    return radial * x, radial * y, axial


def _components(vectors: Reals) -> tuple[Reals, ...]:
    return tuple(vectors[..., i] for i in range(3))


def _in_blocks(
    kernel: Callable[..., tuple[Reals, ...]], inputs: tuple[Reals, ...], outputs: tuple[Reals, ...]
) -> None:
    """Fill `outputs` with what `kernel` makes of the broadcast `inputs`."""
    if outputs[0].size <= _BLOCK:
        for output, values in zip(outputs, kernel(*(x[()] for x in inputs)), strict=True):
            output[...] = values
        return
    with np.nditer(
        [*inputs, *outputs],
        flags=["external_loop", "buffered"],
        op_flags=[["readonly"]] * len(inputs) + [["writeonly"]] * len(outputs),
        buffersize=_BLOCK,
    ) as blocks:
        for block in blocks:
            answers = kernel(*block[: len(inputs)])
            for output, values in zip(block[len(inputs) :], answers, strict=True):
                output[...] = values
