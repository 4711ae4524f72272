"""Wu's kernel and the admittances of the loop's Fourier modes."""

from functools import lru_cache

from mpmath import euler, factorial, fsum, hyper, ldexp, log, mp, mpc, mpf, pi

from ..constants import eta_0
from ..domain import as_integer
from ..precision import guarded
from .arguments import electrical_size, mode_and_size, mode_range, radii, thickness


@guarded()
def kernel(n: int, kb: mpf, a_over_b: mpf) -> mpc:
    """N_n (Kanda, eqs. 6 and 7)."""
    n, kb = mode_and_size(n, kb)
    return _kernel(abs(n), kb, thickness(a_over_b), mp.prec)


@guarded()
def mode_admittance(n: int, frequency: mpf, loop_radius: mpf, wire_radius: mpf) -> mpc:
    """Y_n in siemens (Kanda, eqs. 17 and 18)."""
    b, a = radii(loop_radius, wire_radius)
    return y_n(as_integer("n", n, 0, 200), electrical_size(frequency, b), a / b)


@guarded()
def admittance(frequency: mpf, loop_radius: mpf, wire_radius: mpf, max_mode: int) -> mpc:
    """Y_0 + ... + Y_max_mode in siemens (Kanda, eq. 16)."""
    b, a = radii(loop_radius, wire_radius)
    kb = electrical_size(frequency, b)
    return fsum(y_n(n, kb, a / b) for n in mode_range(max_mode))


def y_n(n: int, kb: mpf, a_over_b: mpf) -> mpc:
    """Y_n from dimensionless arguments that are known to be valid."""
    return _eta_y_n(n, kb, a_over_b, mp.prec) / eta_0()


# The caches below hold pure numbers, and take the precision as part of their key.


@lru_cache(maxsize=8192)
def _eta_y_n(n: int, kb: mpf, a_over_b: mpf, precision: int) -> mpc:
    below, here, above = (_kernel(abs(m), kb, a_over_b, precision) for m in (n - 1, n, n + 1))
    a_n = kb / 2 * (above + below) - n**2 / kb * here  # eq. 3
    return (2 if n else 1) / (1j * pi * a_n)


@lru_cache(maxsize=64)
def _kernel(n: int, kb: mpf, a_over_b: mpf, precision: int) -> mpc:
    return _static_part(n, a_over_b, precision) - _half_integral(n, kb, precision)


@lru_cache(maxsize=8192)
def _static_part(n: int, a_over_b: mpf, precision: int) -> mpf:
    if n == 0:
        return log(8 / a_over_b) / pi
    return (_k0_i0(n * a_over_b) + _c_n(n, precision)) / pi


@lru_cache(maxsize=8192)
def _c_n(n: int, precision: int) -> mpf:
    """Eq. 8, with its sum in whole multiples of the last bit."""
    odd_harmonic = ldexp(sum((1 << precision) // (2 * m + 1) for m in range(n)), -precision)
    return log(4 * n) + euler - 2 * odd_harmonic


@lru_cache(maxsize=8192)
def _half_integral(n: int, kb: mpf, precision: int) -> mpc:
    """Half the integral of Omega_2n + j J_2n from 0 to 2kb.

    The power series of both functions, integrated term by term, are hypergeometric. A pair
    (p, q) is mpmath's exact p/q.
    """
    x = -(kb**2)
    weber = hyper([1, 1], [2, (3 + 2 * n, 2), (3 - 2 * n, 2)], x)
    bessel = hyper([(2 * n + 1, 2)], [2 * n + 1, (2 * n + 3, 2)], x)
    return mpc(
        2 * x / (pi * (4 * n**2 - 1)) * weber, kb ** (2 * n + 1) / factorial(2 * n + 1) * bessel
    )


def _k0_i0(x: mpf) -> mpf:
    """K0(x) I0(x) by the ascending series (DLMF 10.25.2 and 10.31.2).

    mpmath's besselk reaches integer orders as a limit, which is a hundred times slower. The
    series run in fixed point, with room for the factor exp(2x) that cancels in K0.
    """
    bits = mp.prec + 32 * (1 + int(x) // 11) + 32
    with mp.workprec(bits):
        one, quarter_square = 1 << bits, int(ldexp(x * x, bits - 2))
        term, weighted_term, i_0, rest, k = one, 0, one, 0, 0
        while term:
            k += 1
            term = (term * quarter_square >> bits) // (k * k)
            # The term times the harmonic number H_k.
            weighted_term = (weighted_term * quarter_square >> bits) // (k * k) + term // k
            i_0, rest = i_0 + term, rest + weighted_term
        return ldexp((rest - (log(x / 2) + euler) * i_0) * i_0, -2 * bits)
