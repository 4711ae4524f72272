"""The test line of Hirayama, section 3: a matched wire along y over ground, carrying 1 A.

Outside the wire its TEM field is exactly that of a filament at sqrt(height^2 - radius^2) and of
the filament's image.
"""

from itertools import pairwise
from typing import Any

from mpmath import exp, fdot, inf, j, log, mp, mpf, norm, pi, sqrt

from ..constants import eta_0, wavenumber
from ..domain import as_real, between, demand
from ..precision import guarded
from ..vectors import Vector, Z, combine, cross
from .arguments import as_frequency, as_points, is_electric

_ALONG = [0, 1, 0]


@guarded()
def line_impedance(wire_radius: Any, height: Any) -> mpf:
    """Characteristic impedance in ohms: the potential of filament and image at the wire's foot."""
    radius, height = _as_wire(wire_radius, height)
    filament, foot = sqrt(height**2 - radius**2), height - radius
    return eta_0() / (2 * pi) * log((filament + foot) / (filament - foot))


@guarded(30)
def line_field(
    frequency: Any, wire_radius: Any, height: Any, points: Any, field: Any
) -> list[Vector]:
    """E in V/m or H in A/m of the endless line: Ampere's law for the filament and its image."""
    k, electric = wavenumber(as_frequency(frequency)), is_electric(field)
    radius, height = _as_wire(wire_radius, height)
    filament, eta = sqrt(height**2 - radius**2), eta_0()

    def at_point(point: Vector) -> Vector:
        x, y, z = point
        _demand_air(point, norm([x, z - height]) / radius)
        current = exp(-j * k * y) / (2 * pi)
        wire, image = [x, 0, z - filament], [x, 0, z + filament]
        outward = combine(
            (current / fdot(wire, wire), wire), (-current / fdot(image, image), image)
        )
        return combine((eta, outward)) if electric else cross(_ALONG, outward)

    return [at_point(point) for point in as_points(points)]


@guarded(30)
def riser_line_field(
    frequency: Any, wire_radius: Any, height: Any, length: Any, points: Any, field: Any
) -> list[Vector]:
    """E in V/m or H in A/m of the line with risers, from its vector potential (section 4).

    For a current exp(-jks) on a straight filament with tangent t, the integrand of the potential
    is exp(-jku) du/u, where u = R + s. So its curl has a closed form: each end sends out a
    spherical TEM wave, H = I exp(-jkR) t x n/(4 pi R (1 - t.n)) and E = eta H x n in direction n,
    added for the start and subtracted for the end.
    """
    k, electric = wavenumber(as_frequency(frequency)), is_electric(field)
    radius, height = _as_wire(wire_radius, height)
    half = as_real("length", length) / 2
    between("length", "be from 2 to 1e6 heights", 2 * half / height, 2, 1e6)
    digits = mp.dps

    def at_point(point: Vector) -> Vector:
        x, y, z = point
        to_line = norm([x, max(abs(y) - half, 0), z - height])
        to_riser = norm([x, abs(y) - half, max(z - height, 0)])
        _demand_air(point, min(to_line, to_riser) / radius)
        # Straight ahead of a filament the waves from its two ends are infinite, and cancel.
        # Stepping aside by less than the precision, with digits to spare, takes their limit.
        aside = height * mpf(10) ** -digits
        close = abs(x) < height / 1000
        with mp.workdps(4 * digits if close else digits + 20):
            observer = [x if abs(x) > aside else aside, y, z]
            return _corner_waves(k, sqrt(height**2 - radius**2), half, observer, electric)

    return [at_point(point) for point in as_points(points)]


def _corner_waves(k: mpf, top: mpf, half: mpf, observer: Vector, electric: bool) -> Vector:
    terms = []
    for side in (1, -1):
        # Each corner with its path length s. The image's current is reversed.
        corners = [
            ([0, -half, 0], -half - top),
            ([0, -half, side * top], -half),
            ([0, half, side * top], half),
            ([0, half, 0], half + top),
        ]
        tangents = [[0, 0, side], _ALONG, [0, 0, -side]]
        for tangent, ends in zip(tangents, pairwise(corners), strict=True):
            for sign, (corner, s) in zip((side, -side), ends, strict=True):
                ray = [a - b for a, b in zip(observer, corner, strict=True)]
                r = norm(ray)
                n = [component / r for component in ray]
                wave = sign * exp(-j * k * (s + r)) / (4 * pi * r * (1 - fdot(tangent, n)))
                h = cross(tangent, n)
                terms.append((eta_0() * wave, cross(h, n)) if electric else (wave, h))
    return combine(*terms)


def _as_wire(wire_radius: Any, height: Any) -> tuple[mpf, mpf]:
    radius = as_real("wire_radius", wire_radius, 1e-6, 0.1)
    height = as_real("height", height)
    between("height", "be from 1.001 to 10000 wire radii", height / radius, 1.001, 1e4)
    return radius, height


def _demand_air(point: Vector, radii_from_axis: mpf) -> None:
    demand(point[Z] >= 0, "points", "lie on or above the ground", point[Z])
    between("points", "lie at least one radius from the wire's axis", radii_from_axis, 1, inf)
