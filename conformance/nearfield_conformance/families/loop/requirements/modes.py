"""The admittance Y_n of each Fourier mode of the loop's current.

Mode 0 is the magnetic loop and mode 1 the electric dipole. For n > 0, Y_n is the admittance of
modes n and -n together, so it has a factor 2 that Y_0 lacks (Kanda, eqs. 17 and 18).
"""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.neighbours import neighbours
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, near_misses, refusals

from ...free_space import ETA
from ..cases import (
    KB_STEPS,
    PAPER_AT_100_MHZ,
    RESONANT_KB,
    SMALL_AND_THIN,
    Cases,
    kb_steps_between,
    loop_at,
    loop_of,
    random_case,
    random_cases,
)
from ..closed_forms import electrical_size, wire_logarithm
from ..experiments import CONDUCTANCE, QUASI_STATIC
from ..operations.antenna import KERNEL, MODE_ADMITTANCE, WAVE_COEFFICIENT


def _mode_cases(draw: Draw) -> Cases:
    yield Case({"n": 0, **PAPER_AT_100_MHZ}, "the factor 2 of eq. 18 used for n = 0")
    yield Case({"n": 1, **PAPER_AT_100_MHZ}, "mode -1 left out")
    for n in (1, 2, 3, 6, 9):
        near_resonance = loop_at(kb=n * 1.02, a_over_b=1e-4)
        yield Case({"n": n, **near_resonance}, "lost digits where eq. 3 nearly cancels")
    for n, kb in product((0, 1, 2), KB_STEPS):
        yield random_case(MODE_ADMITTANCE, draw, n=n, kb=kb)
    for n, kb, a_over_b in product((0, 1, 30, 199, 200), (1e-6, 10), (1e-4, 0.2)):
        yield random_case(MODE_ADMITTANCE, draw, n=n, kb=kb, a_over_b=a_over_b)
    for n in range(3, 25):
        yield random_case(MODE_ADMITTANCE, draw, n=n, kb=(2, 10))
    yield from random_cases(MODE_ADMITTANCE, draw, count=30, kb=RESONANT_KB)
    yield from random_cases(MODE_ADMITTANCE, draw, count=20)


def _lowest_modes_of_small_loops(draw: Draw) -> Cases:
    smallest = loop_at(kb=1e-6, a_over_b=0.01)
    yield Case({"n": 0, **smallest}, "a conductance of 1e-19 of the susceptance lost")
    for n, kb in product((0, 1), kb_steps_between(1e-6, 0.45)):
        yield random_case(MODE_ADMITTANCE, draw, n=n, kb=kb)


def _near_misses() -> Iterator[Case]:
    yield from neighbours(MODE_ADMITTANCE, {"n": 1, **loop_at(kb=0.9, a_over_b=0.0125)})
    for n, kb in ((15, 9.9), (16, 10)):
        case = {"n": n, **loop_at(kb, a_over_b=0.2)}
        yield Case(case, "the radiation of modes beyond kb dropped")


frozen_cases("LOOP-014", MODE_ADMITTANCE, _mode_cases)
frozen_cases(
    "LOOP-015",
    MODE_ADMITTANCE,
    _lowest_modes_of_small_loops,
    statement="The radiation conductances of modes 0 and 1 match the reference relative to their "
    "own size, down to kb = 1e-6",
    part=CONDUCTANCE,
)
fresh_cases("LOOP-016", MODE_ADMITTANCE, lambda draw: MODE_ADMITTANCE.sample(draw, kb=(1e-3, 10)))
refusals("LOOP-017", MODE_ADMITTANCE)
near_misses("LOOP-305", MODE_ADMITTANCE, _near_misses)


def _small_thin_loop(draw: Draw) -> Arguments:
    return loop_of(MODE_ADMITTANCE.sample(draw, **SMALL_AND_THIN))


def _modes_counted_in(n: int) -> int:
    """How many Fourier modes Y_n stands for."""
    return 1 if n == 0 else 2


@requirement(
    "LOOP-056",
    "On a small thin loop, mode 0 has the admittance of the inductance of eq. 26: "
    "Y_0 = -j/(eta kb (ln(8b/a) - 2))",
    operation=MODE_ADMITTANCE,
    evidence="closed-form",
    source="Kanda, eqs. 19 to 26",
    limit=QUASI_STATIC,
    cases=drawn(_small_thin_loop, count=10),
)
def mode_0_is_an_inductor(subject: Subject, **loop: Any) -> Comparison:
    expected = -1j / (ETA * electrical_size(loop) * wire_logarithm(loop))
    return close(subject(MODE_ADMITTANCE, n=0, **loop), expected)


