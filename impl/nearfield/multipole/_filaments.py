"""The field of a circular filament, and the mutual inductance of two coaxial ones."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._domain import Reals, common_shape, real, require, within
from . import _elliptic
from ._limits import as_radius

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
    if outputs[0].size <= _elliptic.BLOCK:
        for output, values in zip(outputs, kernel(*(x[()] for x in inputs)), strict=True):
            output[...] = values
        return
    access: Any = [["readonly"]] * len(inputs) + [["writeonly"]] * len(outputs)
    with np.nditer(
        [*inputs, *outputs],
        flags=["external_loop", "buffered"],
        op_flags=access,
        buffersize=_elliptic.BLOCK,
    ) as blocks:
        for block in blocks:
            answers = kernel(*block[: len(inputs)])
            for output, values in zip(block[len(inputs) :], answers, strict=True):
                output[...] = values
