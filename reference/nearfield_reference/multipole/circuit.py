"""Any set of coaxial loops as a coupled circuit (eqs. 3 to 6)."""

from itertools import combinations
from typing import Any

from mpmath import besselj, fdot, hypot, inf, j, log, lu_solve, mpc, mpf, pi, sqrt

from ..constants import mu_0
from ..domain import DomainError, as_array, as_load, as_phasors, as_real, between
from ..precision import guarded
from .arguments import Matrix, Vector, as_frequency, as_loop_set, as_radius, as_wire_radius
from .filaments import maxwell


@guarded(35)
def wire_impedance(frequency: Any, radius: Any, wire_radius: Any, conductivity: Any) -> mpc:
    """Internal impedance in ohms of a loop of solid round wire: its length times E(a) / I."""
    omega, b = 2 * pi * as_frequency(frequency), as_radius("radius", radius)
    a, sigma = as_real("wire_radius", wire_radius), as_real("conductivity", conductivity, 1e4, 1e9)
    between("wire_radius", "be from 1e-6 to 0.2 of radius", a / b, 1e-6, 0.2)
    k = sqrt(-j * omega * mu_0() * sigma)
    return 2 * pi * b * k / (2 * pi * a * sigma) * besselj(0, k * a) / besselj(1, k * a)


@guarded()
def inductance_matrix(radii: Any, heights: Any, wire_radius: Any) -> Matrix:
    """M of eq. 4, in henries."""
    radii, heights = as_loop_set(radii, heights, 64)
    wire = as_wire_radius(wire_radius, 0.2, min(radii))
    for (a, g), (b, h) in combinations(zip(radii, heights, strict=True), 2):
        between("heights", "keep the loops 2 wire radii apart", hypot(a - b, g - h) / wire, 2, inf)
    return inductances(radii, heights, wire)


@guarded()
def currents(
    frequency: Any, radii: Any, heights: Any, wire_radius: Any, load: Any, flux: Any
) -> Vector:
    """The loops' currents in amperes when a source links them with `flux`."""
    omega, m = 2 * pi * as_frequency(frequency), inductance_matrix(radii, heights, wire_radius)
    load = as_array("load", load, (len(m),), as_load)
    return solve_currents(omega, m, load, as_phasors("flux", flux, len(m)))


@guarded()
def set_calibration(
    frequency: Any, radii: Any, heights: Any, wire_radius: Any, load: Any, weights: Any
) -> Matrix:
    """Z^A of eq. 6, with `weights` as K."""
    omega, m = 2 * pi * as_frequency(frequency), inductance_matrix(radii, heights, wire_radius)
    load = as_array("load", load, (len(m),), as_load)
    return calibration(omega, m, load, as_array("weights", weights, (None, len(m)), as_real))


def inductances(radii: Vector, heights: Vector, wire: mpf) -> Matrix:
    """Self-inductances mu0 b (ln(8b/a) - 2) on the diagonal, and Maxwell's formula off it."""
    m = [[mu_0() * b * (log(8 * b / wire) - 2)] * len(radii) for b in radii]
    for p, q in combinations(range(len(radii)), 2):
        m[p][q] = m[q][p] = maxwell(radii[p], radii[q], heights[p] - heights[q])
    return m


def calibration(omega: mpf, m: Matrix, load: Vector, weights: Matrix) -> Matrix:
    """Z^A = -K Z / (j omega) (eq. 6). Z is symmetric."""
    z = _impedances(omega, m, load)
    return [[-fdot(row, column) / (j * omega) for column in z] for row in weights]


def solve_currents(omega: mpf, m: Matrix, load: Vector, flux: Vector) -> Vector:
    """Z I + j omega flux = 0 (eqs. 3 and 4), each row scaled to 1 for mpmath's pivot test."""
    z = _impedances(omega, m, load)
    sizes = [max(map(abs, row)) for row in z]
    try:
        rows = [[entry / size for entry in row] for row, size in zip(z, sizes, strict=True)]
        drives = [-j * omega * phi / size for phi, size in zip(flux, sizes, strict=True)]
        return list(lu_solve(rows, drives))
    except ZeroDivisionError:
        raise DomainError("load must not tune lossless loops to resonance") from None


def _impedances(omega: mpf, m: Matrix, load: Vector) -> Matrix:
    """Z_ii = r_i + j omega L_i and Z_ij = j omega M_ij (eq. 5)."""
    return [
        [j * omega * entry + (load[p] if p == q else 0) for q, entry in enumerate(row)]
        for p, row in enumerate(m)
    ]
