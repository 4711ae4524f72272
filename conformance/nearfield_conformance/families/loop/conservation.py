"""Passivity, power balance and reciprocity, which any loop of perfect wire obeys."""

import math
from typing import Any

import numpy as np

from ...declare import (
    NUMERICAL,
    Arguments,
    Comparison,
    Draw,
    Limit,
    Subject,
    close,
    drawn,
    requirement,
)
from ..free_space import ETA
from .operations import (
    ADMITTANCE,
    CURRENT,
    DRIVEN_CURRENT,
    LOAD_CURRENTS,
    MODE_ADMITTANCE,
    WAVE_COEFFICIENT,
)
from .shared import electrical_size, field_along_wire, loop_of, pick, well_posed

_DENSE = np.arange(64) * math.pi / 32


@requirement(
    "LOOP-073",
    "The loop is passive: its conductance is never negative",
    operation=ADMITTANCE,
    evidence="property",
    source="Kanda, eq. 16",
    limit=Limit(1e-8, "A negative conductance may be no more than rounding in the admittance."),
    cases=drawn(lambda draw: ADMITTANCE.sample(draw, max_mode=(1, 12)), 30),
)
def passivity(subject: Subject, **case: Any) -> Comparison:
    admittance = subject(ADMITTANCE, **case)
    return close(admittance, complex(max(admittance.real, 0.0), admittance.imag))


@requirement(
    "LOOP-074",
    "A mode's resistance accounts for the power in its far field, which by reciprocity is the "
    "integral of |f_n|^2 over all directions and both polarisations",
    operation=MODE_ADMITTANCE,
    also=[WAVE_COEFFICIENT],
    evidence="property",
    source="Kanda, eqs. 3, 14, 17 and 18",
    limit=Limit(1e-8, "Of the mode's impedance. The rule of 16 directions is exact to 1e-14 here."),
    cases=drawn(lambda draw: MODE_ADMITTANCE.sample(draw, n=(0, 3), kb=(0.3, 3)), 6),
)
def radiated_power(subject: Subject, n: int, **loop: float) -> Comparison:
    kb = electrical_size(loop)
    # The pattern is even about the loop's plane, so half of the nodes serve.
    cosines, weights = (values[8:] for values in np.polynomial.legendre.leggauss(16))
    pattern = sum(
        weight * np.abs(subject(WAVE_COEFFICIENT, n=n, kb=kb, theta=theta, phi=0.3, psi=psi)) ** 2
        for theta, weight in zip(np.arccos(cosines), weights, strict=True)
        for psi in (0.0, math.pi / 2)
    )
    impedance = np.reciprocal(subject(MODE_ADMITTANCE, n=n, **loop))
    return close(impedance.real, math.pi * ETA * kb**2 * pattern / (2 if n else 1), scale=impedance)


def _received(draw: Draw) -> Arguments:
    # Waves from this eighth of the sphere always drive some current.
    angles = dict.fromkeys(("theta", "phi", "psi"), (0.2, 1.3))
    return LOAD_CURRENTS.sample(draw, max_mode=(1, 3), **well_posed(draw), **angles)


def _samples(max_mode: int) -> Any:
    """As many equally spaced azimuths, with 0 and pi among them, as fix a current's harmonics."""
    return np.arange(2 * max_mode + 2) * math.pi / (max_mode + 1)


def _harmonics(values: Any, azimuth: Any, max_mode: int) -> Any:
    """The coefficients of exp(-jn azimuth), from n = -max_mode to max_mode."""
    return np.exp(1j * np.outer(np.arange(-max_mode, max_mode + 1), azimuth)) @ values / len(values)


def _emf(case: Arguments) -> Any:
    """The harmonics of the wave's field along the wire, times the circumference."""
    field = field_along_wire(electrical_size(case), _DENSE, **pick(case, "theta", "phi", "psi"))
    return 2 * math.pi * case["loop_radius"] * _harmonics(field, _DENSE, case["max_mode"])


@requirement(
    "LOOP-075",
    "The complex power that the current takes from the wave is that in the two loads plus that "
    "which its modes radiate and store",
    operation=CURRENT,
    also=[MODE_ADMITTANCE],
    evidence="property",
    source="Kanda, eqs. 15 and 38 to 41",
    limit=Limit(1e-7, "Of the sum of the terms' sizes, each of which holds three answers."),
    cases=drawn(_received, 8),
)
def power_balance(subject: Subject, **case: Any) -> Comparison:
    last = case["max_mode"]
    azimuth = _samples(last)
    currents = np.array([subject(CURRENT, **case, azimuth=place) for place in azimuth])
    harmonics = _harmonics(currents, azimuth, last)
    modes = np.array([subject(MODE_ADMITTANCE, n=n, **loop_of(case)) for n in range(last + 1)])
    n = np.abs(np.arange(-last, last + 1))
    in_modes = np.abs(harmonics) ** 2 * np.where(n, 2, 1) / modes[n]
    in_loads = case["load"] * np.abs(currents[[0, last + 1]]) ** 2
    taken, spent = _emf(case) * harmonics.conj(), np.concatenate([in_modes, in_loads])
    return close(spent.sum(), taken.sum(), scale=np.abs(taken).sum() + np.abs(spent).sum())


@requirement(
    "LOOP-076",
    "The current that a wave drives through a shorted gap is the wave's field, weighted around "
    "the loop by the current that one volt in that gap drives",
    operation=DRIVEN_CURRENT,
    also=[LOAD_CURRENTS],
    evidence="property",
    source="Kanda, eq. 15; reciprocity",
    limit=NUMERICAL,
    cases=drawn(lambda draw: {**_received(draw), "load": 0j}, 8),
)
def reciprocity(subject: Subject, **case: Any) -> Comparison:
    last = case["max_mode"]
    azimuth = _samples(last)
    driven = {**loop_of(case), "gap_width": 0.0, "max_mode": last}
    currents = np.array([subject(DRIVEN_CURRENT, **driven, azimuth=place) for place in azimuth])
    emf = _emf(case)
    expected = emf @ _harmonics(currents, azimuth, last)[::-1]
    scale = np.abs(emf).sum() * np.abs(currents).max()
    return close(subject(LOAD_CURRENTS, **case)[0], expected, scale=scale)
