"""Exact fields in free space: plane and evanescent waves, and point dipoles."""

from typing import Any

from mpmath import cos, exp, fdot, j, norm, pi, sin, sqrt

from ..constants import eta_0, wavenumber
from ..domain import as_phasors, as_real, between, demand
from ..precision import guarded
from ..vectors import Vector, Z, combine, cross
from .arguments import as_frequency, as_points, is_electric


@guarded(25)
def plane_wave(
    frequency: Any, sine: Any, azimuth: Any, amplitudes: Any, points: Any, field: Any
) -> list[Vector]:
    """E in V/m or H in A/m of a wave towards +z, evanescent when `sine` exceeds 1."""
    k, points = wavenumber(as_frequency(frequency)), as_points(points)
    sine, azimuth = as_real("sine", sine, 0, 1e3), as_real("azimuth", azimuth)
    te, tm = as_phasors("amplitudes", amplitudes, 2)
    for point in points:
        demand(point[Z] >= 0, "points", "have z of at least 0", point[Z])
    cosine = sqrt(1 - sine**2) if sine <= 1 else -j * sqrt(sine**2 - 1)
    direction = [sine * cos(azimuth), sine * sin(azimuth), cosine]
    s = [-sin(azimuth), cos(azimuth), 0]
    e = combine((te, s), (tm, cross(s, direction)))
    at_origin = e if is_electric(field) else combine((1 / eta_0(), cross(direction, e)))
    return [combine((exp(-j * k * fdot(direction, point)), at_origin)) for point in points]


@guarded(25)
def dipole_field(
    frequency: Any, electric_moment: Any, magnetic_moment: Any, points: Any, field: Any
) -> list[Vector]:
    """E in V/m or H in A/m of dipoles at the origin, from derivatives of G = exp(-jkr)/(4 pi r).

    With the current moment p in A m and the magnetic moment m in A m^2:

        E = eta/(jk) curl curl(p G) - jk eta curl(m G)        H = curl(p G) + curl curl(m G)
    """
    k, electric = wavenumber(as_frequency(frequency)), is_electric(field)
    p = as_phasors("electric_moment", electric_moment, 3)
    m = as_phasors("magnetic_moment", magnetic_moment, 3)

    def at_point(point: Vector) -> Vector:
        r = norm(point)
        between("points", "lie at least 1e-06 m from the dipole", r, 1e-6, 1e4)
        outward = [x / r for x in point]
        green = exp(-j * k * r) / (4 * pi * r)
        first = -(j * k + 1 / r) * green
        second = -(k**2) * green - 2 * first / r

        def curl(moment: Vector) -> Vector:
            return combine((first, cross(outward, moment)))

        def curl_curl(moment: Vector) -> Vector:
            radial = (second - first / r) * fdot(outward, moment)
            return combine((k**2 * green + first / r, moment), (radial, outward))

        if electric:
            return combine((eta_0() / (j * k), curl_curl(p)), (-j * k * eta_0(), curl(m)))
        return combine((1, curl(p)), (1, curl_curl(m)))

    return [at_point(point) for point in as_points(points)]
