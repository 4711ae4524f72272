"""The paper's sensor: four loops on a sphere, and the standard loop on its equator."""

from typing import Any

from mpmath import fdot, mp, mpf, pi, sqrt

from ..domain import as_array, as_real
from ..precision import guarded
from .arguments import Matrix, Vector, as_frequency, as_order, as_radius, as_wire_radius
from .circuit import calibration, inductances, solve_currents
from .expansion import unit_flux


@guarded()
def loop_positions(sphere_radius: Any) -> Matrix:
    """Radii and heights of loops 1 to 4 and the standard loop."""
    r = as_radius("sphere_radius", sphere_radius)
    outer, inner = sqrt(mpf(3) / 7), 1 / sqrt(5)  # the zeros of P_4' and P_3'
    cosines = [outer, inner, -inner, -outer, mpf(0)]
    return [[r * sqrt(1 - x**2) for x in cosines], [r * x for x in cosines]]


@guarded()
def projection(sphere_radius: Any) -> Matrix:
    """K of eq. 1. Each weight is derived: its pair of loops must read 1 for a unit source."""
    radii, heights = four_loops(sphere_radius)
    e1 = 1 / (2 * unit_flux(1, radii[1], heights[1]))
    e2 = 1 / (2 * unit_flux(2, radii[0], heights[0]))
    zero = mpf(0)
    return [[zero, e1, e1, zero], [e2, zero, zero, -e2]]


@guarded()
def computed_calibration(
    frequency: Any, sphere_radius: Any, wire_radius: Any, resistance: Any
) -> Matrix:
    """Z^A of eq. 6."""
    omega, r, wire, load = _sensor(frequency, sphere_radius, wire_radius, resistance)
    return calibration(omega, inductances(*four_loops(r), wire), load, projection(r))


def position_sensitivity(
    order: Any, frequency: Any, sphere_radius: Any, wire_radius: Any, resistance: Any
) -> list[Matrix]:
    """d(A_k0 / r^k) / d(radius or height of loop i / r) for A_n0 = r^n, by moving the loop."""
    step = mpf(10) ** -(mp.dps + 5)
    with mp.workdps(2 * mp.dps + 15):
        n = as_order(order)
        omega, r, wire, load = _sensor(frequency, sphere_radius, wire_radius, resistance)
        nominal = computed_calibration(frequency, r, wire, load)

        def identified(coordinate: int, loop: int, shift: mpf) -> Vector:
            radii, heights = loops = four_loops(r)
            loops[coordinate][loop] += shift * r
            flux = [r**n * unit_flux(n, b, h) for b, h in zip(radii, heights, strict=True)]
            current = solve_currents(omega, inductances(radii, heights, wire), load, flux)
            return [fdot(row, current) / r**k for k, row in enumerate(nominal, 1)]

        unmoved = identified(0, 0, mpf(0))
        moved = [[identified(p, i, step) for i in range(4)] for p in range(2)]
        return [
            [[(moments[k] - unmoved[k]) / step for moments in row] for row in moved]
            for k in range(2)
        ]


def four_loops(sphere_radius: Any) -> tuple[Vector, Vector]:
    radii, heights = loop_positions(sphere_radius)
    return radii[:4], heights[:4]


def _sensor(
    frequency: Any, sphere_radius: Any, wire_radius: Any, resistance: Any
) -> tuple[mpf, mpf, mpf, Vector]:
    r = as_radius("sphere_radius", sphere_radius)
    load = as_array("resistance", resistance, (4,), lambda name, value: as_real(name, value, 0))
    return 2 * pi * as_frequency(frequency), r, as_wire_radius(wire_radius, 0.02, r), load
