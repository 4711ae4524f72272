"""What the two field vectors at one point say about the field there."""

from typing import Any

from mpmath import atan2, cos, expj, fdot, mpc, mpf, norm, sin

from ..constants import epsilon_0, mu_0
from ..domain import as_array, as_phasors, as_real, demand
from ..precision import guarded
from ..vectors import cross


@guarded()
def polarisation_ellipse(field: Any) -> list[list[mpf]]:
    """The field at its peak with wt in [-pi/2, pi/2), and a quarter period later."""
    phasor = as_phasors("field", field, 3)
    p, q = [part.real for part in phasor], [part.imag for part in phasor]
    # The field is p cos(wt) - q sin(wt), whose length is stationary at this wt.
    peak = -atan2(2 * fdot(p, q), fdot(p, p) - fdot(q, q)) / 2
    return [
        [x * cos(peak) - y * sin(peak) for x, y in zip(p, q, strict=True)],
        [-x * sin(peak) - y * cos(peak) for x, y in zip(p, q, strict=True)],
    ]


@guarded(30)
def wave_impedance(e: Any, h: Any, direction: Any) -> mpc:
    """(E x conj(H)).n / (|H|^2 - |H.n|^2) in ohms, with n the unit vector along `direction`."""
    e, h = as_phasors("e", e, 3), as_phasors("h", h, 3)
    direction = as_array("direction", direction, (3,), as_real)
    demand(norm(direction) > 0, "direction", "have a length", norm(direction))
    n = [part / norm(direction) for part in direction]
    across = norm(h) ** 2 - abs(fdot(h, n)) ** 2
    demand(across > 1e-28 * norm(h) ** 2, "h", "have a part across direction", across)
    return fdot(cross(e, [part.conjugate() for part in h]), n) / across


@guarded()
def energy_densities(e: Any, h: Any) -> list[mpf]:
    """The mean electric and magnetic energy densities in J/m^3."""
    e, h = as_phasors("e", e, 3), as_phasors("h", h, 3)
    return [epsilon_0() * norm(e) ** 2 / 4, mu_0() * norm(h) ** 2 / 4]


@guarded(30)
def mean_poynting(e: Any, h: Any) -> list[mpf]:
    """The mean of E(t) x H(t) in W/m^2: that of two instants a quarter period apart."""
    e, h = as_phasors("e", e, 3), as_phasors("h", h, 3)
    now = cross([part.real for part in e], [part.real for part in h])
    later = cross([part.imag for part in e], [part.imag for part in h])
    return [(first + second) / 2 for first, second in zip(now, later, strict=True)]


@guarded(30)
def instant_poynting(e: Any, h: Any, phase: mpf) -> list[mpf]:
    """Re(E x conj(H) + E x H exp(2jwt))/2 in W/m^2, where wt is `phase`."""
    swing = cross(as_phasors("e", e, 3), as_phasors("h", h, 3))
    turn = expj(2 * as_real("phase", phase))
    return [
        mean + (part * turn).real / 2 for mean, part in zip(mean_poynting(e, h), swing, strict=True)
    ]
