"""E from the curl of H on one cell, and the Poynting vector (Hirayama, eqs. 2 and 6)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._constants import ETA_0
from .._domain import Complexes, common_shape, phasor
from ._arguments import CYCLIC, read_samples, read_spacing, read_wavenumber, require_finite
from ._strips import STRIP_POINTS, Scratch, components, write_cross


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
    e, h = read_samples("e", e, (3,)), read_samples("h", h, (3,))
    shape = common_shape(e=e.shape[:-1], h=h.shape[:-1])
    s = np.empty((*shape, 3), complex)
    strips: list[slice] = [slice(None)]
    if s.size > 3 * STRIP_POINTS:
        e, h = np.broadcast_arrays(e, h)
        rows = max(1, STRIP_POINTS // math.prod(shape[1:]))
        strips = [slice(start, start + rows) for start in range(0, len(s), rows)]
    scratch = Scratch()
    for strip in strips:
        half_conjugate = scratch("h", h[strip].shape)
        half_conjugate[...] = h[strip]
        require_finite("e", e[strip])
        require_finite("h", half_conjugate)
        np.conj(half_conjugate, out=half_conjugate)
        half_conjugate *= 0.5
        write_cross(components(e[strip]), components(half_conjugate), s[strip], scratch)
    return s
