"""The kernel without the thin-wire approximation, as a series in k."""

from functools import lru_cache
from itertools import count
from math import comb

from mpmath import eps, factorial, gamma, ldexp, meijerg, mp, mpc, mpf, pi

from ..precision import guarded
from .arguments import mode_and_size, thickness


@guarded(20)  # At kb = 10 the series cancels nine digits.
def exact_kernel(n: int, kb: mpf, a_over_b: mpf) -> mpc:
    """N_n as the mean of cos(nt) b exp(-jkr)/r over t and u (Kanda, eqs. 4 and 5).

    Here (r/b)^2 = 4 sin^2(t/2) + 4 (a/b)^2 sin^2(u/2). The exponential is expanded in powers of r.
    """
    n, kb = mode_and_size(n, kb)
    a_over_b = thickness(a_over_b)
    total = mpc(0)
    for p in count():
        weight = kb**p / factorial(p)
        # r/b is at most 2.04, which bounds what is left.
        if weight * mpf(2.04) ** p < eps * 10**15:
            return total
        moment = _even_moment if p % 2 else _odd_moment
        total += (1, -1j, -1, 1j)[p % 4] * weight * moment(p - 1, abs(n), a_over_b, mp.prec)
    raise AssertionError


@lru_cache(maxsize=1024)
def _even_moment(power: int, n: int, a_over_b: mpf, precision: int) -> mpf:
    """The mean of (r/b)^power cos(nt), by the binomial theorem."""
    s = power // 2
    return (-1) ** n * sum(
        comb(s, q) * comb(2 * (s - q), s - q - n) * comb(2 * q, q) * a_over_b ** (2 * q)
        for q in range(s - n + 1)
    )


@lru_cache(maxsize=1024)
def _odd_moment(power: int, n: int, a_over_b: mpf, precision: int) -> mpf:
    """The same for an odd power, where the binomial theorem becomes a Mellin-Barnes integral."""
    # Its poles coincide in pairs. Parting them by one bit spares mpmath a search for the limit.
    with mp.workprec(2 * precision + 20):
        s = mpf(power) / 2 + ldexp(1, -precision)
        integral = meijerg([[1 + s - n, 0.5], [1 + s + n]], [[0, s + 0.5], [0]], a_over_b**2)
        return 4**s / (pi * gamma(-s)) * integral
