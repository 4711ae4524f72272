"""E from the curl of H on one cell, and the Poynting vector (Hirayama, eqs. 2 and 6)."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._constants import ETA_0
from .._domain import Complexes, common_shape, phasor
from ._arguments import CYCLIC, read_spacing, read_wavenumber

# Points handled at a time, so that the temporaries stay in a 1 MB cache.
STRIP_POINTS = 4000


def cell_field(
    frequency: ArrayLike, spacing: ArrayLike, h_plus: ArrayLike, h_minus: ArrayLike
) -> Complexes:
    """E [3] in V/m at the centre of a cell with sides `spacing`[3] (eq. 2).

    `h_plus[i][j]` and `h_minus[i][j]` are component j of H in A/m, at plus and minus
    `spacing[i]`/2 along axis i. Their diagonals take no part in the curl.
    """
    k, spacing = read_wavenumber(frequency), read_spacing(spacing)
    h_plus, h_minus = phasor("h_plus", h_plus, (3, 3)), phasor("h_minus", h_minus, (3, 3))
    shape = common_shape(
        frequency=k.shape,
        spacing=spacing.shape[:-1],
        h_plus=h_plus.shape[:-2],
        h_minus=h_minus.shape[:-2],
    )
    scale = (-1j * ETA_0) / (k[..., None] * spacing)
    e = np.empty((*shape, 3), complex)
    for i, m, n in CYCLIC:
        forward = (h_plus[..., m, n] - h_minus[..., m, n]) * scale[..., m]
        backward = (h_plus[..., n, m] - h_minus[..., n, m]) * scale[..., n]
        np.subtract(forward, backward, out=e[..., i])
    return e


def poynting(e: ArrayLike, h: ArrayLike) -> Complexes:
    """S = E x conj(H)/2 in W/m^2, from peak phasors `e`[3] and `h`[3] at one point (eq. 6)."""
    e, h = phasor("e", e, (3,)), phasor("h", h, (3,))
    shape = common_shape(e=e.shape[:-1], h=h.shape[:-1])
    s = np.empty((*shape, 3), complex)
    if s.size <= 3 * STRIP_POINTS:
        write_poynting(components(e), components(h), s)
        return s
    e, h = np.broadcast_arrays(e, h)
    rows = max(1, STRIP_POINTS // math.prod(shape[1:]))
    for start in range(0, len(s), rows):
        strip = slice(start, start + rows)
        write_poynting(components(e[strip]), components(h[strip]), s[strip])
    return s


def components(vectors: Complexes) -> list[Complexes]:
    """Views of the x, y and z components."""
    return [vectors[..., i] for i in range(3)]


def write_poynting(e: Sequence[Complexes], h: Sequence[Complexes], out: Complexes) -> None:
    """Write eq. 6 into `out`[...][3], from separate components."""
    half_conjugate = [np.conj(0.5 * component) for component in h]
    for i, m, n in CYCLIC:
        np.subtract(e[m] * half_conjugate[n], e[n] * half_conjugate[m], out=out[..., i])
