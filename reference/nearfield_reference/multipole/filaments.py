"""Circular filaments, by the textbook's elliptic integrals.

Those forms cancel near the wire, near the axis and far away, so each adds the digits that it loses.
"""

import math
from typing import Any

from mpmath import ellipe, ellipk, fdot, fsum, hypot, mag, mp, mpf, norm, pi, sqrt

from ..constants import mu_0
from ..domain import as_array, as_real, between, demand
from ..precision import guarded
from ..vectors import cross
from .arguments import Vector, as_position, as_radius


@guarded()
def mutual_inductance(radius_1: Any, radius_2: Any, distance: Any) -> mpf:
    """Of two coaxial filaments, in henries."""
    a, b = as_radius("radius_1", radius_1), as_radius("radius_2", radius_2)
    d = as_real("distance", distance)
    least = 1e-8 if a == b else 0
    between("distance", f"be from {least} to 1e6 radii in size", abs(d) / max(a, b), least, 1e6)
    return maxwell(a, b, d)


@guarded()
def loop_field(radius: Any, point: Any) -> Vector:
    """H in A/m of 1 A in a filament that lies in z = 0 about the origin."""
    a = as_radius("radius", radius)
    x, y, z = as_array("point", point, (3,), as_real)
    rho = hypot(x, y)
    between("point", "lie 1e-9 to 2e6 radii from the wire", hypot(a - rho, z) / a, 0.999e-9, 2e6)
    if not rho:
        return [mpf(0), mpf(0), a**2 / (2 * hypot(a, z) ** 3)]
    with mp.extraprec(_lost_bits(a, rho, z)):
        rho = hypot(x, y)
        far2, near2 = (a + rho) ** 2 + z**2, (a - rho) ** 2 + z**2
        k, e = ellipk(4 * a * rho / far2), ellipe(4 * a * rho / far2)
        h_rho = z / rho * (-k + (a**2 + rho**2 + z**2) / near2 * e) / (2 * pi * sqrt(far2))
        h_z = (k + (a**2 - rho**2 - z**2) / near2 * e) / (2 * pi * sqrt(far2))
        return [h_rho * x / rho, h_rho * y / rho, h_z]


def offset_mutual_inductance(radius_1: Any, radius_2: Any, centre: Any, axis: Any) -> mpf:
    """In henries, of loop 1 in z = 0 about the origin and loop 2 about `axis` at `centre`."""
    digits = mp.dps + 5
    with mp.extradps(10):
        a, b = as_radius("radius_1", radius_1), as_radius("radius_2", radius_2)
        centre = as_array("centre", centre, (3,), as_position)
        axis = as_array("axis", axis, (3,), as_real)
        demand(any(axis), "axis", "have a length above zero", axis)
        between("centre", "lie within 1000 smaller radii", norm(centre) / min(a, b), 0, 1000)
        axis, z_hat = [entry / norm(axis) for entry in axis], [mpf(0), mpf(0), mpf(1)]
        if b <= a:
            return _circulation(a, z_hat, b, centre, axis, digits)
        return _circulation(b, axis, a, [-entry for entry in centre], z_hat, digits)


def maxwell(a: mpf, b: mpf, d: mpf) -> mpf:
    """mu0 sqrt(ab) [(2/k - k) K - (2/k) E], Maxwell's formula."""
    with mp.extraprec(_lost_bits(a, b, d)):
        m = 4 * a * b / ((a + b) ** 2 + d**2)
        return mu_0() * sqrt(a * b / m) * ((2 - m) * ellipk(m) - 2 * ellipe(m))


def _lost_bits(a: mpf, rho: mpf, z: mpf) -> int:
    """The results are of order m^2 where m is small, and depend on 1 - m where that is small."""
    far2 = (a + rho) ** 2 + z**2
    return 10 - 2 * int(mag(4 * a * rho / far2)) - int(mag(((a - rho) ** 2 + z**2) / far2))


def _circulation(
    large: mpf, normal: Vector, small: mpf, centre: Vector, axis: Vector, digits: int
) -> mpf:
    """Of the large loop's vector potential around the small loop, by the trapezoidal rule."""
    u = cross(axis, [1, 0, 0] if abs(axis[0]) < 0.5 else [0, 1, 0])
    u = [small * entry / norm(u) for entry in u]
    v = cross(axis, u)
    gap = _least_gap(large, normal, centre, u, v) / float(small)
    between("centre", "keep the filaments 0.01 smaller radii apart", mpf(gap), 0.01, math.inf)
    # The integrand is analytic in a strip of half width ln(1 + gap).
    points = 4 + math.ceil(digits * math.log(10) / math.log1p(gap))
    terms = []
    for step in range(points):
        cos, sin = mp.cos_sin(2 * pi * step / points)
        place = [c + p * cos + q * sin for c, p, q in zip(centre, u, v, strict=True)]
        tangent = [q * cos - p * sin for p, q in zip(u, v, strict=True)]
        azimuthal = cross(normal, place)
        if rho := sqrt(fdot(azimuthal, azimuthal)):
            # A_phi is the flux through the coaxial circle over that circle's length.
            flux = maxwell(large, rho, fdot(normal, place))
            terms.append(flux / rho**2 * fdot(azimuthal, tangent))
    return fsum(terms) / points


def _least_gap(large: mpf, normal: Vector, centre: Vector, u: Vector, v: Vector) -> float:
    """Between the filaments. It only sets the number of points, so doubles will do."""
    radius, rows = float(large), [list(map(float, row)) for row in (centre, u, v)]
    heights = [float(fdot(normal, row)) for row in (centre, u, v)]

    def gap(angle: float) -> float:
        cos, sin = math.cos(angle), math.sin(angle)
        z = heights[0] + heights[1] * cos + heights[2] * sin
        r2 = sum((c + p * cos + q * sin) ** 2 for c, p, q in zip(*rows, strict=True))
        return math.hypot(radius - math.sqrt(max(0.0, r2 - z * z)), z)

    return min(gap(2 * math.pi * step / 2048) for step in range(2048))
