"""Three imperfect H probes: probe i reads response[i] . (H, E/eta), in A/m."""

from fractions import Fraction
from typing import Any

from mpmath import eigh, eye, fdot, inf, inverse, matrix, mnorm, mpc, mpf, sqrt

from ..constants import eta_0
from ..domain import as_integer, as_phasors, as_real, demand
from ..precision import guarded
from ..vectors import AXES, Vector
from .arguments import as_frequency, as_spacing
from .cell import ampere
from .grids import Grid, Index, extent, lagrange_weights, over_grid

_WORST_CONDITION = 1e6


@guarded(25)
def probe_readings(e: Any, h: Any, response: Any, noise: Any) -> list[Vector]:
    """Readings in A/m, where `e[n][i]` and `h[n][i]` are the fields at probe i at stop n."""
    e, response = as_phasors("e", e, None, 3, 3), as_phasors("response", response, 3, 6)
    h, noise = as_phasors("h", h, len(e), 3, 3), as_phasors("noise", noise, len(e), 3)
    return [
        [fdot(response[i], six_components(e[n][i], h[n][i])) + noise[n][i] for i in AXES]
        for n in range(len(e))
    ]


@guarded(30)
def probe_calibration(e: Any, h: Any, readings: Any, regularisation: Any) -> list[list[mpc]]:
    """The response R that minimises |F R^T - readings|^2 + (regularisation |F|)^2 |R - ideal|^2.

    Each row of F is (H, E/eta) at one point. This solves the normal equations.
    """
    e = as_phasors("e", e, None, 3)
    demand(len(e) >= 6, "e", "have 6 or more points", len(e))
    h, readings = as_phasors("h", h, len(e), 3), as_phasors("readings", readings, len(e), 3)
    fields = matrix([six_components(*pair) for pair in zip(e, h, strict=True)])
    penalty = (as_real("regularisation", regularisation, 0, 1) * mnorm(fields, "f")) ** 2
    normal = fields.H * fields + penalty * eye(6)
    _demand_regular("h", "vary, with e, in all six components independently", normal)
    solution = inverse(normal) * (fields.H * matrix(readings) + penalty * eye(6)[:, :3])
    return list(solution.T.tolist())


@guarded(30)
def probe_correction(
    frequency: Any, spacing: Any, readings: Any, response: Any, steps: Any
) -> Grid:
    """H in A/m: `steps` rounds of H = inv(M) (readings - P E/eta), for a response [M, P].

    E starts at zero, and then comes from the curl of the last H.
    """
    frequency, spacing = as_frequency(frequency), as_spacing(spacing)
    readings = as_phasors("readings", readings, None, None, None, 3)
    response = matrix(as_phasors("response", response, 3, 6))
    counts, steps = extent("readings", readings, 3), as_integer("steps", steps, 0, 8)
    magnetic = response[:, :3]
    _demand_regular("response", "tell the components of H apart", magnetic.H * magnetic)
    undo, pickup = inverse(magnetic).tolist(), (response[:, 3:] / eta_0()).tolist()

    def electric(h: Grid, at: Index) -> Vector:
        def slope(component: int, axis: int) -> mpc:
            # The parabola through the three nearest samples, all to one side at a face.
            first = min(max(at[axis] - 1, 0), counts[axis] - 3)
            terms = []
            for node, weight in lagrange_weights(3, Fraction(at[axis] - first), True).items():
                x, y, z = (first + node if a == axis else at[a] for a in AXES)
                terms.append((weight, h[x][y][z][component]))
            return fdot(terms) / spacing[axis]

        return ampere(frequency, slope)

    def improved(h: Grid | None) -> Grid:
        def at_point(at: Index) -> Vector:
            e = electric(h, at) if h else [0, 0, 0]
            x, y, z = at
            magnetic_part = [readings[x][y][z][i] - fdot(pickup[i], e) for i in AXES]
            return [fdot(row, magnetic_part) for row in undo]

        return over_grid(counts, at_point)

    h = improved(None)
    for _ in range(steps):
        h = improved(h)
    return h


def six_components(e: Vector, h: Vector) -> list[mpc]:
    """(H, E/eta), all in A/m."""
    eta = eta_0()
    return [*h, *(component / eta for component in e)]


def _demand_regular(name: str, rule: str, normal: matrix) -> None:
    """Refuse a problem whose normal matrix A^H A shows A to be nearly singular."""
    squares = [mpf(value.real) for value in eigh(normal, eigvals_only=True)]
    condition = sqrt(max(squares) / min(squares)) if min(squares) > 0 else inf
    rule += f" (condition number up to {_WORST_CONDITION:g})"
    demand(condition <= _WORST_CONDITION, name, rule, condition)
