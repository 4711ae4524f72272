"""The small loop as an inductor and a capacitor."""

from mpmath import log, mpf, pi, sqrt

from ..constants import epsilon_0, mu_0
from ..precision import guarded
from .arguments import radii


@guarded()
def inductance(loop_radius: mpf, wire_radius: mpf) -> mpf:
    """Quasi-static inductance in henries (Kanda, eq. 26)."""
    b, a = radii(loop_radius, wire_radius)
    return mu_0() * b * (log(8 * b / a) - 2)


@guarded()
def capacitance(loop_radius: mpf, wire_radius: mpf) -> mpf:
    """Quasi-static capacitance of the dipole mode in farads (Kanda, eq. 36)."""
    b, a = radii(loop_radius, wire_radius)
    return 2 * epsilon_0() * b / (log(8 * b / a) - 2)


@guarded()
def lc_resonance(loop_radius: mpf, wire_radius: mpf) -> mpf:
    """The resonance of eqs. 26 and 36 in hertz (Kanda, section III)."""
    product = inductance(loop_radius, wire_radius) * capacitance(loop_radius, wire_radius)
    return 1 / (2 * pi * sqrt(product))


@guarded()
def approximate_inductance(loop_radius: mpf, wire_radius: mpf) -> mpf:
    """Inductance in henries for ln(b/a) >> 1 (Kanda, eq. 27)."""
    b, a = radii(loop_radius, wire_radius)
    return mu_0() * b * log(b / a)


@guarded()
def approximate_capacitance(loop_radius: mpf, wire_radius: mpf) -> mpf:
    """Capacitance in farads for ln(b/a) >> 1 (Kanda, eq. 37)."""
    b, a = radii(loop_radius, wire_radius)
    return 2 * epsilon_0() * b / log(b / a)
