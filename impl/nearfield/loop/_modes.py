"""Wu's kernel and the admittances of the loop's Fourier modes (Kanda, eqs. 3 and 6 to 18).

Work arrays have one row a mode and one column a case.
"""

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._constants import ETA_0
from .._domain import Complexes, Integers, Reals, integer, real
from ._arguments import (
    A_OVER_B_RANGE,
    KB_RANGE,
    MAX_GAP_MODE,
    MAX_MODE,
    blockwise,
    electrical_size,
    geometry,
    highest_mode,
)
from ._bessel import bessel_table, significant_orders

# J_2k(2kb) is below 1e-20 from this k on, for every kb of the domain.
_EVEN_ORDERS = 30


def kernel(n: ArrayLike, kb: ArrayLike, a_over_b: ArrayLike) -> Complexes:
    """N_n, the Fourier coefficient of the thin-wire kernel (Kanda, eqs. 6 to 8)."""

    def block(n: Integers, kb: Reals, a_over_b: Reals) -> Complexes:
        real_part, imaginary_part = kernels(kb, a_over_b, int(n.max()), every_loss=True)
        return row_of_each(real_part + 1j * imaginary_part, n)

    n, kb, a_over_b = kernel_arguments(n, kb, a_over_b)
    return blockwise(block, n, n=n, kb=kb, a_over_b=a_over_b)


def mode_admittance(
    n: ArrayLike, frequency: ArrayLike, loop_radius: ArrayLike, wire_radius: ArrayLike
) -> Complexes:
    """Y_n in siemens, of the modes n and -n together (Kanda, eqs. 17 and 18).

    The conductance keeps its own digits however small it is beside the susceptance.
    """

    def block(n: Integers, a_over_b: Reals, kb: Reals) -> Complexes:
        return row_of_each(mode_admittances(kb, a_over_b, n, every_loss=True), n)

    n = integer("n", n, 0, MAX_MODE)
    b, a_over_b = geometry(loop_radius, wire_radius)
    kb = electrical_size(frequency, b)
    return blockwise(block, n, n=n, wire_radius=a_over_b, frequency=kb)


def admittance(
    frequency: ArrayLike, loop_radius: ArrayLike, wire_radius: ArrayLike, max_mode: ArrayLike
) -> Complexes:
    """Y_0 + ... + Y_max_mode in siemens, seen at one ideal gap (Kanda, eq. 16).

    The susceptance grows without bound with `max_mode`. That of `gap_admittance` converges.
    """

    def block(a_over_b: Reals, kb: Reals, max_mode: Integers) -> Complexes:
        total: Complexes = mode_admittances(kb, a_over_b, max_mode).sum(axis=0)
        return total

    b, a_over_b = geometry(loop_radius, wire_radius)
    kb, last = electrical_size(frequency, b), highest_mode(max_mode)
    return blockwise(block, last, wire_radius=a_over_b, frequency=kb, max_mode=last)


def kernel_arguments(
    n: ArrayLike, kb: ArrayLike, a_over_b: ArrayLike
) -> tuple[Integers, Reals, Reals]:
    """|n|, kb and a/b."""
    return (
        np.abs(integer("n", n, -MAX_MODE, MAX_MODE)),
        real("kb", kb, *KB_RANGE),
        real("a_over_b", a_over_b, *A_OVER_B_RANGE),
    )


def mode_numbers(top: int) -> Reals:
    """0 to `top`, as a column."""
    return np.arange(top + 1.0)[:, None]


def row_of_each(table: NDArray[Any], row: Integers) -> NDArray[Any]:
    """table[row[i], i] for each case i."""
    picked: NDArray[Any] = table[row, np.arange(table.shape[1])]
    return picked