@requirement(
    "LOOP-057",
    "On a small thin loop, mode 1 has the admittance of the capacitance of eq. 36: "
    "Y_1 = 2j kb/(eta (ln(8b/a) - 2))",
    operation=MODE_ADMITTANCE,
    evidence="closed-form",
    source="Kanda, eqs. 28 to 36",
    limit=QUASI_STATIC,
    cases=drawn(_small_thin_loop, count=10),
)
def mode_1_is_a_capacitor(subject: Subject, **loop: Any) -> Comparison:
    expected = 2j * electrical_size(loop) / (ETA * wire_logarithm(loop))
    return close(subject(MODE_ADMITTANCE, n=1, **loop), expected)


@requirement(
    "LOOP-058",
    "A small loop's modes have the radiation resistances of dipoles, whatever the wire: "
    "pi eta (kb)^4/6 for the magnetic mode and pi eta (kb)^2/6 for the electric one",
    operation=MODE_ADMITTANCE,
    evidence="closed-form",
    source="Kanda, eqs. 17 to 19, 23 and 30",
    limit=Limit(
        1e-6,
        "The next term of the series in kb is below (kb)^2/2 of the first, and kb is at most 1e-3.",
    ),
    cases=drawn(lambda draw: MODE_ADMITTANCE.sample(draw, n=(0, 1), kb=(1e-6, 1e-3))),
)
def radiation_resistance(subject: Subject, n: int, **loop: float) -> Comparison:
    impedance = np.reciprocal(subject(MODE_ADMITTANCE, n=n, **loop))
    exponent = 4 if n == 0 else 2
    return close(impedance.real, math.pi * ETA * electrical_size(loop) ** exponent / 6)


@requirement(
    "LOOP-068",
    "A mode's admittance is the reciprocal of the impedance that eq. 3 gives with the subject's "
    "own kernel",
    operation=MODE_ADMITTANCE,
    also=[KERNEL],
    evidence="property",
    source="Kanda, eqs. 3, 17 and 18",
    limit=NUMERICAL,
    cases=drawn(lambda draw: MODE_ADMITTANCE.sample(draw, n=(0, 30), kb=(1e-3, 10)), count=15),
)
def modes_follow_from_kernel(subject: Subject, n: int, **loop: float) -> Comparison:
    """The impedance is j pi eta a_n over the modes counted, and a_n has three terms (eq. 3)."""
    kb = electrical_size(loop)
    a_over_b = loop["wire_radius"] / loop["loop_radius"]
    kernel = {m: subject(KERNEL, n=m, kb=kb, a_over_b=a_over_b) for m in (n - 1, n, n + 1)}
    ohms = 1j * math.pi * ETA / _modes_counted_in(n)
    terms = [
        ohms * kb / 2 * kernel[n - 1],
        ohms * kb / 2 * kernel[n + 1],
        -ohms * n**2 / kb * kernel[n],
    ]
    impedance = sum(terms)
    admittance = subject(MODE_ADMITTANCE, n=n, **loop)
    # The subject's own kb may differ in the tenth digit, and near a resonance the terms almost
    # cancel. The limit widens by that cancellation, which counts for 1e4 at most.
    cancellation = sum(abs(term) for term in terms) / max(abs(impedance), 1e-300)
    return close(admittance * impedance, 1.0, widen=(1 + kb) * min(cancellation, 1e4))


@requirement(
    "LOOP-074",
    "A mode's resistance accounts for the power in its far field. By reciprocity that power is the "
    "integral of the subject's own |f_n|^2 over all directions and both polarisations",
    operation=MODE_ADMITTANCE,
    also=[WAVE_COEFFICIENT],
    evidence="property",
    source="Kanda, eqs. 3, 14, 17 and 18",
    limit=Limit(
        1e-8,
        "The error is relative to the mode's impedance. Gauss's rule of 16 directions is exact to "
        "1e-14 here.",
    ),
    cases=drawn(lambda draw: MODE_ADMITTANCE.sample(draw, n=(0, 3), kb=(0.3, 3)), count=6),
)
def radiated_power(subject: Subject, n: int, **loop: float) -> Comparison:
    """|f_n| does not depend on phi, and is even about the loop's plane.

    So its mean square over the sphere needs only one azimuth, and the directions above the plane.
    """
    kb = electrical_size(loop)
    cosines, weights = np.polynomial.legendre.leggauss(16)
    above = cosines > 0
    mean_square = 0.0
    for theta, weight in zip(np.arccos(cosines[above]), weights[above], strict=True):
        for psi in (0.0, math.pi / 2):
            f_n = subject(WAVE_COEFFICIENT, n=n, kb=kb, theta=theta, phi=0.3, psi=psi)
            mean_square += weight * np.abs(f_n) ** 2
    expected = math.pi * ETA * kb**2 * mean_square / _modes_counted_in(n)
    impedance = np.reciprocal(subject(MODE_ADMITTANCE, n=n, **loop))
    return close(impedance.real, expected, scale=impedance)
