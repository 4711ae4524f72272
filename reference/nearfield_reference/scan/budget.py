"""The error of the Poynting vector over the test line, split by cause."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from mpmath import fdot, fsum, mpc, mpf, pi, sign, sqrt

from ..constants import epsilon_0
from ..domain import as_array, as_phasors, as_real, demand
from ..precision import guarded
from ..vectors import AXES, Vector, combine
from .arguments import as_frequency, as_points, as_spacing
from .cell import ampere, poynting
from .line import line_field
from .probes import six_components

# One reading: the side of the cell (+1 or -1), the axis that leads to that face, and the probe.
Sample = tuple[int, int, int]
_SAMPLES = list(product((1, -1), AXES, AXES))


@guarded(30)
def error_budget(
    frequency: Any,
    spacing: Any,
    wire_radius: Any,
    height: Any,
    points: Any,
    response: Any,
    offsets: Any,
    noise: Any,
) -> list[list[Vector]]:
    """At each point, in W/m^2: the exact S; the errors from the grid, gain, phase, cross-axis
    response, pickup of E, position and their interaction; and the RMS scatter from noise."""
    frequency, spacing = as_frequency(frequency), as_spacing(spacing)
    response, noise = as_phasors("response", response, 3, 6), as_real("noise", noise, 0)
    offsets = as_array("offsets", offsets, (3, 3), partial(as_real, low=-1, high=1))
    for i in AXES:
        demand(response[i][i], "response", "have no zero on its diagonal", response[i][i])
    line = partial(line_field, frequency, wire_radius, height)

    def probes(entry: Callable[[int, int], Any]) -> list[list[mpc]]:
        return [[entry(i, c) for c in range(6)] for i in AXES]

    ideal = probes(lambda i, c: int(i == c))
    single_faults = [
        probes(lambda i, c: abs(response[i][c]) if i == c else 0),
        probes(lambda i, c: sign(response[i][c]) if i == c else 0),
        probes(lambda i, c: response[i][c] if i != c < 3 else ideal[i][c]),
        probes(lambda i, c: response[i][c] if c >= 3 else ideal[i][c]),
    ]

    def fields(point: Vector, shifts: list[Vector]) -> dict[Sample, list[mpc]]:
        places = [
            [point[a] + shifts[probe][a] + (a == axis) * side * spacing[a] / 2 for a in AXES]
            for side, axis, probe in _SAMPLES
        ]
        both = map(six_components, line(places, "electric"), line(places, "magnetic"))
        return dict(zip(_SAMPLES, both, strict=True))

    def estimate(at: dict[Sample, list[mpc]], matrix: list[list[mpc]]) -> tuple[Vector, Vector]:
        read = {key: fdot(matrix[key[2]], at[key]) for key in _SAMPLES if key[1] != key[2]}
        e = ampere(
            frequency, lambda c, axis: (read[1, axis, c] - read[-1, axis, c]) / spacing[axis]
        )
        return e, [fsum(value for key, value in read.items() if key[2] == c) / 4 for c in AXES]

    def at_point(point: Vector) -> list[Vector]:
        exact = poynting(line([point], "electric")[0], line([point], "magnetic")[0])
        in_place, displaced = fields(point, [[0, 0, 0]] * 3), fields(point, offsets)
        perfect = poynting(*estimate(in_place, ideal))
        alone = [estimate(in_place, fault) for fault in single_faults] + [
            estimate(displaced, ideal)
        ]
        shares = [combine((1, poynting(*pair)), (-1, perfect)) for pair in alone]
        e, h = estimate(displaced, response)
        together = combine((1, poynting(e, h)), *((-1, part) for part in (perfect, *shares)))
        grid = combine((1, perfect), (-1, exact))
        return [exact, grid, *shares, together, _scatter(frequency, spacing, noise, e, h)]

    return [at_point(point) for point in as_points(points)]


def _scatter(frequency: mpf, spacing: Vector, noise: mpf, e: Vector, h: Vector) -> Vector:
    """RMS of S about its mean. The noises of all six components are independent and circular."""
    per_cell = noise / (2 * pi * frequency * epsilon_0())
    var_e = [fsum(2 * (per_cell / spacing[a]) ** 2 for a in AXES if a != c) for c in AXES]
    var_h = noise**2 / 4

    def of_product(m: int, n: int) -> mpf:
        """The variance of E_m conj(H_n)."""
        return var_e[m] * abs(h[n]) ** 2 + abs(e[m]) ** 2 * var_h + var_e[m] * var_h

    return [sqrt(of_product(m, n) + of_product(n, m)) / 2 for m, n in ((1, 2), (2, 0), (0, 1))]
