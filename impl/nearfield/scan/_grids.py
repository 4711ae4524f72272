"""E and S over whole scans, by finite differences (Hirayama, eqs. 2 to 9).

Both kinds of scan are worked through in strips along x, so that nothing the size of the scan is
allocated but the result.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._constants import ETA_0
from .._domain import Complexes, DomainError, Reals, common_shape, integer
from ._arguments import (
    CYCLIC,
    read_samples,
    read_spacing,
    read_wavenumber,
    require_finite,
    require_samples,
    require_shape,
)
from ._strips import STRIP_POINTS, Scratch, components, write_cross


class _Stencil(NamedTuple):
    """Weights, over `divisor`, of the samples ahead of a point, the nearest first.

    The samples behind it have the same weights, negated if the stencil is `odd`. The nearest
    weight is 1 and is left out. `own_sample` takes the sample at the point itself instead.
    """

    width: int
    divisor: float = 1.0
    farther: tuple[float, ...] = ()
    odd: bool = False
    own_sample: bool = False


class _Rules(NamedTuple):
    """How to get a component's value and its slope at the result's points, along one axis."""

    value: _Stencil
    slope: _Stencil


# For samples level with the result's points, and for samples halfway between them, by order.
_LEVEL = {
    2: _Rules(_Stencil(3, own_sample=True), _Stencil(3, 2.0, odd=True)),
    4: _Rules(_Stencil(5, own_sample=True), _Stencil(5, 12 / 8, (-1 / 8,), odd=True)),
}
_HALFWAY = {
    2: _Rules(_Stencil(2, 2.0), _Stencil(2, odd=True)),
    4: _Rules(_Stencil(4, 16 / 9, (-1 / 9,)), _Stencil(4, 24 / 27, (-1 / 27,), odd=True)),
}


class _Scan(NamedTuple):
    """Samples [...][x][y][z][components] by argument, with the stencils along and across each."""

    k: Reals
    spacing: Reals
    h: dict[str, Complexes]
    along: _Stencil
    across: _Rules
    leading: tuple[int, ...]


def grid_field(frequency: ArrayLike, spacing: ArrayLike, h: ArrayLike, order: int = 2) -> Complexes:
    """E in V/m from a scan `h`[X][Y][Z][3] in A/m with all components at the same points.

    Central differences of `order` 2 or 4 give E at the points that have `order`/2 neighbours on
    every side: [X - order][Y - order][Z - order][3]. Three layers give the middle one.
    """
    return _evaluate(_read_grid(frequency, spacing, h, order), as_poynting=False)


def grid_poynting(
    frequency: ArrayLike, spacing: ArrayLike, h: ArrayLike, order: int = 2
) -> Complexes:
    """S in W/m^2 from `grid_field` and the samples of H at the same points."""
    return _evaluate(_read_grid(frequency, spacing, h, order), as_poynting=True)


def yee_field(
    frequency: ArrayLike,
    spacing: ArrayLike,
    h_x: ArrayLike,
    h_y: ArrayLike,
    h_z: ArrayLike,
    order: int = 2,
) -> Complexes:
    """E in V/m at the centres of X x Y x Z Yee cells, from H in A/m along their edges.

    In units of `spacing`, `h_x`[X][Y+1][Z+1] lies at (i + 1/2, j, k), `h_y`[X+1][Y][Z+1] at
    (i, j + 1/2, k) and `h_z`[X+1][Y+1][Z] at (i, j, k + 1/2). Z = 1 is the paper's three layers.
    `order` 2 gives [X][Y][Z][3]; `order` 4 leaves out the outermost cells on every side.
    """
    return _evaluate(_read_yee(frequency, spacing, h_x, h_y, h_z, order), as_poynting=False)


def yee_poynting(
    frequency: ArrayLike,
    spacing: ArrayLike,
    h_x: ArrayLike,
    h_y: ArrayLike,
    h_z: ArrayLike,
    order: int = 2,
) -> Complexes:
    """S in W/m^2 from `yee_field` and H interpolated, to the same order, to the cells' centres."""
    return _evaluate(_read_yee(frequency, spacing, h_x, h_y, h_z, order), as_poynting=True)


def _read_order(order: int) -> int:
    value = integer("order", order, 2, 4)
    if value.ndim or value == 3:
        raise DomainError("order", "be 2 or 4", order)
    return int(value)


def _read_grid(frequency: ArrayLike, spacing: ArrayLike, h: ArrayLike, order: int) -> _Scan:
    k, spacing, order = read_wavenumber(frequency), read_spacing(spacing), _read_order(order)
    h = read_samples("h", h, (None, None, None, 3))
    require_samples("h", h.shape[-4:-1], order + 1)
    leading = common_shape(frequency=k.shape, spacing=spacing.shape[:-1], h=h.shape[:-4])
    return _Scan(k, spacing, {"h": h}, _LEVEL[order].value, _LEVEL[order], leading)


