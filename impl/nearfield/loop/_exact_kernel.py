"""The kernel without the thin-wire approximation (Kanda, eqs. 4 and 5), by quadrature."""

import math
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from .._domain import Complexes, Integers, Reals
from ._arguments import blockwise
from ._modes import kernel_arguments


def exact_kernel(n: ArrayLike, kb: ArrayLike, a_over_b: ArrayLike) -> Complexes:
    """N_n as the mean of cos(nt) b exp(-jkr)/r over t and u (Kanda, eqs. 4 and 5).

    Here r^2 = 4 b^2 sin^2(t/2) + 4 a^2 sin^2(u/2). The result is accurate as a whole: unlike
    `kernel`, it does not resolve an imaginary part below 1e-15 of the real one.
    """

    def block(n: Integers, kb: Reals, a_over_b: Reals) -> Complexes:
        cases = zip(*np.broadcast_arrays(n, kb, a_over_b), strict=True)
        return np.array([_integrate(*case) for case in cases])

    n, kb, a_over_b = kernel_arguments(n, kb, a_over_b)
    return blockwise(block, 1, n=n, kb=kb, a_over_b=a_over_b)


def _integrate(n: int, kb: float, a_over_b: float) -> complex:
    from scipy.special import ellipe, ellipkm1

    # A panel of 16 nodes spans at most 10 radians of phase.
    t, t_weights = _rule_along_loop(4 + int((n + kb) / 3))
    u, u_weights = _gauss([0, math.pi], 32 if kb * a_over_b < 0.3 else 64)
    chord = 2 * np.sin(t / 2)
    r = np.hypot(chord[:, None], 2 * a_over_b * np.sin(u / 2))
    # The terms 1/r and -k^2 r/2 are too sharp for the rule around the wire. Their means are
    # complete elliptic integrals.
    farthest = np.hypot(chord, 2 * a_over_b)
    complement = (chord / farthest) ** 2
    mean_inverse = 2 / math.pi * ellipkm1(complement) / farthest
    missed = 2 / math.pi * ellipe(1 - complement) * farthest - r @ u_weights
    smooth = (np.expm1(-1j * kb * r) / r) @ u_weights
    return complex((mean_inverse + smooth - kb**2 / 2 * missed) @ (t_weights * np.cos(n * t)))


def _rule_along_loop(panels: int) -> tuple[Reals, Reals]:
    """Equal panels from 0 to pi, the first split ever finer towards the logarithm at t = 0."""
    edges = np.linspace(0, math.pi, panels + 1)[1:]
    return _gauss([0, *edges[0] * 3.0 ** np.arange(-40, 0), *edges], 16)


def _gauss(edges: list[float], count: int) -> tuple[Reals, Reals]:
    """Gauss-Legendre nodes on each panel, with weights that give the mean over [0, pi]."""
    nodes, weights = _legendre(count)
    low, high = np.array(list(pairwise(edges))).T[:, :, None]
    half = (high - low) / 2
    return (low + half * (1 + nodes)).ravel(), (half * weights / math.pi).ravel()


@cache
def _legendre(count: int) -> tuple[Reals, Reals]:
    return np.polynomial.legendre.leggauss(count)
