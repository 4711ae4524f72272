"""The small loop as an inductor and a capacitor (Kanda, eqs. 26, 27, 36 and 37)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._constants import EPSILON_0, LIGHT_SPEED, MU_0
from .._domain import Reals
from ._arguments import geometry


def inductance(loop_radius: ArrayLike, wire_radius: ArrayLike) -> Reals:
    """mu0 b (ln(8b/a) - 2) in henries (Kanda, eq. 26)."""
    b, a_over_b = geometry(loop_radius, wire_radius)
    return MU_0 * b * _logarithm(a_over_b)


def capacitance(loop_radius: ArrayLike, wire_radius: ArrayLike) -> Reals:
    """2 eps0 b/(ln(8b/a) - 2) in farads, of the dipole mode alone (Kanda, eq. 36)."""
    b, a_over_b = geometry(loop_radius, wire_radius)
    return 2 * EPSILON_0 * b / _logarithm(a_over_b)


def lc_resonance(loop_radius: ArrayLike, wire_radius: ArrayLike) -> Reals:
    """1/(2 pi sqrt(LC)) in hertz. The wire radius cancels; `resonance` gives the loop's own."""
    b, a_over_b = geometry(loop_radius, wire_radius)
    return LIGHT_SPEED / (math.sqrt(8) * math.pi * b) * np.ones_like(a_over_b)


def approximate_inductance(loop_radius: ArrayLike, wire_radius: ArrayLike) -> Reals:
    """mu0 b ln(b/a) in henries (Kanda, eq. 27): 0.9 % to 4.7 % below `inductance`."""
    b, a_over_b = geometry(loop_radius, wire_radius)
    return -MU_0 * b * np.log(a_over_b)


def approximate_capacitance(loop_radius: ArrayLike, wire_radius: ArrayLike) -> Reals:
    """2 eps0 b/ln(b/a) in farads (Kanda, eq. 37): 0.9 % to 4.9 % above `capacitance`."""
    b, a_over_b = geometry(loop_radius, wire_radius)
    return -2 * EPSILON_0 * b / np.log(a_over_b)


def _logarithm(a_over_b: Reals) -> Reals:
    logarithm: Reals = np.log(8 / a_over_b) - 2
    return logarithm
