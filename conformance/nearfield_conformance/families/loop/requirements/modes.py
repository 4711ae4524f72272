"""The Fourier modes of the loop: the two kernels, and each mode's admittance."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, below, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.neighbours import neighbours
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import (
    Part,
    fresh_cases,
    frozen_cases,
    near_misses,
    refusals,
)

from ...free_space import ETA
from ..cases import (
    NEAR_MISS_LOOP,
    PAPER,
    RESONANT,
    SIZES,
    SMALL_AND_THIN,
    THICKNESSES,
    Cases,
    loop_at,
    loop_of,
    sampled,
)
from ..closed_forms import electrical_size, logarithm
from ..experiments import CONDUCTANCE, QUASI_STATIC
from ..operations.antenna import EXACT_KERNEL, KERNEL, MODE_ADMITTANCE, WAVE_COEFFICIENT


def _kernels(draw: Draw) -> Cases:
    for n, kb, a_over_b, exposes in (
        (0, 0.5, 0.125, "Weber's E taken for Omega, which is minus E"),
        (1, 0.5, 0.125, "the exact kernel, or K0 I0 in its small-argument form"),
        (-1, 0.5, 0.125, "a negative n passed on to K0 or to the logarithm"),
        (0, 10, 0.01, "a power series in kb that cancels or is cut short"),
        (200, 10, 0.2, "a fixed quadrature that misses the oscillation of Omega_400"),
        (-200, 1e-6, 1e-4, "a factorial that overflows"),
        (86, 3, 0.05, "(2n)! beyond the range of a double"),
    ):
        yield Case({"n": n, "kb": kb, "a_over_b": a_over_b}, exposes)
    for n, kb in product((0, 1, 2, 5), SIZES):
        yield from sampled(KERNEL, draw, 1, n=n, kb=kb)
    for n, a_over_b in product((1, -2, 3, 11, -24, 51, 101, -151, 199, 200), THICKNESSES):
        yield from sampled(KERNEL, draw, 1, n=n, a_over_b=a_over_b, kb=RESONANT)
    for n in range(-16, 33):
        yield from sampled(KERNEL, draw, 1, n=n, kb=(4, 10))
    yield from sampled(KERNEL, draw, 40)


def _kernel_losses(draw: Draw) -> Cases:
    for n, kb in product((0, 1, -1), SIZES[:12]):
        yield from sampled(KERNEL, draw, 1, n=n, kb=kb)


frozen_cases("LOOP-010", KERNEL, _kernels)
frozen_cases(
    "LOOP-011",
    KERNEL,
    _kernel_losses,
    statement="The imaginary parts of N_0 and N_1, which carry a small loop's radiation, keep "
    "their own digits down to kb = 1e-6",
    part=Part("imaginary part", np.imag),
)
fresh_cases("LOOP-012", KERNEL, lambda draw: KERNEL.sample(draw, kb=(1e-3, 10)), count=12)
refusals("LOOP-013", KERNEL)
near_misses("LOOP-304", KERNEL, lambda: neighbours(KERNEL, {"n": 1, "kb": 0.9, "a_over_b": 0.0125}))


@requirement(
    "LOOP-060",
    "On a small thin loop, pi N_n is ln(8b/a) - j pi kb, ln(8b/a) - 2 and ln(8b/a) - 8/3 for "
    "|n| = 0, 1 and 2",
    operation=KERNEL,
    evidence="closed-form",
    source="Kanda, eqs. 24, 31 and 34",
    limit=QUASI_STATIC,
    cases=drawn(lambda draw: KERNEL.sample(draw, n=(-2, 2), **SMALL_AND_THIN)),
)
def static_kernel(subject: Subject, n: int, kb: float, a_over_b: float) -> Comparison:
    expected = (math.log(8 / a_over_b) - (1j * math.pi * kb, 2, 8 / 3)[abs(n)]) / math.pi
    return close(subject(KERNEL, n=n, kb=kb, a_over_b=a_over_b), expected)


def _exact_kernels(draw: Draw) -> Cases:
    for n, kb, a_over_b, exposes in (
        (0, 0.5, 0.125, "the thin-wire kernel"),
        (1, 0.5, 0.125, "the reduced kernel, with the source on the wire's axis"),
        (0, 1e-6, 1e-4, "a quadrature that misses the logarithm at t = 0"),
        (-200, 1e-6, 1e-4, "a quadrature that misses the oscillation"),
        (200, 2, 0.2, "a coarse quadrature around a thick wire"),
        (3, 10, 0.2, "the phase taken as constant around the wire"),
        (-9, 10, 1e-3, "a power series in kb that cancels or is cut short"),
    ):
        yield Case({"n": n, "kb": kb, "a_over_b": a_over_b}, exposes)
    yield from sampled(EXACT_KERNEL, draw, 8, kb=(1e-6, 0.1))
    yield from sampled(EXACT_KERNEL, draw, 6, kb=(0.1, 3), a_over_b=(3e-3, 0.2))


def _fresh_exact_kernel(draw: Draw) -> Arguments:
    return EXACT_KERNEL.sample(draw, kb=(1e-3, 1), a_over_b=(0.01, 0.2), n=(-20, 20))


frozen_cases("LOOP-044", EXACT_KERNEL, _exact_kernels)
fresh_cases("LOOP-045", EXACT_KERNEL, _fresh_exact_kernel, count=3)
refusals("LOOP-046", EXACT_KERNEL)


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


def _modes(draw: Draw) -> Cases:
    yield Case({"n": 0, **PAPER}, "the factor 2 of eq. 18 used for n = 0")
    yield Case({"n": 1, **PAPER}, "mode -1 left out")
    for n in (1, 2, 3, 6, 9):
        yield Case({"n": n, **loop_at(n * 1.02, 1e-4)}, "lost digits where eq. 3 nearly cancels")
    for n, kb in product((0, 1, 2), SIZES):
        yield from sampled(MODE_ADMITTANCE, draw, 1, n=n, kb=kb)
    for n, kb, a_over_b in product((0, 1, 30, 199, 200), (1e-6, 10), (1e-4, 0.2)):
        yield from sampled(MODE_ADMITTANCE, draw, 1, n=n, kb=kb, a_over_b=a_over_b)
    for n in range(3, 25):
        yield from sampled(MODE_ADMITTANCE, draw, 1, n=n, kb=(2, 10))
    yield from sampled(MODE_ADMITTANCE, draw, 30, kb=RESONANT)
    yield from sampled(MODE_ADMITTANCE, draw, 20)


def _mode_conductances(draw: Draw) -> Cases:
    yield Case({"n": 0, **loop_at(1e-6, 0.01)}, "a conductance of 1e-19 of the susceptance lost")
    for n, kb in product((0, 1), SIZES[:11]):
        yield from sampled(MODE_ADMITTANCE, draw, 1, n=n, kb=kb)


def _mode_admittances() -> Iterator[Case]:
    yield from neighbours(MODE_ADMITTANCE, {"n": 1, **NEAR_MISS_LOOP})
    for n, kb in ((15, 9.9), (16, 10)):
        yield Case({"n": n, **loop_at(kb, 0.2)}, "the radiation of modes beyond kb dropped")


frozen_cases("LOOP-014", MODE_ADMITTANCE, _modes)
frozen_cases(
    "LOOP-015",
    MODE_ADMITTANCE,
    _mode_conductances,
    statement="The radiation conductances of modes 0 and 1 keep their own digits down to kb = 1e-6",
    part=CONDUCTANCE,
)
fresh_cases("LOOP-016", MODE_ADMITTANCE, lambda draw: MODE_ADMITTANCE.sample(draw, kb=(1e-3, 10)))
refusals("LOOP-017", MODE_ADMITTANCE)
near_misses("LOOP-305", MODE_ADMITTANCE, _mode_admittances)


def _small_thin_loop(draw: Draw) -> Arguments:
    return loop_of(MODE_ADMITTANCE.sample(draw, **SMALL_AND_THIN))


@requirement(
    "LOOP-056",
    "On a small thin loop, mode 0 is the inductance of eq. 26: Y_0 = -j/(eta kb (ln(8b/a) - 2))",
    operation=MODE_ADMITTANCE,
    evidence="closed-form",
    source="Kanda, eqs. 19 to 26",
    limit=QUASI_STATIC,
    cases=drawn(_small_thin_loop, 10),
)
def mode_0_is_an_inductor(subject: Subject, **loop: Any) -> Comparison:
    expected = -1j / (ETA * electrical_size(loop) * logarithm(loop))
    return close(subject(MODE_ADMITTANCE, n=0, **loop), expected)


@requirement(
    "LOOP-057",
    "On a small thin loop, mode 1 is the capacitance of eq. 36: Y_1 = 2j kb/(eta (ln(8b/a) - 2))",
    operation=MODE_ADMITTANCE,
    evidence="closed-form",
    source="Kanda, eqs. 28 to 36",
    limit=QUASI_STATIC,
    cases=drawn(_small_thin_loop, 10),
)
def mode_1_is_a_capacitor(subject: Subject, **loop: Any) -> Comparison:
    expected = 2j * electrical_size(loop) / (ETA * logarithm(loop))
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
    "LOOP-068",
    "A mode's impedance is that of eq. 3 with the subject's own kernel",
    operation=MODE_ADMITTANCE,
    also=[KERNEL],
    evidence="property",
    source="Kanda, eqs. 3, 17 and 18",
    limit=NUMERICAL,
    cases=drawn(lambda draw: MODE_ADMITTANCE.sample(draw, n=(0, 30), kb=(1e-3, 10)), 15),
)
def modes_follow_from_kernel(subject: Subject, n: int, **loop: float) -> Comparison:
    kb, a_over_b = electrical_size(loop), loop["wire_radius"] / loop["loop_radius"]
    lower, own, upper = (subject(KERNEL, n=m, kb=kb, a_over_b=a_over_b) for m in (n - 1, n, n + 1))
    unit = 1j * math.pi * ETA / (2 if n else 1)
    terms = [unit * kb / 2 * lower, unit * kb / 2 * upper, -unit * n**2 / kb * own]
    unity = subject(MODE_ADMITTANCE, n=n, **loop) * sum(terms)
    # The subject's own kb may differ in the tenth digit, and the terms may nearly cancel.
    cancellation = sum(map(abs, terms)) / max(abs(sum(terms)), 1e-300)
    return close(unity, 1.0, widen=(1 + kb) * min(cancellation, 1e4))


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
