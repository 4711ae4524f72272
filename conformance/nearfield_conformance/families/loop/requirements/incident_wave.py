"""The Fourier coefficients f_n of a plane wave's field along the wire."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.neighbours import neighbours
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, near_misses, refusals

from ..cases import KB_STEPS, OBLIQUE, Cases, beside_special_angles, random_case, random_cases
from ..closed_forms import equal_angles, field_along_wire
from ..operations.antenna import WAVE_COEFFICIENT


def _wave_cases(draw: Draw) -> Cases:
    yield Case({"n": 2, "kb": 1.3, "theta": 0.7, "phi": 0.4, "psi": 0.9}, "eq. 14 read as f_n")
    for n, theta in product((-2, -1, 0, 1, 2), (0.0, 1e-9, 1e-4, math.pi)):
        yield Case({"n": n, "kb": 0.8, **OBLIQUE, "theta": theta}, "n J_n(z)/z on or near the axis")
    for n, theta in product((-3, 0, 1, 2), (-0.9, 2.3, 4.0, 7.5)):
        case = {"n": n, "kb": 2.5, **OBLIQUE, "theta": theta}
        yield Case(case, "the sign of sin theta or cos theta lost")
    for n in (-200, -121, 40, 75, 170, 200):
        case = {"n": n, "kb": 10.0, **OBLIQUE, "theta": 1.4}
        yield Case(case, "Bessel functions by forward recurrence")
    yield Case({"n": 3, "kb": 1.0, "theta": 100.0, "phi": -400.0, "psi": 50.0}, "clipped angles")
    for n, kb in product((0, 1, -1, 2), KB_STEPS):
        yield random_case(WAVE_COEFFICIENT, draw, n=n, kb=kb)
    for n in range(-12, 13):
        yield random_case(WAVE_COEFFICIENT, draw, n=n, kb=(1, 10))
    for psi, phi in product((0.0, math.pi / 2), (0.0, math.pi)):
        yield {"n": 1, "kb": 0.3, "theta": 0.5, "phi": phi, "psi": psi}
    yield from random_cases(WAVE_COEFFICIENT, draw, count=30, n=(-40, 40))


def _fresh_wave(draw: Draw) -> Arguments:
    return WAVE_COEFFICIENT.sample(draw, n=(-20, 20), kb=(1e-3, 10))


def _near_misses() -> Iterator[Case]:
    general = {"n": 1, "kb": 0.9, **OBLIQUE}
    yield from neighbours(WAVE_COEFFICIENT, general)
    yield from beside_special_angles(general)


frozen_cases("LOOP-022", WAVE_COEFFICIENT, _wave_cases)
fresh_cases("LOOP-023", WAVE_COEFFICIENT, _fresh_wave, count=12)
refusals("LOOP-024", WAVE_COEFFICIENT)
near_misses("LOOP-307", WAVE_COEFFICIENT, _near_misses)


@requirement(
    "LOOP-061",
    "f_n equals the Fourier integral of the wave's field along the wire",
    operation=WAVE_COEFFICIENT,
    evidence="closed-form",
    source="Kanda, eqs. 11 and 12",
    limit=Limit(
        1e-8,
        "The error is relative to the wave's 1 V/m. The mean over 64 points gives the integral to "
        "1e-20 here.",
    ),
    cases=drawn(lambda draw: WAVE_COEFFICIENT.sample(draw, n=(-12, 12), kb=(0.01, 10)), count=30),
)
def fourier_integral(subject: Subject, n: int, kb: float, **wave: float) -> Comparison:
    azimuths = equal_angles(64)
    expected = np.mean(field_along_wire(kb, azimuths, **wave) * np.exp(1j * n * azimuths))
    return close(subject(WAVE_COEFFICIENT, n=n, kb=kb, **wave), expected, scale=1.0)
