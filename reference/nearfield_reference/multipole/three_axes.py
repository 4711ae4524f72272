"""Three of the paper's sensors, along x, y and z, on nested spheres."""

from collections.abc import Iterator
from itertools import combinations, count, product
from typing import Any

from mpmath import mp, mpf, pi

from ..constants import mu_0
from ..domain import as_array, as_load, as_phasors, between
from ..precision import guarded
from .arguments import Matrix, Vector, as_frequency, as_radius, as_wire_radius
from .circuit import calibration, inductances, solve_currents
from .sensor import four_loops, projection


@guarded(8)
def three_axis_currents(
    frequency: Any, sphere_radii: Any, wire_radius: Any, load: Any, flux: Any
) -> Vector:
    """The twelve currents in amperes, set by set."""
    flux = as_phasors("flux", flux, 12)
    omega, spheres, wire, load = _read(frequency, sphere_radii, wire_radius, load)
    return solve_currents(omega, _inductances(spheres, wire), load, flux)


@guarded(8)
def three_axis_calibration(
    frequency: Any, sphere_radii: Any, wire_radius: Any, load: Any
) -> Matrix:
    """Eq. 6 for twelve loops. Its rows give A_10 about x, y and z, then A_20 likewise."""
    omega, spheres, wire, load = _read(frequency, sphere_radii, wire_radius, load)
    weights = [
        [0] * 4 * axis + projection(r)[row] + [0] * 4 * (2 - axis)
        for row in range(2)
        for axis, r in enumerate(spheres)
    ]
    return calibration(omega, _inductances(spheres, wire), load, weights)


def _inductances(spheres: Vector, wire: mpf) -> Matrix:
    blocks = {(s, s): inductances(*four_loops(r), wire) for s, r in enumerate(spheres)}
    for s, t in combinations(range(3), 2):
        # The series is symmetric in its two loops, so it serves both blocks.
        blocks[s, t] = blocks[t, s] = _crossed(*sorted((spheres[s], spheres[t])))
    loops = list(product(range(3), range(4)))
    return [[blocks[s, t][p][q] for t, q in loops] for s, p in loops]


def _crossed(inner: mpf, outer: mpf) -> Matrix:
    """Mutual inductances of loops on concentric spheres whose axes are at right angles.

    By the addition theorem, for loops at x and y = cos theta:
    M = mu0 pi inner sum (inner/outer)^n (1 - x^2) P_n'(x) (1 - y^2) P_n'(y) P_n(0) / (n (n + 1)).
    P_n(0) vanishes for odd n, so M is odd in x and in y.
    """
    cosines = four_loops(1)[1]
    m11 = m12 = m22 = mpf(0)
    weight, ratio2 = mpf(1), (inner / outer) ** 2
    for n, first, second in zip(count(2, 2), *map(_even_linkages, cosines[:2]), strict=False):
        weight *= -ratio2 * (n - 1) / n
        term = weight / (n * (n + 1))
        m11, m12, m22 = m11 + term * first**2, m12 + term * first * second, m22 + term * second**2
        if abs(weight) < mp.eps:
            break
    upper = [[m11, m12, -m12, -m11], [m12, m22, -m22, -m12]]
    rows = [*upper, upper[1][::-1], upper[0][::-1]]
    return [[mu_0() * pi * inner * entry for entry in row] for row in rows]


def _even_linkages(x: mpf) -> Iterator[mpf]:
    """(1 - x^2) P_n'(x) = n (P_(n-1) - x P_n) for n = 2, 4, ..."""
    previous, current = mpf(1), x
    for n in count(2):
        previous, current = current, ((2 * n - 1) * x * current - (n - 1) * previous) / n
        if n % 2 == 0:
            yield n * (previous - x * current)


def _read(
    frequency: Any, sphere_radii: Any, wire_radius: Any, load: Any
) -> tuple[mpf, Vector, mpf, Vector]:
    spheres = as_array("sphere_radii", sphere_radii, (3,), as_radius)
    for inner, outer in combinations(sorted(spheres), 2):
        between("sphere_radii", "differ by factors of 1.05 to 2", outer / inner, 1.05, 2)
    wire = as_wire_radius(wire_radius, 0.02, min(spheres))
    return 2 * pi * as_frequency(frequency), spheres, wire, as_array("load", load, (12,), as_load)
