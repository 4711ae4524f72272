"""Arguments that several scan operations share, each with its domain."""

from functools import partial
from typing import Any

from mpmath import mpf

from ..domain import as_array, as_choice, as_real
from ..vectors import Vector


def as_frequency(frequency: Any) -> mpf:
    """A frequency in hertz."""
    return as_real("frequency", frequency, 9e3, 100e9)


def as_spacing(spacing: Any, axes: int = 3) -> Any:
    """Distances between samples along each axis, in metres."""
    return as_array("spacing", spacing, (axes,), partial(as_real, low=1e-6, high=1))


def as_points(points: Any) -> list[Vector]:
    """Positions in metres."""
    return list(as_array("points", points, (None, 3), partial(as_real, low=-1e3, high=1e3)))


def is_electric(field: Any) -> bool:
    """Whether E is wanted, rather than H."""
    return as_choice("field", field, "electric", "magnetic") == "electric"
