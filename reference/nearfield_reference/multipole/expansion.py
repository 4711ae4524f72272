"""The axial multipoles A_n0, with Legendre polynomials from their explicit coefficients."""

from math import comb, perm
from typing import Any

from mpmath import fsum, hypot, inf, matrix, mnorm, mpf, norm, pi

from ..constants import mu_0
from ..domain import as_array, as_integer, between, demand
from ..precision import guarded
from .arguments import Vector, as_loop_set, as_order, as_position, as_radius


@guarded(25)
def multipole_field(order: Any, point: Any) -> Vector:
    """H in A/m for A_n0 = 1, from its spherical components."""
    n, point = as_order(order), as_array("point", point, (3,), as_position)
    r = norm(point)
    between("point", "lie from 1e-4 to 1e4 m from the origin", r, 1e-4, 1e4)
    x, y, cos = (entry / r for entry in point)
    h_r = (n + 1) * _legendre(n, cos) / (4 * pi * r ** (n + 2))
    h_theta_over_sin = _legendre(n, cos, derivative=1) / (4 * pi * r ** (n + 2))
    outward = h_r + h_theta_over_sin * cos
    return [outward * x, outward * y, h_r * cos - h_theta_over_sin * (x**2 + y**2)]


@guarded(25)
def multipole_flux(order: Any, radius: Any, height: Any) -> mpf:
    """Flux in webers through a coaxial loop, for A_n0 = 1."""
    return unit_flux(as_order(order), as_radius("radius", radius), as_position("height", height))


@guarded(25)
def loop_moment(order: Any, radius: Any, height: Any) -> mpf:
    """A_n0 of 1 A in a coaxial loop: its disc is a sheet of dipoles, summed in closed form."""
    n, b, h = as_order(order), as_radius("radius", radius), as_position("height", height)
    # The integral of n r^(n-1) P_(n-1) over the disc, term by term in rho^2 and z.
    terms = (
        mpf(-0.25) ** k * comb(n - 1, 2 * k) * comb(2 * k, k) * b ** (2 * k) * h ** (n - 1 - 2 * k)
        for k in range((n + 1) // 2)
    )
    return n * pi * b**2 * fsum(term / (k + 1) for k, term in enumerate(terms))


@guarded(25)
def set_projection(order: Any, radii: Any, heights: Any) -> Vector:
    """Row `order` of the inverse of the N loops' fluxes for orders 1 to N."""
    radii, heights = as_loop_set(radii, heights, 8)
    count = len(radii)
    n = as_integer("order", order, 1, count)
    unit = min(map(hypot, radii, heights))
    fluxes = matrix(
        [
            [unit**k * unit_flux(k, b, h) for k in range(1, count + 1)]
            for b, h in zip(radii, heights, strict=True)
        ]
    )
    try:
        inverse = fluxes**-1
        condition = mnorm(fluxes, inf) * mnorm(inverse, inf)
    except (ZeroDivisionError, TypeError):  # mpmath raises the second for a column of zeros
        condition = inf
    demand(condition <= 1e8, "heights", f"with radii, tell orders 1 to {count} apart", condition)
    return [unit**n * inverse[n - 1, i] for i in range(count)]


def unit_flux(n: int, radius: mpf, height: mpf) -> mpf:
    """mu0 (1 - x^2) P_n'(x) / (2 n r^n) for a loop at x = cos theta on a sphere of radius r."""
    r = hypot(radius, height)
    return mu_0() * (radius / r) ** 2 * _legendre(n, height / r, derivative=1) / (2 * n * r**n)


def _legendre(n: int, x: mpf, derivative: int = 0) -> mpf:
    terms = (
        (-1) ** k
        * comb(n, k)
        * comb(2 * n - 2 * k, n)
        * perm(n - 2 * k, derivative)
        * x ** (n - 2 * k - derivative)
        for k in range((n - derivative) // 2 + 1)
    )
    return fsum(terms) / 2**n
