"""The kinds of argument that the family's operations share."""

from typing import Any

from mpmath import mpf

from ..domain import as_array, as_integer, as_positive, as_real, between, demand

Vector = list[Any]
Matrix = list[list[Any]]


def as_frequency(value: Any) -> mpf:
    return as_real("frequency", value, 1, 1e10)


def as_order(value: Any) -> int:
    return as_integer("order", value, 1, 20)


def as_radius(name: str, value: Any) -> mpf:
    return as_real(name, value, 1e-4, 10)


def as_position(name: str, value: Any) -> mpf:
    return as_real(name, value, -1e4, 1e4)


def as_wire_radius(value: Any, share: float, radius: mpf) -> mpf:
    wire = as_positive("wire_radius", value)
    between("wire_radius", f"be at most {share} of the radius", wire / radius, 0, share)
    return wire


def as_loop_set(radii: Any, heights: Any, most: int) -> tuple[Vector, Vector]:
    radii = as_array("radii", radii, (None,), as_radius)
    demand(len(radii) <= most, "radii", f"hold 1 to {most} loops", len(radii))
    return radii, as_array("heights", heights, (len(radii),), as_position)
