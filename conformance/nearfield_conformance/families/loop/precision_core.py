"""The nine core operations against the reference, over their whole domains."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from ...declare import Arguments, Case, Draw, Operation, Part, fresh_cases, frozen_cases, refusals
from .operations import (
    ADMITTANCE,
    CAPACITANCE,
    CRITICAL_LOAD,
    INDUCTANCE,
    KERNEL,
    LC_RESONANCE,
    LOAD_CURRENTS,
    MODE_ADMITTANCE,
    WAVE_COEFFICIENT,
)
from .shared import EDGE_ON, OBLIQUE, PAPER_LOOP, halves, loop_at, radii

Cases = Iterator[Case | Arguments]

# A few to each decade, so that a series or an asymptotic form used too far shows wherever it ends.
SIZES = (1e-6, 1e-5, 1e-4, 3e-4, 9e-4, 3e-3, 9e-3, 0.03, 0.09, 0.2, 0.45, 0.95, 1.9, 3, 4.9, 7, 10)
THICKNESSES = (1e-4, 9e-4, 9e-3, 0.04, 0.2)
RESONANT = (0.1, 10)
CONDUCTANCE = Part("conductance", np.real)


def sampled(operation: Operation, draw: Draw, count: int, **given: object) -> Cases:
    """`count` cases from the domain, narrowed as in `Operation.sample`."""
    for _ in range(count):
        yield draw.case(lambda draw: operation.sample(draw, **given))


def geometries(draw: Draw) -> Cases:
    """Cases for an operation of the two radii."""
    yield Case(PAPER_LOOP, "a diameter taken for a radius, or the uniform-current constant 7/4")
    for a_over_b, b in product(THICKNESSES, (1e-4, 0.16, 1.0, 10.0)):
        yield radii(a_over_b, b)
    yield from sampled(INDUCTANCE, draw, 20)


frozen_cases("LOOP-001", INDUCTANCE, geometries)
fresh_cases("LOOP-002", INDUCTANCE)
refusals("LOOP-003", INDUCTANCE)

frozen_cases("LOOP-004", CAPACITANCE, geometries)
fresh_cases("LOOP-005", CAPACITANCE)
refusals("LOOP-006", CAPACITANCE)

frozen_cases("LOOP-007", LC_RESONANCE, geometries)
fresh_cases("LOOP-008", LC_RESONANCE)
refusals("LOOP-009", LC_RESONANCE)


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


def _modes(draw: Draw) -> Cases:
    yield Case({"n": 0, "frequency": 1e8, **PAPER_LOOP}, "the factor 2 of eq. 18 used for n = 0")
    yield Case({"n": 1, "frequency": 1e8, **PAPER_LOOP}, "mode -1 left out")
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


def _admittances(draw: Draw) -> Cases:
    for max_mode in (1, 2, 20):
        case = {"frequency": 1e8, **PAPER_LOOP, "max_mode": max_mode}
        yield Case(case, "a sum that stops one mode early or late")
    for kb, a_over_b in product((1e-6, 0.4, 10), (1e-4, 0.2)):
        case = {**loop_at(kb, a_over_b), "max_mode": 200}
        yield Case(case, "a sum that is capped, or that stops once its terms look small")
    for max_mode in (33, 65, 101, 129, 199):
        yield from sampled(ADMITTANCE, draw, 1, max_mode=max_mode, kb=RESONANT)
    for kb in SIZES:
        yield from sampled(ADMITTANCE, draw, 2, kb=kb)
    yield from sampled(ADMITTANCE, draw, 30, kb=RESONANT)


def _conductances(draw: Draw) -> Cases:
    for kb in SIZES[:11]:
        yield from sampled(ADMITTANCE, draw, 2, kb=kb)


frozen_cases("LOOP-018", ADMITTANCE, _admittances)
frozen_cases(
    "LOOP-019",
    ADMITTANCE,
    _conductances,
    statement="The loop's radiation conductance keeps its own digits down to kb = 1e-6",
    part=CONDUCTANCE,
)
fresh_cases("LOOP-020", ADMITTANCE, lambda draw: ADMITTANCE.sample(draw, kb=(1e-3, 10)))
refusals("LOOP-021", ADMITTANCE)


def _waves(draw: Draw) -> Cases:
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
    for n, kb in product((0, 1, -1, 2), SIZES):
        yield from sampled(WAVE_COEFFICIENT, draw, 1, n=n, kb=kb)
    for n in range(-12, 13):
        yield from sampled(WAVE_COEFFICIENT, draw, 1, n=n, kb=(1, 10))
    for psi, phi in product((0.0, math.pi / 2), (0.0, math.pi)):
        yield {"n": 1, "kb": 0.3, "theta": 0.5, "phi": phi, "psi": psi}
    yield from sampled(WAVE_COEFFICIENT, draw, 30, n=(-40, 40))


def _fresh_wave(draw: Draw) -> Arguments:
    return WAVE_COEFFICIENT.sample(draw, n=(-20, 20), kb=(1e-3, 10))


frozen_cases("LOOP-022", WAVE_COEFFICIENT, _waves)
fresh_cases("LOOP-023", WAVE_COEFFICIENT, _fresh_wave, count=12)
refusals("LOOP-024", WAVE_COEFFICIENT)


def receptions(draw: Draw) -> Iterator[Case]:
    """The hard cases of the loaded loop in a plane wave."""
    paper = {"frequency": 1e8, **PAPER_LOOP, "load": 200, **EDGE_ON, "max_mode": 1}
    yield Case(paper, "exp(-iwt), RMS phasors, or the second load's current counted backwards")
    general = {**loop_at(0.9, 0.0125), "load": 200, **OBLIQUE, "max_mode": 5}
    for max_mode in (1, 2, 3, 4):
        yield Case({**general, "max_mode": max_mode}, "the last even or odd mode left out")
    for load in (0, 1e-6, 300j, -300j, 50 - 80j, 1e9, 1e15):
        yield Case({**general, "load": load}, "a short, a reactance or a near-open mishandled")
    for theta in (0.0, 1e-7, math.pi, -1.0, 2.4, 4.0):
        yield Case({**general, "theta": theta}, "a wave on the axis, or from below")
    for kb, a_over_b, max_mode in ((10, 0.2, 200), (0.7, 1e-4, 199), (3, 0.02, 70)):
        case = {**general, **loop_at(kb, a_over_b), "max_mode": max_mode}
        yield Case(case, "modes that the wave hardly drives left out of the loads' admittance")
    for load in (0, 200):
        yield Case({**general, **loop_at(1e-6, 1e-4, 10), "load": load}, "a very small loop")


def _load_currents(draw: Draw) -> Cases:
    yield from receptions(draw)
    for kb in SIZES:
        yield from sampled(LOAD_CURRENTS, draw, 3, kb=kb, max_mode=(1, 12))
    yield from sampled(LOAD_CURRENTS, draw, 40, kb=RESONANT, load=(10, 1e4))


def _weak_differences(draw: Draw) -> Cases:
    # At least 1e-5 of the half sum, so that rounding the two currents leaves it 11 digits.
    for kb, load in product((0.005, 0.02, 0.1), (0, 1, 10j)):
        yield from sampled(LOAD_CURRENTS, draw, 1, kb=kb, load=load, **OBLIQUE)


frozen_cases("LOOP-025", LOAD_CURRENTS, _load_currents)
frozen_cases(
    "LOOP-026",
    LOAD_CURRENTS,
    _weak_differences,
    statement="The half difference, which measures E, keeps its own digits where a small load "
    "lets the half sum dwarf it",
    part=Part("half difference", lambda currents: halves(currents)[1]),
)
fresh_cases("LOOP-027", LOAD_CURRENTS, lambda draw: LOAD_CURRENTS.sample(draw, kb=(1e-3, 10)))
refusals("LOOP-028", LOAD_CURRENTS)


def _critical_loads(draw: Draw) -> Cases:
    for criterion in ("real", "magnitude"):
        case = {"frequency": 1e8, **PAPER_LOOP, "criterion": criterion}
        yield Case(case, "the other criterion, or the low-frequency limit")
        for kb, a_over_b in product((1e-6, 0.339999), (1e-4, 0.2)):
            case = {**loop_at(kb, a_over_b), "criterion": criterion}
            yield Case(case, "a search whose bracket or tolerance suits only the paper's loop")
        for kb in SIZES[1:10]:
            yield from sampled(CRITICAL_LOAD, draw, 2, kb=kb, criterion=criterion)
    yield from sampled(CRITICAL_LOAD, draw, 16, kb=(0.05, 0.34))


frozen_cases("LOOP-029", CRITICAL_LOAD, _critical_loads)
fresh_cases("LOOP-030", CRITICAL_LOAD)
refusals("LOOP-031", CRITICAL_LOAD)
