"""Closed-form fields and quadratures, so that a requirement need not ask the subject for them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..free_space import ETA, wavenumber

Array = NDArray[Any]


class Field(NamedTuple):
    """E and H, each a function of positions [...][3]."""

    e: Callable[[Array], Array]
    h: Callable[[Array], Array]

    def s(self, points: Array) -> Array:
        """The Poynting vector."""
        return poynting(self.e(points), self.h(points))


def poynting(e: Array, h: Array) -> Array:
    """Eq. 6."""
    return np.asarray(np.cross(e, np.conj(h)) / 2)


def curl(slopes: Array) -> Array:
    """The curl from slopes [...][axis][component]."""
    return np.asarray((slopes - slopes.swapaxes(-1, -2))[..., [1, 2, 0], [2, 0, 1]])


def wave(k: float, direction: Array, polarisation: Array) -> Field:
    """A plane wave with H = direction x polarisation. A complex unit direction is evanescent."""
    h = np.cross(direction, polarisation)
    e = ETA * np.cross(h, direction)

    def phase(points: Array) -> Array:
        return np.asarray(np.exp(-1j * k * (points @ direction))[..., None])

    return Field(lambda points: e * phase(points), lambda points: h * phase(points))


def hertzian_dipole(k: float, moment: Array) -> Field:
    """A current element at the origin, in A m."""

    def parts(points: Array) -> tuple[Array, Array, Array]:
        r = np.linalg.norm(points, axis=-1, keepdims=True)
        return points / r, 1 / (1j * k * r), 1j * k * np.exp(-1j * k * r) / (4 * np.pi * r)

    def e(points: Array) -> Array:
        n, u, size = parts(points)
        radial = n * (n @ moment)[..., None]
        return np.asarray(ETA * size * ((1 + 3 * u + 3 * u**2) * radial - (1 + u + u**2) * moment))

    def h(points: Array) -> Array:
        n, u, size = parts(points)
        return np.asarray(size * (1 + u) * np.cross(moment, n))

    return Field(e, h)


def dipole_power(k: float, moment: Array) -> float:
    """The power that a current element radiates, in watts."""
    return float(ETA * k**2 * np.vdot(moment, moment).real / (12 * np.pi))


def tem_line(frequency: float, wire_radius: float, height: float) -> Field:
    """1 A along +y over ground, from the conformal map of the cross-section."""
    focus = np.sqrt(height**2 - wire_radius**2)

    def e(points: Array) -> Array:
        across = points[..., 0] + 1j * points[..., 2]
        static = np.conj(1j * focus / (np.pi * (across**2 + focus**2)))
        phase = np.exp(-1j * wavenumber(frequency) * points[..., 1:2])
        return np.asarray(ETA * phase * np.stack([static.real, 0 * static.real, static.imag], -1))

    return Field(e, lambda points: np.cross([0, 1, 0], e(points)) / ETA)


def line_power(wire_radius: float, height: float) -> float:
    """Z0 |I|^2/2 for 1 A, in watts."""
    return float(ETA / (4 * np.pi) * np.arccosh(height / wire_radius))


class Surface(NamedTuple):
    """A quadrature rule: points, each with a vector area."""

    points: Array
    areas: Array

    def flux(self, vectors: Any) -> complex:
        """The integral of these vectors' normal component."""
        return complex(np.sum(self.areas * np.reshape(vectors, self.areas.shape)))


def sphere(radius: float) -> Surface:
    """The corners of a tilted octahedron, which integrate a dipole's flux exactly."""
    axes = np.array([[2, 3, 6], [3, -6, 2], [6, 2, -3]]) / 7
    normals = np.concatenate([axes, -axes])
    return Surface(radius * normals, normals * (4 * np.pi * radius**2 / 6))


def cross_section(wire_radius: float, height: float) -> Surface:
    """All the air in the plane y = 0, by midpoints in bipolar coordinates.

    A TEM wave's power is spread evenly over those coordinates, so a few points are exact.
    """
    focus, span = np.sqrt(height**2 - wire_radius**2), np.arccosh(height / wire_radius)
    u, v = (a.ravel() for a in np.meshgrid([span / 4, 3 * span / 4], [1.0, 3.1, 5.2]))
    stretch = focus / (np.cosh(u) - np.cos(v))
    points = stretch[:, None] * np.stack([np.sin(v), 0 * v, np.sinh(u)], -1)
    return Surface(points, np.outer(stretch**2 * span * 2 * np.pi / len(u), [0, 1, 0]))
