"""The loop's domain."""

from typing import Any

from mpmath import mpf

from ..constants import wavenumber
from ..domain import as_integer, as_real, between


def radii(loop_radius: Any, wire_radius: Any) -> tuple[mpf, mpf]:
    """b and a in metres."""
    b, a = as_real("loop_radius", loop_radius, 1e-4, 10), as_real("wire_radius", wire_radius)
    between("wire_radius", "keep wire_radius/loop_radius from 0.0001 to 0.2", a / b, 1e-4, 0.2)
    return b, a


def electrical_size(frequency: Any, b: mpf, most: float = 10) -> mpf:
    """kb."""
    kb = wavenumber(as_real("frequency", frequency)) * b
    between("frequency", f"keep kb from 1e-06 to {most}", kb, 1e-6, most)
    return kb


def mode_and_size(n: Any, kb: Any) -> tuple[int, mpf]:
    """n and kb, where they are given directly."""
    return as_integer("n", n, -200, 200), as_real("kb", kb, 1e-6, 10)


def thickness(a_over_b: Any) -> mpf:
    """a/b, where it is given directly."""
    return as_real("a_over_b", a_over_b, 1e-4, 0.2)


def mode_range(max_mode: Any, most: int = 200) -> range:
    """The modes 0 to max_mode."""
    return range(as_integer("max_mode", max_mode, 1, most) + 1)
