"""Vector algebra on lists of three numbers."""

from collections.abc import Callable
from typing import Any

from mpmath import fdot, mpc

Vector = list[Any]
X, Y, Z = AXES = range(3)


def cross(a: Vector, b: Vector) -> Vector:
    """a x b, with no conjugate."""
    return [a[Y] * b[Z] - a[Z] * b[Y], a[Z] * b[X] - a[X] * b[Z], a[X] * b[Y] - a[Y] * b[X]]


def combine(*terms: tuple[Any, Vector]) -> Vector:
    """The sum of each term's weight times its vector."""
    return [fdot((weight, vector[i]) for weight, vector in terms) for i in AXES]


def curl(slope: Callable[[int, int], mpc]) -> Vector:
    """The curl of a field, where `slope(component, axis)` is its partial derivative."""
    return [slope(Z, Y) - slope(Y, Z), slope(X, Z) - slope(Z, X), slope(Y, X) - slope(X, Y)]
