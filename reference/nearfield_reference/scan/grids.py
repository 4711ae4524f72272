"""E and S over whole scans: the curl of the polynomial through the samples around each point."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod
from typing import Any

from mpmath import fdot, mpc

from ..domain import as_integer, as_phasors, demand
from ..precision import guarded
from ..vectors import AXES, Vector
from .arguments import as_frequency, as_spacing
from .cell import ampere, poynting

Index = tuple[int, int, int]
Grid = list[list[list[Vector]]]
# `local(at, component, axis)` is a component of H at a point of the result, or, with an axis,
# its change per cell along that axis.
Local = Callable[[Index, int, int | None], mpc]


@guarded(25)
def grid_field(frequency: Any, spacing: Any, h: Any, order: Any) -> Grid:
    """E in V/m at the inner points of a scan with all components at the same points (eq. 2)."""
    return _estimate(frequency, spacing, *_collocated(h, order), lambda e, _: e)


@guarded(25)
def grid_poynting(frequency: Any, spacing: Any, h: Any, order: Any) -> Grid:
    """S in W/m^2 at the same points (eq. 6)."""
    return _estimate(frequency, spacing, *_collocated(h, order), poynting)


@guarded(25)
def yee_field(frequency: Any, spacing: Any, h_x: Any, h_y: Any, h_z: Any, order: Any) -> Grid:
    """E in V/m at the centres of Yee cells, from H along their edges (eqs. 3 to 5, corrected)."""
    return _estimate(frequency, spacing, *_staggered(h_x, h_y, h_z, order), lambda e, _: e)


@guarded(25)
def yee_poynting(frequency: Any, spacing: Any, h_x: Any, h_y: Any, h_z: Any, order: Any) -> Grid:
    """S in W/m^2 at the cells' centres (eqs. 7 to 9, with E and H brought to one point)."""
    return _estimate(frequency, spacing, *_staggered(h_x, h_y, h_z, order), poynting)


def over_grid(counts: Sequence[int], vector_at: Callable[[Index], Vector]) -> Grid:
    """Nested lists [x][y][z] of a vector at each index."""
    xs, ys, zs = map(range, counts)
    return [[[vector_at((x, y, z)) for z in zs] for y in ys] for x in xs]


def extent(name: str, grid: Any, least: int) -> Index:
    """The number of points along each axis, which must be at least `least`."""
    counts = len(grid), len(grid[0]), len(grid[0][0])
    demand(min(counts) >= least, name, f"have {least} or more points along each axis", counts)
    return counts


@cache
def lagrange_weights(nodes: int, at: Fraction, slope: bool) -> dict[int, Fraction]:
    """Weights of samples at 0 to nodes - 1 in their polynomial's value, or slope, at `at`."""

    def basis(node: int, skipped: int | None = None) -> Fraction:
        others = (n for n in range(nodes) if n not in (node, skipped))
        return Fraction(prod((at - n) / (node - n) for n in others))

    def basis_slope(node: int) -> Fraction:
        return Fraction(sum(basis(node, n) / (node - n) for n in range(nodes) if n != node))

    weights = {node: basis_slope(node) if slope else basis(node) for node in range(nodes)}
    return {node: weight for node, weight in weights.items() if weight}


@cache
def _centre_weights(nodes: Index, axis: int | None) -> list[tuple[Index, Fraction]]:
    """The same for a block of samples, at its centre."""
    x, y, z = (lagrange_weights(n, Fraction(n - 1, 2), a == axis) for a, n in enumerate(nodes))
    return [((i, j, k), x[i] * y[j] * z[k]) for i, j, k in product(x, y, z)]


def _as_order(order: Any) -> int:
    value = as_integer("order", order, 2, 4)
    demand(value != 3, "order", "be 2 or 4", value)
    return value


def _collocated(h: Any, order: Any) -> tuple[list[int], Local]:
    order, h = _as_order(order), as_phasors("h", h, None, None, None, 3)

    def local(at: Index, component: int, axis: int | None) -> mpc:
        x, y, z = at
        weights = _centre_weights((order + 1,) * 3, axis)
        return fdot((w, h[x + i][y + j][z + k][component]) for (i, j, k), w in weights)

    return [n - order for n in extent("h", h, order + 1)], local


def _staggered(h_x: Any, h_y: Any, h_z: Any, order: Any) -> tuple[list[int], Local]:
    order, h_x = _as_order(order), as_phasors("h_x", h_x, None, None, None)
    nx, ny, nz = cells = len(h_x), len(h_x[0]) - 1, len(h_x[0][0]) - 1
    demand(min(cells) >= order - 1, "h_x", f"span {order - 1} or more cells along each axis", cells)
    h = h_x, as_phasors("h_y", h_y, nx + 1, ny, nz + 1), as_phasors("h_z", h_z, nx + 1, ny + 1, nz)

    def local(at: Index, component: int, axis: int | None) -> mpc:
        x, y, z = at
        # Along its own axis a component is level with the centres; across, it is half a cell off.
        weights = _centre_weights(tuple(order - (a == component) for a in AXES), axis)
        return fdot((w, h[component][x + i][y + j][z + k]) for (i, j, k), w in weights)

    return [n + 2 - order for n in cells], local


def _estimate(
    frequency: Any,
    spacing: Any,
    counts: list[int],
    local: Local,
    quantity: Callable[[Vector, Vector], Vector],
) -> Grid:
    frequency, spacing = as_frequency(frequency), as_spacing(spacing)

    def at_point(at: Index) -> Vector:
        e = ampere(frequency, lambda component, axis: local(at, component, axis) / spacing[axis])
        return quantity(e, [local(at, component, None) for component in AXES])

    return over_grid(counts, at_point)
