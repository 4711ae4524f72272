"""Limits in which the theory has a closed form, and the range of the paper's approximations."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from ...declare import (
    Arguments,
    Comparison,
    Draw,
    Limit,
    Subject,
    below,
    close,
    drawn,
    listed,
    requirement,
)
from ..free_space import ETA
from .operations import (
    APPROXIMATE_CAPACITANCE,
    APPROXIMATE_CURRENTS,
    APPROXIMATE_INDUCTANCE,
    CAPACITANCE,
    CRITICAL_LOAD,
    EXACT_KERNEL,
    INDUCTANCE,
    KERNEL,
    LOAD_CURRENTS,
    MODE_ADMITTANCE,
    WAVE_COEFFICIENT,
)
from .shared import EDGE_ON, electrical_size, field_along_wire, halves, loop_at, loop_of, radii

_SMALL_AND_THIN: Arguments = {"kb": (1e-6, 1e-4), "a_over_b": (1e-4, 5e-4)}
_QUASI_STATIC = Limit(
    1e-6,
    "The closed form leaves out about 0.54 (n a/b)^2 + (kb)^2. That is below 6e-7 for n up to 2, "
    "a/b up to 5e-4 and kb up to 1e-4.",
)


def _small_thin_loop(draw: Draw) -> Arguments:
    return loop_of(MODE_ADMITTANCE.sample(draw, **_SMALL_AND_THIN))


def _logarithm(case: Arguments) -> float:
    return math.log(8 * case["loop_radius"] / case["wire_radius"]) - 2


@requirement(
    "LOOP-056",
    "On a small thin loop, mode 0 is the inductance of eq. 26: Y_0 = -j/(eta kb (ln(8b/a) - 2))",
    operation=MODE_ADMITTANCE,
    evidence="closed-form",
    source="Kanda, eqs. 19 to 26",
    limit=_QUASI_STATIC,
    cases=drawn(_small_thin_loop, 10),
)
def mode_0_is_an_inductor(subject: Subject, **loop: Any) -> Comparison:
    expected = -1j / (ETA * electrical_size(loop) * _logarithm(loop))
    return close(subject(MODE_ADMITTANCE, n=0, **loop), expected)


@requirement(
    "LOOP-057",
    "On a small thin loop, mode 1 is the capacitance of eq. 36: Y_1 = 2j kb/(eta (ln(8b/a) - 2))",
    operation=MODE_ADMITTANCE,
    evidence="closed-form",
    source="Kanda, eqs. 28 to 36",
    limit=_QUASI_STATIC,
    cases=drawn(_small_thin_loop, 10),
)
def mode_1_is_a_capacitor(subject: Subject, **loop: Any) -> Comparison:
    expected = 2j * electrical_size(loop) / (ETA * _logarithm(loop))
    return close(subject(MODE_ADMITTANCE, n=1, **loop), expected)


@requirement(
    "LOOP-058",
    "A small loop's modes have the radiation resistances of dipoles, whatever the wire: "
    "pi eta (kb)^4/6 for the magnetic mode and pi eta (kb)^2/6 for the electric one",
    operation=MODE_ADMITTANCE,
    evidence="closed-form",
    source="Kanda, eqs. 17 to 19, 23 and 30",
    limit=Limit(1e-6, "The next term is below (kb)^2/2 of the first, and kb is at most 1e-3."),
    cases=drawn(lambda draw: MODE_ADMITTANCE.sample(draw, n=(0, 1), kb=(1e-6, 1e-3))),
)
def radiation_resistance(subject: Subject, **case: Any) -> Comparison:
    power = 2 if case["n"] else 4
    expected = math.pi * ETA * electrical_size(case) ** power / 6
    return close(np.reciprocal(subject(MODE_ADMITTANCE, **case)).real, expected)


@requirement(
    "LOOP-059",
    "At low frequency the critical load is sqrt(L/C)/2^(7/6) for real parts and "
    "sqrt(L/C)/2^(3/2) for magnitudes",
    operation=CRITICAL_LOAD,
    evidence="closed-form",
    source="Kanda, eqs. 26, 36 and 44 to 47",
    limit=_QUASI_STATIC,
    cases=drawn(lambda draw: CRITICAL_LOAD.sample(draw, **_SMALL_AND_THIN), 12),
)
def critical_load_limits(subject: Subject, **case: Any) -> Comparison:
    impedance = ETA * _logarithm(case) / math.sqrt(2)
    exponent = 7 / 6 if case["criterion"] == "real" else 3 / 2
    return close(subject(CRITICAL_LOAD, **case), impedance / 2**exponent)


@requirement(
    "LOOP-060",
    "On a small thin loop, pi N_n is ln(8b/a) - j pi kb, ln(8b/a) - 2 and ln(8b/a) - 8/3 for "
    "|n| = 0, 1 and 2",
    operation=KERNEL,
    evidence="closed-form",
    source="Kanda, eqs. 24, 31 and 34",
    limit=_QUASI_STATIC,
    cases=drawn(lambda draw: KERNEL.sample(draw, n=(-2, 2), **_SMALL_AND_THIN)),
)
def static_kernel(subject: Subject, n: int, kb: float, a_over_b: float) -> Comparison:
    expected = (math.log(8 / a_over_b) - (1j * math.pi * kb, 2, 8 / 3)[abs(n)]) / math.pi
    return close(subject(KERNEL, n=n, kb=kb, a_over_b=a_over_b), expected)


@requirement(
    "LOOP-061",
    "f_n is the Fourier integral of the wave's field along the wire",
    operation=WAVE_COEFFICIENT,
    evidence="closed-form",
    source="Kanda, eqs. 11 and 12",
    limit=Limit(1e-8, "Of the wave's 1 V/m. The rule of 64 points is exact to 1e-20 here."),
    cases=drawn(lambda draw: WAVE_COEFFICIENT.sample(draw, n=(-12, 12), kb=(0.01, 10)), 30),
)
def fourier_integral(subject: Subject, n: int, kb: float, **wave: float) -> Comparison:
    azimuth = np.arange(64) * math.pi / 32
    expected = np.mean(field_along_wire(kb, azimuth, **wave) * np.exp(1j * n * azimuth))
    return close(subject(WAVE_COEFFICIENT, n=n, kb=kb, **wave), expected, scale=1.0)


@requirement(
    "LOOP-062",
    "For kb up to 1, the exact and the thin-wire kernels differ by a small multiple of "
    "(a/b)^2 ln(8b/a)",
    operation=EXACT_KERNEL,
    also=[KERNEL],
    evidence="closed-form",
    source="Kanda, eqs. 4 to 7",
    limit=Limit(
        0.25,
        "In that unit. The thin-wire form drops (1/8 + (kb)^2/2)/pi of it, and terms without the "
        "logarithm.",
    ),
    cases=listed(
        {"n": n, "kb": kb, "a_over_b": a_over_b}
        for (n, kb), a_over_b in product([(0, 0.01), (1, 0.5), (2, 1.0)], (0.0125, 0.125))
    ),
)
def thin_wire_error(subject: Subject, **case: Any) -> Comparison:
    unit = case["a_over_b"] ** 2 * math.log(8 / case["a_over_b"])
    return below(abs(subject(EXACT_KERNEL, **case) - subject(KERNEL, **case)) / unit)


@requirement(
    "LOOP-063",
    "Eqs. 27 and 37 are within 5 % of eqs. 26 and 36 for every wire of the domain",
    operation=APPROXIMATE_INDUCTANCE,
    also=[APPROXIMATE_CAPACITANCE, INDUCTANCE, CAPACITANCE],
    evidence="closed-form",
    source="Kanda, eqs. 26, 27, 36 and 37",
    limit=Limit(0.05, "They drop ln 8 - 2 = 0.079 beside ln(b/a), which is at least 1.61."),
    cases=listed(radii(a_over_b) for a_over_b in (1e-4, 0.0125, 0.125, 0.2)),
)
def lumped_approximations(subject: Subject, **loop: float) -> Iterator[Comparison]:
    yield close(subject(APPROXIMATE_INDUCTANCE, **loop), subject(INDUCTANCE, **loop))
    yield close(subject(APPROXIMATE_CAPACITANCE, **loop), subject(CAPACITANCE, **loop))


@requirement(
    "LOOP-064",
    "Eq. 50 is within omega L/(2 |load|) + (kb)^2/8 of the half sum, and eq. 51 within "
    "2 omega C |load| + 3 (kb)^2/8 of the half difference",
    operation=APPROXIMATE_CURRENTS,
    also=[LOAD_CURRENTS],
    evidence="closed-form",
    source="Kanda, eqs. 44 to 51",
    limit=Limit(
        1.1,
        "In units of those first-order estimates. Up to kb = 0.1 and a/b = 0.125, the modes' own "
        "L and C are within 3 % of eqs. 26 and 36.",
    ),
    cases=listed(
        {**loop_at(kb, a_over_b), "load": load}
        for kb, a_over_b, load in product((3e-5, 3e-3, 0.1), (1e-3, 0.125), (50, 200 + 90j, 1000))
    ),
)
def current_approximations(subject: Subject, **case: Any) -> Iterator[Comparison]:
    kb, load = electrical_size(case), abs(case["load"])
    impedance = ETA * _logarithm(case)
    estimates = (kb * impedance / (2 * load) + kb**2 / 8, 4 * kb * load / impedance + 3 * kb**2 / 8)
    exact = halves(subject(LOAD_CURRENTS, **case, **EDGE_ON, max_mode=1))
    for got, expected, estimate in zip(
        subject(APPROXIMATE_CURRENTS, **case), exact, estimates, strict=True
    ):
        yield below(close(got, expected).error / estimate)
