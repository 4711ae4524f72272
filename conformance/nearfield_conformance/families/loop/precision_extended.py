"""The operations beyond the core against the reference, over their whole domains."""

import math
from itertools import product

from ...declare import Arguments, Case, Draw, fresh_cases, frozen_cases, refusals
from .operations import (
    APPROXIMATE_CAPACITANCE,
    APPROXIMATE_CURRENTS,
    APPROXIMATE_INDUCTANCE,
    CURRENT,
    DRIVEN_CURRENT,
    EXACT_KERNEL,
    GAP_ADMITTANCE,
    RESONANCE,
)
from .precision_core import RESONANT, SIZES, Cases, geometries, receptions, sampled
from .shared import OBLIQUE, PAPER_LOOP, loop_at, radii

_GAPS = [
    Case({**loop_at(0.7, 0.0125), "gap_width": 0.0, "max_mode": 9}, "0/0 for an ideal gap"),
    Case({**loop_at(0.7, 0.0125), "gap_width": 1e-4, "max_mode": 40}, "a narrow gap taken as 0"),
    Case({**loop_at(0.7, 0.0125), "gap_width": 0.16, "max_mode": 9}, "a chord taken for the arc"),
    Case({**loop_at(10, 0.2), "gap_width": 0.01, "max_mode": 201}, "a sum capped at 200 modes"),
    Case({**loop_at(1, 0.001), "gap_width": 0.001, "max_mode": 2000}, "a long sum cut short"),
]


def _gap_admittances(draw: Draw) -> Cases:
    yield from _GAPS
    case = {**loop_at(1, 0.2), "gap_width": 0.001, "max_mode": 600}
    yield Case(case, "K0 I0 by a series that fails at large n a/b")
    for kb in SIZES:
        yield from sampled(GAP_ADMITTANCE, draw, 1, kb=kb)
    yield from sampled(GAP_ADMITTANCE, draw, 20, kb=RESONANT)


frozen_cases("LOOP-032", GAP_ADMITTANCE, _gap_admittances)
fresh_cases(
    "LOOP-033", GAP_ADMITTANCE, lambda draw: GAP_ADMITTANCE.sample(draw, kb=RESONANT), count=4
)
refusals("LOOP-034", GAP_ADMITTANCE)


def _driven_currents(draw: Draw) -> Cases:
    for case in _GAPS:
        yield Case({**case.inputs, "azimuth": 0.3}, case.exposes)
    for azimuth in (0.0, math.pi, -2.0, 40.0):
        yield from sampled(DRIVEN_CURRENT, draw, 1, kb=RESONANT, azimuth=azimuth)
    for kb in SIZES:
        yield from sampled(DRIVEN_CURRENT, draw, 1, kb=kb)
    yield from sampled(DRIVEN_CURRENT, draw, 12, kb=RESONANT)


frozen_cases("LOOP-035", DRIVEN_CURRENT, _driven_currents)
fresh_cases(
    "LOOP-036", DRIVEN_CURRENT, lambda draw: DRIVEN_CURRENT.sample(draw, kb=RESONANT), count=4
)
refusals("LOOP-037", DRIVEN_CURRENT)


def _currents(draw: Draw) -> Cases:
    for case in receptions(draw):
        yield Case({**case.inputs, "azimuth": draw.uniform(0.3, 2.8)}, case.exposes)
    for azimuth in (0.0, math.pi / 2, math.pi, -1.0, 4.0, 40.0):
        place = {**loop_at(1.3, 0.01), "load": 200, **OBLIQUE, "max_mode": 6, "azimuth": azimuth}
        yield Case(place, "a current taken to be even in the azimuth")
    for kb in SIZES:
        yield from sampled(CURRENT, draw, 2, kb=kb, max_mode=(1, 12), load=(1, 1e4))


def _fresh_current(draw: Draw) -> Arguments:
    return CURRENT.sample(draw, kb=RESONANT, max_mode=(1, 12), load=(1, 1e4))


frozen_cases("LOOP-038", CURRENT, _currents)
fresh_cases("LOOP-039", CURRENT, _fresh_current, count=4)
refusals("LOOP-040", CURRENT)


def _resonances(draw: Draw) -> Cases:
    for max_mode in (1, 23):
        case = {**PAPER_LOOP, "gap_width": 0.0, "max_mode": max_mode, "kind": "parallel"}
        yield Case(case, "the LC estimate, or a fixed number of modes")
    for kind, a_over_b, gap_width, max_mode in (
        ("parallel", 0.2, 0.0, 200),
        ("parallel", 0.2, 0.16, 1),
        ("parallel", 1e-4, 0.16, 1),
        ("series", 0.02, 0.0, 60),
        ("series", 1e-4, 0.16, 1),
    ):
        case = {**radii(a_over_b), "gap_width": gap_width, "max_mode": max_mode, "kind": kind}
        yield Case(case, "a bracket that misses the lowest or the highest resonance")
    yield from sampled(RESONANCE, draw, 8, max_mode=(1, 10), kind="parallel")
    yield from sampled(RESONANCE, draw, 8, max_mode=(1, 10), kind="series", a_over_b=(1e-4, 0.02))


frozen_cases("LOOP-041", RESONANCE, _resonances)
fresh_cases("LOOP-042", RESONANCE, lambda draw: RESONANCE.sample(draw, max_mode=(1, 5)), count=3)
refusals(
    "LOOP-043", RESONANCE, [{**PAPER_LOOP, "gap_width": 0.01, "max_mode": 9, "kind": "series"}]
)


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

frozen_cases("LOOP-047", APPROXIMATE_INDUCTANCE, geometries)
fresh_cases("LOOP-048", APPROXIMATE_INDUCTANCE)
refusals("LOOP-049", APPROXIMATE_INDUCTANCE)

frozen_cases("LOOP-050", APPROXIMATE_CAPACITANCE, geometries)
fresh_cases("LOOP-051", APPROXIMATE_CAPACITANCE)
refusals("LOOP-052", APPROXIMATE_CAPACITANCE)


def _approximate_currents(draw: Draw) -> Cases:
    # Both currents are alike in size at some hundreds of ohms, so neither hides the other.
    for kb, load in product((1e-6, 0.3, 10), (1e-3, 200, 30 - 400j, 1e9)):
        yield {**loop_at(kb, 0.125), "load": load}
    for kb in SIZES:
        yield from sampled(APPROXIMATE_CURRENTS, draw, 1, kb=kb, load=(30, 3000))
    yield Case({**loop_at(0.3, 0.125), "load": 1e-9}, "the smallest load refused")


frozen_cases("LOOP-053", APPROXIMATE_CURRENTS, _approximate_currents)
fresh_cases("LOOP-054", APPROXIMATE_CURRENTS)
refusals("LOOP-055", APPROXIMATE_CURRENTS, [{"frequency": 1e7, **PAPER_LOOP, "load": 0}])
