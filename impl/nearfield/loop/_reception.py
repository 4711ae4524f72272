"""The doubly loaded loop in a plane wave of 1 V/m (Kanda, eqs. 11, 12 and 38 to 51).

The wave arrives from the direction r = (theta, phi), with
E = (cos psi phi_hat + sin psi theta_hat) exp(+jk r.x). Currents count along +phi.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._domain import Complexes, Integers, Reals, choice, integer, passive, real, require
from ._arguments import KB_RANGE, MAX_MODE, blockwise, electrical_size, geometry, highest_mode
from ._bessel import bessel_table, significant_orders
from ._modes import mode_admittances, mode_numbers, row_of_each

_POWERS_OF_J = np.array([1, 1j, -1, -1j])
_TWO_MODES = np.array([1])


def wave_coefficient(
    n: ArrayLike, kb: ArrayLike, theta: ArrayLike, phi: ArrayLike, psi: ArrayLike
) -> Complexes:
    """f_n, the coefficient of exp(-jn azimuth) in the field along the wire (Kanda, eq. 11)."""

    def block(n: Integers, kb: Reals, theta: Reals, phi: Reals, psi: Reals) -> Complexes:
        order = np.abs(n)
        along, across = _wave_parts(kb, theta, psi, int(order.max()))
        parts = row_of_each(along, order) - 1j * np.sign(n) * row_of_each(across, order)
        coefficient: Complexes = _POWERS_OF_J[(order - 1) % 4] * np.exp(1j * n * phi) * parts
        return coefficient

    n = integer("n", n, -MAX_MODE, MAX_MODE)
    return blockwise(block, n, n=n, kb=real("kb", kb, *KB_RANGE), **wave_angles(theta, phi, psi))


def load_currents(
    frequency: ArrayLike,
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    load: ArrayLike,
    theta: ArrayLike,
    phi: ArrayLike,
    psi: ArrayLike,
    max_mode: ArrayLike,
) -> Complexes:
    """[I(0), I(pi)] in amperes along the last axis, with `load` ohms in each of the two gaps.

    `max_mode = 1` gives Kanda's eqs. 42 and 43.
    """
    return _receive(frequency, loop_radius, wire_radius, load, theta, phi, psi, max_mode, None)


def current(
    frequency: ArrayLike,
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    load: ArrayLike,
    theta: ArrayLike,
    phi: ArrayLike,
    psi: ArrayLike,
    max_mode: ArrayLike,
    azimuth: ArrayLike,
) -> Complexes:
    """The current in amperes at `azimuth` on the doubly loaded loop (Kanda, eq. 38)."""
    azimuth = real("azimuth", azimuth)
    return _receive(frequency, loop_radius, wire_radius, load, theta, phi, psi, max_mode, azimuth)


def critical_load(
    frequency: ArrayLike, loop_radius: ArrayLike, wire_radius: ArrayLike, criterion: str
) -> Reals:
    """The resistance in ohms at which the currents of Kanda's eqs. 44 and 45 are equal in size.

    The wave has theta = pi/2 and phi = psi = 0, and kb is at most 0.34. `criterion` is "real" to
    compare the sizes of the real parts, as the paper does, or "magnitude".
    """

    def block(a_over_b: Reals, kb: Reals) -> Reals:
        magnetic, electric = 1 / mode_admittances(kb, a_over_b, _TWO_MODES)
        j_0, j_1, j_2 = bessel_table(kb, significant_orders(kb) + 1)[:3]
        return solve(magnetic, electric, 2 * j_1 / (j_0 - j_2)) / 2

    by_real_parts = choice("criterion", criterion, "real", "magnitude") == "real"
    solve = _equal_real_parts if by_real_parts else _equal_magnitudes
    b, a_over_b = geometry(loop_radius, wire_radius)
    kb = electrical_size(frequency, b, most=0.34)
    return blockwise(block, 1, wire_radius=a_over_b, frequency=kb)


def approximate_currents(
    frequency: ArrayLike, loop_radius: ArrayLike, wire_radius: ArrayLike, load: ArrayLike
) -> Complexes:
    """[j pi k b^2/(2 load), pi b Y_1] in amperes along the last axis (Kanda, eqs. 50 and 51).

    They estimate the half sum and half difference of the load currents for theta = pi/2 and
    phi = psi = 0. Their relative errors are about |1/(2 Y_0 load)| + (kb)^2/8 and
    |2 Y_1 load| + 3 (kb)^2/8, so they hold for pi f L << |load| << 1/(4 pi f C).
    """

    def block(b: Reals, a_over_b: Reals, kb: Reals, load: Complexes) -> Complexes:
        electric = mode_admittances(kb, a_over_b, _TWO_MODES)[1]
        halves = np.broadcast_arrays(0.5j * math.pi * b * kb / load, math.pi * b * electric)
        return np.stack(halves, axis=-1)

    b, a_over_b = geometry(loop_radius, wire_radius)
    kb, load = electrical_size(frequency, b), passive("load", load)
    require(np.abs(load) >= 1e-9, "load", "be at least 1e-9 ohm in size", load)
    return blockwise(block, 1, loop_radius=b, wire_radius=a_over_b, frequency=kb, load=load)


def wave_angles(theta: ArrayLike, phi: ArrayLike, psi: ArrayLike) -> dict[str, Reals]:
    """The checked angles of a plane wave, by name."""
    return {"theta": real("theta", theta), "phi": real("phi", phi), "psi": real("psi", psi)}


def _wave_parts(kb: Reals, theta: Reals, psi: Reals, top: int) -> tuple[Reals, Reals]:
    """cos psi J_n'(z) and sin psi cos theta n J_n(z)/z for n from 0 to `top`.

    Both come from J_n-1 and J_n+1, so z = 0 on the axis is no special case.
    """
    z = kb * np.sin(theta)
    bessel = bessel_table(z, top + 1 + significant_orders(z))
    below, above = np.concatenate([-bessel[1:2], bessel[:top]]), bessel[1 : top + 2]
    return (below - above) * (np.cos(psi) / 2), (below + above) * (np.sin(psi) * np.cos(theta) / 2)


def _receive(
    frequency: ArrayLike,
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    load: ArrayLike,
    theta: ArrayLike,
    phi: ArrayLike,
    psi: ArrayLike,
    max_mode: ArrayLike,
    azimuth: Reals | None,
) -> Complexes:
    b, a_over_b = geometry(loop_radius, wire_radius)
    last = highest_mode(max_mode)
    return blockwise(
        _currents,
        last,
        loop_radius=b,
        wire_radius=a_over_b,
        frequency=electrical_size(frequency, b),
        load=passive("load", load),
        **wave_angles(theta, phi, psi),
        max_mode=last,
        **({} if azimuth is None else {"azimuth": azimuth}),
    )


def _currents(
    b: Reals,
    a_over_b: Reals,
    kb: Reals,
    load: Complexes,
    theta: Reals,
    phi: Reals,
    psi: Reals,
    max_mode: Integers,
    azimuth: Reals | None = None,
) -> Complexes:
    """The current at `azimuth`, or without one the currents in both loads."""
    admittances = mode_admittances(kb, a_over_b, max_mode)
    top = len(admittances) - 1
    n = mode_numbers(top)
    along, across = _wave_parts(kb, theta, psi, top)
    phases = _POWERS_OF_J[np.arange(-1, top) % 4, None] * (2 * math.pi * b)
    # The voltages that drive cos(n azimuth) and sin(n azimuth).
    cos, sin = np.cos(n * phi), np.sin(n * phi)
    cosine_drive = phases * (along * cos + across * sin)
    shorted = admittances * cosine_drive
    # Even modes see the two loads in series and odd modes in opposition, so the two sets part.
    parities = (slice(0, None, 2), slice(1, None, 2))
    # Scaled so that no finite load overflows.
    scale = 1 / np.maximum(1.0, np.maximum(load.real, np.abs(load.imag)))
    totals = [admittances[modes].sum(axis=0) for modes in parities]
    shares = [1 / (scale + 2 * (load * scale) * total) for total in totals]
    half_sum, half_difference = (
        shorted[modes].sum(axis=0) * share for modes, share in zip(parities, shares, strict=True)
    )
    if azimuth is None:
        both: Complexes = np.stack([half_sum + half_difference, half_sum - half_difference], -1)
        both *= scale[:, None]
        return both

    # Eq. 38 is a small difference near a large load. So each half current is taken as its value
    # in the load plus its change from there, by cos(n azimuth) - 1 = -2 sin^2(n azimuth/2).
    # The far half of the loop is measured from the second load.
    far = np.cos(azimuth) < 0
    mirror = np.where(far, -1.0, 1.0)
    offset = np.arctan2(np.sin(azimuth) * mirror, np.cos(azimuth) * mirror)
    change, sine = -2 * np.sin(n * offset / 2) ** 2, np.sin(n * offset)
    free = shorted * change + admittances * phases * (along * sin - across * cos) * sine
    even, odd = (
        half * scale
        + free[modes].sum(axis=0)
        - 2 * (load * scale) * half * (admittances * change)[modes].sum(axis=0)
        for modes, half in zip(parities, (half_sum, half_difference), strict=True)
    )
    total: Complexes = even + mirror * odd
    return total


def _equal_magnitudes(magnetic: Complexes, electric: Complexes, drive: Reals) -> Reals:
    """The u > 0 with drive/|magnetic + u| = 1/|electric + u|, which is a quadratic."""
    weight = drive**2
    linear = magnetic.real - weight * electric.real
    constant = weight * np.abs(electric) ** 2 - np.abs(magnetic) ** 2
    root: Reals = constant / (linear + np.sqrt(linear**2 + (1 - weight) * constant))
    return root


def _equal_real_parts(magnetic: Complexes, electric: Complexes, drive: Reals) -> Reals:
    """The u > 0 with Re(j drive/(magnetic + u)) = Re(1/(electric + u)), which is a cubic."""
    weight = drive * magnetic.imag
    # The low-frequency root is within 20 %, from where Newton's method needs five steps.
    u: Reals = np.cbrt(weight * electric.imag**2)
    for _ in range(7):
        r_0, r_1 = magnetic.real + u, electric.real + u
        size_0, size_1 = r_0**2 + magnetic.imag**2, r_1**2 + electric.imag**2
        u = u - (r_1 * size_0 - weight * size_1) / (size_0 + 2 * r_1 * (r_0 - weight))
    return u
