"""Vectors of three components, and the frames of three orthogonal loops."""

from typing import Any

from mpmath import mpc

from ..domain import as_array, as_complex

Vector = list[mpc]

# For the loops normal to x, y and z: the axis through the first gap, that across, and the normal.
LOOP_AXES = ((1, 2, 0), (2, 0, 1), (0, 1, 2))


def read_vector(name: str, value: Any) -> Vector:
    """Three finite complex numbers."""
    return list(as_array(name, value, (3,), as_complex))


def cross(u: Vector, v: Vector) -> Vector:
    """u x v, with no conjugate."""
    return [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]
