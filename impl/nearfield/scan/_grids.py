"""E and S over whole scans, by finite differences (Hirayama, eqs. 2 to 9).

Both kinds of scan are worked through in strips along x, so that nothing the size of the scan is
allocated but the result.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._constants import ETA_0
from .._domain import Complexes, DomainError, Reals, common_shape, integer, phasor
from ._arguments import CYCLIC, read_spacing, read_wavenumber, require_samples, require_shape
from ._cell import STRIP_POINTS, components, write_poynting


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
    """Validated samples of each component, with the stencils along and across that component."""

    k: Reals
    spacing: Reals
    h: Sequence[Complexes]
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
    h = phasor("h", h, (None, None, None, 3))
    require_samples("h", h.shape[-4:-1], order + 1)
    leading = common_shape(frequency=k.shape, spacing=spacing.shape[:-1], h=h.shape[:-4])
    return _Scan(k, spacing, components(h), _LEVEL[order].value, _LEVEL[order], leading)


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
    h = {name: phasor(name, value, (None, None, None)) for name, value in named.items()}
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
    return _Scan(k, spacing, list(h.values()), along, _HALFWAY[order], leading)


def _evaluate(scan: _Scan, *, as_poynting: bool) -> Complexes:
    widths = (scan.along.width, scan.across.value.width, scan.across.value.width)
    x, y, z = (n - width + 1 for n, width in zip(scan.h[0].shape[-3:], widths, strict=True))
    result = np.empty((*scan.leading, x, y, z, 3), complex)
    scales = np.broadcast_to(-1j * ETA_0 / (scan.k[..., None] * scan.spacing), (*scan.leading, 3))
    h = [np.broadcast_to(part, scan.leading + part.shape[-3:]) for part in scan.h]
    rows = max(1, STRIP_POINTS // (y * z))
    for index in np.ndindex(scan.leading):
        for start in range(0, x, rows):
            strip = [part[index][start : start + rows + part.shape[-3] - x] for part in h]
            out = result[index][start : start + rows]
            _write_strip(scan, strip, scales[index], out, as_poynting)
    return result


def _write_strip(
    scan: _Scan, strip: list[Complexes], scale: Complexes, out: Complexes, as_poynting: bool
) -> None:
    value, slope = scan.across
    # terms[i, m] is the slope of component i along axis m, over j w eps0.
    terms, centred = {}, []
    for i, samples in enumerate(strip):
        samples = _apply(scan.along, samples, i)
        # The later axis goes first: that reduces a scan's few layers to one at once.
        inner, outer = (axis for axis in (2, 1, 0) if axis != i)
        level = _apply(value, samples, inner)
        for axis, term in (
            (inner, _apply(value, _apply(slope, samples, inner), outer)),
            (outer, _apply(slope, level, outer)),
        ):
            terms[i, axis] = term * (scale[axis] / (value.divisor * slope.divisor))
        if as_poynting:
            centred.append(_apply(value, level, outer) * value.divisor**-2)
    if as_poynting:
        write_poynting([terms[n, m] - terms[m, n] for _, m, n in CYCLIC], centred, out)
    else:
        for i, m, n in CYCLIC:
            np.subtract(terms[n, m], terms[m, n], out=out[..., i])


def _apply(stencil: _Stencil, samples: Complexes, axis: int) -> Complexes:
    """The stencil's weighted sums along one axis, not yet divided by its divisor."""
    count = samples.shape[axis] - stencil.width + 1

    def shifted(by: int) -> Complexes:
        return samples[(slice(None),) * axis + (slice(by, by + count),)]

    behind = stencil.width // 2 - 1
    if stencil.own_sample:
        return shifted(behind + 1)
    ahead = stencil.width - 1 - behind
    combine = np.subtract if stencil.odd else np.add
    total: Complexes = combine(shifted(ahead), shifted(behind))
    for step, weight in enumerate(stencil.farther, 1):
        total += weight * combine(shifted(ahead + step), shifted(behind - step))
    return total
