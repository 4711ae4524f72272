"""The test line of Hirayama, section 3: a round wire along y, over a ground plane at z = 0.

It is matched, and carries 1 A peak towards +y with zero phase at y = 0. Outside the wire the TEM
field is exactly that of a filament at sqrt(height^2 - wire_radius^2), and of its image.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from .._constants import ETA_0
from .._domain import Complexes, Reals, common_shape, real, require, within
from ._arguments import is_electric, read_points, read_wavenumber


def line_impedance(wire_radius: ArrayLike, height: ArrayLike) -> Reals:
    """Characteristic impedance in ohms, with the wire's axis `height` above the ground."""
    radius, height = read_wire(wire_radius, height)
    return ETA_0 / (2 * np.pi) * np.arccosh(height / radius)


def line_field(
    frequency: ArrayLike, wire_radius: ArrayLike, height: ArrayLike, points: ArrayLike, field: str
) -> Complexes:
    """E in V/m or H in A/m, [N][3], of the endless line's TEM wave, at `points`[N][3] in air."""
    k, points = read_wavenumber(frequency), read_points(points)
    radius, height = read_wire(wire_radius, height)
    common_shape(
        frequency=k.shape, wire_radius=radius.shape, height=height.shape, points=points.shape[:-2]
    )
    k, radius, height = k[..., None], radius[..., None], height[..., None]
    x, y, z = np.moveaxis(points, -1, 0)
    _require_air(z, np.hypot(x, z - height) / radius)
    filament = _filament_height(radius, height)
    # Wire and image over one denominator, since far away their fields nearly cancel.
    wave = filament / np.pi * np.exp(-1j * k * y)
    wave = wave / ((x * x + (z - filament) ** 2) * (x * x + (z + filament) ** 2))
    h_x, h_z = wave * ((z - filament) * (z + filament) - x * x), wave * (-2 * x * z)
    zero = np.zeros_like(wave)
    parts = (-ETA_0 * h_z, zero, ETA_0 * h_x) if is_electric(field) else (h_x, zero, h_z)
    return np.stack(parts, axis=-1)


def riser_line_field(
    frequency: ArrayLike,
    wire_radius: ArrayLike,
    height: ArrayLike,
    length: ArrayLike,
    points: ArrayLike,
    field: str,
) -> Complexes:
    """E in V/m or H in A/m, [N][3], of a line with risers, from its vector potential.

    The current exp(-jks) climbs a riser at y = -`length`/2, runs along the filament and goes down
    a riser at +`length`/2; s is the path length from the middle. Nothing reflects at the bends.
    """
    k, points = read_wavenumber(frequency), read_points(points)
    radius, height = read_wire(wire_radius, height)
    length, electric = real("length", length), is_electric(field)
    shape = common_shape(
        frequency=k.shape,
        wire_radius=radius.shape,
        height=height.shape,
        length=length.shape,
        points=points.shape[:-2],
    )
    within("length", "be from 2 to 1e6 heights (length/height)", length / height, 2, 1e6)
    k, radius, height, half = (value[..., None] for value in (k, radius, height, length / 2))
    x, y, z = np.moveaxis(points, -1, 0)
    beyond, above = np.abs(y) - half, z - height
    to_line = np.hypot(np.maximum(beyond, 0), above)
    to_riser = np.hypot(beyond, np.maximum(above, 0))
    _require_air(z, np.hypot(x, np.minimum(to_line, to_riser)) / radius)

    top = _filament_height(radius, height)
    total = np.zeros((3, *shape, points.shape[-2]), complex)
    # The image carries the opposite current along the mirrored path.
    for side in (1, -1):
        corners = [(-half, 0 * top), (-half, side * top), (half, side * top), (half, 0 * top)]
        rays = [np.broadcast_arrays(x, y - at_y, z - at_z, k)[:3] for at_y, at_z in corners]
        runs = ((2, side, -half - top, top), (1, 1, -half, 2 * half), (2, -side, half, top))
        for (start, end), (axis, sense, path, span) in zip(pairwise(rays), runs, strict=True):
            run = _straight_run(k, start, end, axis, sense, span, electric)
            total += side * np.exp(-1j * k * path) * run
    total *= (ETA_0 if electric else 1) / (4 * np.pi)
    return np.moveaxis(total, 0, -1).copy()


def read_wire(wire_radius: ArrayLike, height: ArrayLike) -> tuple[Reals, Reals]:
    """The wire's radius and the height of its axis, in metres."""
    radius = real("wire_radius", wire_radius, 1e-6, 0.1, "m")
    height = real("height", height)
    common_shape(wire_radius=radius.shape, height=height.shape)
    rule = "be from 1.001 to 10000 wire radii (height/wire_radius)"
    within("height", rule, height / radius, 1.001, 1e4)
    return radius, height


def _filament_height(radius: Reals, height: Reals) -> Reals:
    return np.sqrt((height - radius) * (height + radius))


def _require_air(z: Reals, radii_from_axis: Reals) -> None:
    require(z >= 0, "points", "lie on or above the ground (z of at least 0)", z)
    rule = "lie outside the wire (distance from its axis, in radii)"
    within("points", rule, radii_from_axis, 1, np.inf)


def _straight_run(
    k: Reals,
    start: tuple[Reals, ...],
    end: tuple[Reals, ...],
    axis: int,
    sense: int,
    span: Reals,
    electric: bool,
) -> Complexes:
    """4 pi H or 4 pi E/eta, [3][...], of a wave on a straight filament, with 1 A at its start.

    `start` and `end` point from the filament's ends to the observer. The potential's integral
    leaves one spherical wave from each end, of strength (R + a)/(R rho^2) at distance R, a along
    the filament and rho off it. The fields of the end charges cancel at the bends, and are omitted.
    """
    m, n = (axis + 1) % 3, (axis + 2) % 3
    rho2 = start[m] ** 2 + start[n] ** 2
    along = sense * np.stack([start[axis], end[axis]])
    distance = np.sqrt(rho2 + along**2)
    delayed = np.exp(-1j * k * distance)
    delayed[1] *= np.exp(-1j * k * span)
    far = distance + np.abs(along)
    past = along > 0
    # Past an end, (R + a)/(R rho^2) = 2/rho^2 - 1/(R (R + a)); before it, it is 1/(R (R - a)).
    smooth = np.where(past, -delayed, delayed) / (distance * far)
    # Past both ends the two terms in 2/rho^2 cancel on the axis, so they are taken together.
    lag = k * (1 / far[1] - 1 / far[0])
    both = 1j * lag * np.exp(0.5j * lag * rho2) * np.sinc(lag * rho2 / (2 * np.pi)) * delayed[1]
    beside = past[0] & ~past[1]
    one = np.where(beside, delayed[0], 0) / np.where(beside, rho2, 1)
    strength = smooth[0] - smooth[1] + 2 * np.where(past[1], both, one)

    result = np.zeros((3, *strength.shape), complex)
    if electric:
        result[axis] = sense * (delayed[1] / distance[1] - delayed[0] / distance[0])
        result[m], result[n] = strength * start[m], strength * start[n]
    else:
        result[m], result[n] = -sense * strength * start[n], sense * strength * start[m]
    return result