def _read_yee(
    frequency: ArrayLike,
    spacing: ArrayLike,
    h_x: ArrayLike,
    h_y: ArrayLike,
    h_z: ArrayLike,
    order: int,
) -> _Scan:
    k, spacing, order = read_wavenumber(frequency), read_spacing(spacing), _read_order(order)
    named = {"h_x": h_x, "h_y": h_y, "h_z": h_z}
    h = {name: read_samples(name, value, (None, None, None)) for name, value in named.items()}
    x, y, z = np.subtract(h["h_x"].shape[-3:], (0, 1, 1)).tolist()
    if min(x, y, z) < order - 1:
        rule = f"span {order - 1} or more cells along each axis"
        raise DomainError("h_x", rule, f"{x} x {y} x {z} cells")
    require_shape("h_y", h["h_y"].shape, (x + 1, y, z + 1))
    require_shape("h_z", h["h_z"].shape, (x + 1, y + 1, z))
    leading = common_shape(
        frequency=k.shape,
        spacing=spacing.shape[:-1],
        **{name: value.shape[:-3] for name, value in h.items()},
    )
    along = _Stencil(order - 1, own_sample=True)
    h = {name: value[..., None] for name, value in h.items()}
    return _Scan(k, spacing, h, along, _HALFWAY[order], leading)


def _evaluate(scan: _Scan, *, as_poynting: bool) -> Complexes:
    widths = (scan.along.width, scan.across.value.width, scan.across.value.width)
    counts = next(iter(scan.h.values())).shape[-4:-1]
    x, y, z = (n - width + 1 for n, width in zip(counts, widths, strict=True))
    result = np.empty((*scan.leading, x, y, z, 3), complex)
    scales = np.broadcast_to(-1j * ETA_0 / (scan.k[..., None] * scan.spacing), (*scan.leading, 3))
    h = {name: np.broadcast_to(v, scan.leading + v.shape[-4:]) for name, v in scan.h.items()}
    rows, scratch = max(1, STRIP_POINTS // (y * z)), Scratch()
    for index in np.ndindex(scan.leading):
        for start in range(0, x, rows):
            strip = []
            for name, samples in h.items():
                with_margin = samples[index][start : start + rows + samples.shape[-4] - x]
                require_finite(name, with_margin)
                strip += components(with_margin)
            out = result[index][start : start + rows]
            _write_strip(scan, strip, scales[index], out, scratch, as_poynting)
    return result


def _write_strip(
    scan: _Scan,
    strip: list[Complexes],
    scale: Complexes,
    out: Complexes,
    scratch: Scratch,
    as_poynting: bool,
) -> None:
    value, slope = scan.across
    shape = out.shape[:-1]
    e: dict[int, Complexes] = {}
    half_conjugate = []

    def add_to_curl(term: Complexes, component: int, axis: int) -> None:
        """Each component of E gets two terms, and the second completes it."""
        i = 3 - component - axis
        sign = 1 if (i, axis, component) in CYCLIC else -1
        factor = sign * scale[axis] / (value.divisor * slope.divisor)
        if i in e:
            term *= factor
            np.add(e[i], term, out=e[i] if as_poynting else out[..., i])
        else:
            e[i] = np.multiply(term, factor, out=scratch(("e", i), shape))

    for i, samples in enumerate(strip):
        samples = _apply(scan.along, samples, i, scratch, "first")
        # The later axis goes first: that reduces a scan's few layers to one at once.
        inner, outer = (axis for axis in (2, 1, 0) if axis != i)
        change = _apply(slope, samples, inner, scratch, "first")
        add_to_curl(_apply(value, change, outer, scratch, "second"), i, inner)
        level = _apply(value, samples, inner, scratch, "first")
        add_to_curl(_apply(slope, level, outer, scratch, "second"), i, outer)
        if as_poynting:
            centred = _apply(value, level, outer, scratch, "second")
            half_conjugate.append(np.conj(centred, out=scratch(("h", i), shape)))
            half_conjugate[i] *= 0.5 / value.divisor**2
    if as_poynting:
        write_cross([e[i] for i in range(3)], half_conjugate, out, scratch)


def _apply(
    stencil: _Stencil, samples: Complexes, axis: int, scratch: Scratch, into: str
) -> Complexes:
    """The stencil's weighted sums along one axis, not yet divided by its divisor."""
    count = samples.shape[axis] - stencil.width + 1

    def shifted(by: int) -> Complexes:
        return samples[(slice(None),) * axis + (slice(by, by + count),)]

    behind = stencil.width // 2 - 1
    if stencil.own_sample:
        return shifted(behind + 1)
    ahead, shape = stencil.width - 1 - behind, shifted(0).shape
    combine = np.subtract if stencil.odd else np.add
    total: Complexes = combine(shifted(ahead), shifted(behind), out=scratch(into, shape))
    for step, weight in enumerate(stencil.farther, 1):
        pair = combine(shifted(ahead + step), shifted(behind - step), out=scratch("pair", shape))
        pair *= weight
        total += pair
    return total