def mode_admittances(
    kb: Reals, a_over_b: Reals, max_mode: Integers, *, every_loss: bool = False
) -> Complexes:
    """Y_n from n = 0 on, and zero beyond each case's `max_mode`."""
    top = int(max_mode.max())
    n = mode_numbers(top)
    real_part, imaginary_part = kernels(kb, a_over_b, top + 1, every_loss=every_loss)
    reactive, lossy = _eq_3(real_part, n, kb), _eq_3(imaginary_part, n, kb)
    # 1/(j a_n) in real arithmetic, which is several times faster than numpy's complex division.
    scale = reactive * reactive
    scale += lossy * lossy
    np.divide(-2 / (math.pi * ETA_0) * kb, scale, out=scale)
    scale[0] /= 2
    admittances = np.empty(scale.shape, np.complex128)
    np.multiply(lossy, scale, out=admittances.real)
    np.multiply(reactive, scale, out=admittances.imag)
    return admittances if max_mode.size == 1 else admittances * (n <= max_mode)


def kernels(kb: Reals, a_over_b: Reals, top: int, *, every_loss: bool) -> tuple[Reals, Reals]:
    """The real and imaginary parts of N_0 to N_top.

    The integral in eqs. 6 and 7 is a series in J_m(2kb) with fixed coefficients. Unlike the power
    series, it does not cancel at large kb. Without `every_loss`, imaginary parts that are
    negligible beside that of N_1 are left out.
    """
    x = 2 * kb
    orders = significant_orders(x)
    bessel = bessel_table(x, orders + 2 * top if every_loss else orders)
    even, odd = bessel[2 : orders + 1 : 2], bessel[1::2]
    real_part = _static_kernels(a_over_b, top) - _weber_weights()[: top + 1, : len(even)] @ even
    # Half the integral of J_2n is J_2n+1 + J_2n+3 + ...
    imaginary_part = np.zeros(real_part.shape)
    lossy = min(top + 1, len(odd))
    imaginary_part[:lossy] = _minus_tail_sums()[:lossy, : len(odd)] @ odd
    return real_part, imaginary_part


def _eq_3(kernel: Reals, n: Reals, kb: Reals) -> Reals:
    """kb a_n, from the real or the imaginary parts of N_0 to N_top+1."""
    result = kernel[1:].copy()
    result[1:] += kernel[:-2]
    result[0] += kernel[1]
    result *= kb * kb / 2
    result -= n * n * kernel[:-1]
    return result


def _static_kernels(a_over_b: Reals, top: int) -> Reals:
    from scipy.special import i0e, k0e

    x = mode_numbers(top)[1:] * a_over_b
    higher = k0e(x) * i0e(x) + _eq_8()[:top]
    static: Reals = np.concatenate([np.log(8 / a_over_b)[None], higher]) / math.pi
    return static


@cache
def _eq_8() -> Reals:
    """C_1, C_2, ... as a column.

    As printed, eq. 8 is a small difference of two large terms. It equals ln n - psi(n + 1/2), so
    it is taken from that function's asymptotic series, and below n = 32 by recurrence.
    """
    n = mode_numbers(MAX_GAP_MODE + 1)[1:]
    c: Reals = (-1 / 24 + (7 / 960 + (-31 / 8064 + 127 / 30720 / n**2) / n**2) / n**2) / n**2
    for m in range(31, 0, -1):
        c[m - 1] = c[m] + (1 / (m + 0.5) - math.log1p(1 / m))
    return c


@cache
def _weber_weights() -> Reals:
    """W[n, k - 1], such that half the integral of Omega_2n from 0 to x is sum(W J_2k(x)).

    That half integral is (1/2pi) int_0^pi (1 - cos(x sin t)) cos(2nt)/sin t dt. Put in
    1 - cos(x sin t) = 4 sum(J_2k(x) sin^2 kt) and sin^2 kt/sin t = sin t + ... + sin (2k - 1)t.
    """
    n, odd = mode_numbers(MAX_GAP_MODE + 1), np.arange(1.0, 2 * _EVEN_ORDERS, 2)
    weights: Reals = 4 / math.pi * np.cumsum(odd / (odd**2 - 4 * n**2), axis=1)
    return weights


@cache
def _minus_tail_sums() -> Reals:
    size = MAX_MODE + 2 + _EVEN_ORDERS
    return np.triu(np.full((size, size), -1.0))
