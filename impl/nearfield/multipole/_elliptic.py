"""The flux and field of a circular filament, by an arithmetic-geometric mean.

Let `far` and `near` be the greatest and least distances from a point at (rho, z) to a filament of
radius a. Their arithmetic-geometric mean has terms a_n and half differences c_n, which obey
c_1 = a rho / a_1 and c_(n+1) = c_n^2 / (4 a_(n+1)). Writing the elliptic integrals K and E by
these lets their leading terms cancel on paper, which leaves

    s = sum over n >= 1 of 2^(n-1) (c_n / (a rho))^2.

Every term is positive, and none is divided by rho. Nothing here validates its arguments.
"""

import math

import numpy as np

from .._constants import MU_0
from .._domain import Reals

# Points to take at a time, so that the dozen temporary arrays stay in a core's cache.
# At under 128 KiB each, they also come from the heap and not from fresh pages.
BLOCK = 16_000


def squared_distances(radius: Reals, rho: Reals, z: Reals) -> tuple[Reals, Reals]:
    """far^2 and near^2."""
    z2 = z * z
    return np.square(radius + rho) + z2, np.square(radius - rho) + z2


def flux(radius: Reals, rho: Reals, far2: Reals, near2: Reals) -> Reals:
    """Flux per ampere through the coaxial circle of radius `rho`, in henries."""
    product = radius * rho
    mean, s = mean_and_series(product, far2, near2)
    s /= mean
    s *= np.square(product)
    s *= MU_0 * math.pi / 2
    return s


def field(radius: Reals, rho: Reals, z: Reals, far2: Reals, near2: Reals) -> tuple[Reals, Reals]:
    """H_rho / rho and H_z per ampere."""
    mean, s = mean_and_series(radius * rho, far2, near2)
    scale = (0.25 * radius * radius) / (mean * far2 * near2)
    radial = (4 - 0.5 * (far2 + near2) * s) * z
    s *= rho * rho
    axial = (radius - rho) * (radius + rho) * (2 - s) + z * z * (2 + s)
    radial *= scale
    axial *= scale
    return radial, axial


def mean_and_series(product: Reals, far2: Reals, near2: Reals) -> tuple[Reals, Reals]:
    """The mean and the series s, for `product` = a rho."""
    far, near = np.sqrt(far2), np.sqrt(near2)
    steps = _steps(float((near / far).min(initial=1.0)))
    arithmetic = far + near
    arithmetic *= 0.5
    term = 1 / np.square(arithmetic)
    series = term.copy()
    squared_geometric = far * near
    with np.errstate(under="ignore"):  # Points that converge early square their terms to zero.
        for n in range(1, steps):
            geometric = np.sqrt(squared_geometric)
            squared_geometric = geometric * arithmetic
            arithmetic += geometric
            arithmetic *= 0.5
            term *= product
            term /= arithmetic
            term *= term
            term *= 0.5 ** (n + 2)
            series += term
    return arithmetic, series


def _steps(ratio: float) -> int:
    """Steps until c_n / a_n < 1e-8, from near / far. The mean is then right to 3e-17."""
    steps = 1
    while 0 < ratio < 1 - 2e-8:
        ratio = 2 * math.sqrt(ratio) / (1 + ratio)
        steps += 1
    return steps
