"""The loop driven at one gap of finite width, across which the field is uniform."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._constants import LIGHT_SPEED
from .._domain import Complexes, Integers, Reals, choice, real, within
from ._arguments import (
    MAX_GAP_MODE,
    blockwise,
    electrical_size,
    geometry,
    highest_mode,
    share_of_radius,
)
from ._modes import mode_admittances, mode_numbers

# Over the whole domain, the susceptance changes sign exactly once in each of these ranges of kb.
_BRACKETS = {"parallel": (0.15, 0.85), "series": (0.95, 1.25)}
# A much thicker wire has no series resonance: its susceptance stays positive.
_THICKEST_FOR_SERIES = 0.02


def gap_admittance(
    frequency: ArrayLike,
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    gap_width: ArrayLike,
    max_mode: ArrayLike,
) -> Complexes:
    """The mean current in a gap of `gap_width` metres over its voltage, in siemens.

    It is the sum of Y_n sinc^2(n gap_width/2b), whose remainder falls as 1/max_mode^2 once
    `max_mode` (at most 2000) is well above b/gap_width. A width of 0 gives `admittance`.
    """
    b, a_over_b, gap = _gapped_loop(loop_radius, wire_radius, gap_width)
    kb, last = electrical_size(frequency, b), highest_mode(max_mode, MAX_GAP_MODE)
    return blockwise(
        _gap_admittance, last, frequency=kb, wire_radius=a_over_b, gap_width=gap, max_mode=last
    )


def driven_current(
    frequency: ArrayLike,
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    gap_width: ArrayLike,
    max_mode: ArrayLike,
    azimuth: ArrayLike,
) -> Complexes:
    """The current in amperes at `azimuth` for 1 V across a gap at 0 (Kanda, eqs. 9 and 15)."""

    def block(
        kb: Reals, a_over_b: Reals, gap: Reals, max_mode: Integers, azimuth: Reals
    ) -> Complexes:
        admittances = mode_admittances(kb, a_over_b, max_mode)
        n = mode_numbers(len(admittances) - 1)
        total: Complexes = (admittances * (_gap_factor(n, gap) * np.cos(n * azimuth))).sum(axis=0)
        return total

    b, a_over_b, gap = _gapped_loop(loop_radius, wire_radius, gap_width)
    last = highest_mode(max_mode, MAX_GAP_MODE)
    return blockwise(
        block,
        last,
        frequency=electrical_size(frequency, b),
        wire_radius=a_over_b,
        gap_width=gap,
        max_mode=last,
        azimuth=real("azimuth", azimuth),
    )


def resonance(
    loop_radius: ArrayLike,
    wire_radius: ArrayLike,
    gap_width: ArrayLike,
    max_mode: ArrayLike,
    kind: str,
) -> Reals:
    """The frequency in hertz at which the susceptance of `gap_admittance` passes through zero.

    `kind` is "parallel" for the first zero, where the impedance peaks, or "series" for the second,
    near a circumference of one wavelength. The latter needs wire_radius/loop_radius <= 0.02.
    """

    def block(b: Reals, a_over_b: Reals, gap: Reals, max_mode: Integers) -> Reals:
        # Regula falsi with the Illinois rule: it keeps the bracket, and runs on whole arrays.
        old, new = (np.array([kb]) for kb in _BRACKETS[kind])
        at_old, at_new = (_gap_admittance(kb, a_over_b, gap, max_mode).imag for kb in (old, new))
        while True:
            step = np.where(at_new == 0, 0, (new - old) * at_new) / (at_new - at_old)
            kb = new - step
            if np.abs(step).max() < 1e-14:
                frequency: Reals = kb * LIGHT_SPEED / (2 * math.pi * b)
                return frequency
            at_kb = _gap_admittance(kb, a_over_b, gap, max_mode).imag
            crossed = at_kb * at_new < 0
            old, at_old = np.where(crossed, new, old), np.where(crossed, at_new, at_old / 2)
            new, at_new = kb, at_kb

    b, a_over_b, gap = _gapped_loop(loop_radius, wire_radius, gap_width)
    if choice("kind", kind, *_BRACKETS) == "series":
        rule = f"keep wire_radius/loop_radius at most {_THICKEST_FOR_SERIES} for a series resonance"
        within("wire_radius", rule, a_over_b, 0, _THICKEST_FOR_SERIES)
    last = highest_mode(max_mode)
    return blockwise(block, last, loop_radius=b, wire_radius=a_over_b, gap_width=gap, max_mode=last)


def _gapped_loop(
    loop_radius: ArrayLike, wire_radius: ArrayLike, gap_width: ArrayLike
) -> tuple[Reals, Reals, Reals]:
    """b, a/b and the angle that the gap spans."""
    b, a_over_b = geometry(loop_radius, wire_radius)
    return b, a_over_b, share_of_radius("gap_width", gap_width, b, 0, 1)


def _gap_factor(n: Reals, gap: Reals) -> Reals:
    return np.sinc(n * gap / (2 * math.pi))


def _gap_admittance(kb: Reals, a_over_b: Reals, gap: Reals, max_mode: Integers) -> Complexes:
    admittances = mode_admittances(kb, a_over_b, max_mode)
    weights = _gap_factor(mode_numbers(len(admittances) - 1), gap) ** 2
    total: Complexes = (admittances * weights).sum(axis=0)
    return total
