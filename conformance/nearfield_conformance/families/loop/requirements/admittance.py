"""The loop driven at one gap: its admittance and its resonances."""

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, below, between, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.neighbours import neighbours
from nearfield_conformance.declare.operation import Operation
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, near_misses, refusals

from ..cases import (
    ALL_LOOPS,
    GAPS,
    NEAR_MISS_LOOP,
    PAPER,
    PAPER_LOOP,
    RESONANT,
    SIZES,
    THIN_LOOPS,
    Cases,
    loop_at,
    radii,
    sampled,
)
from ..experiments import CONDUCTANCE, STATIC
from ..operations.antenna import ADMITTANCE, GAP_ADMITTANCE, MODE_ADMITTANCE, RESONANCE

_LOW_FREQUENCIES = (9e3, 3e4, 1.5e5, 5e5, 1e6, 2e6, 3e6)


def _gap(loop: Arguments, share: int = 36) -> float:
    """A gap that a whole number of segments can fill."""
    return float(f"{2 * math.pi * loop['loop_radius'] / share:.9g}")


def _admittances(draw: Draw) -> Cases:
    for max_mode in (1, 2, 20):
        case = {**PAPER, "max_mode": max_mode}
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
near_misses(
    "LOOP-306", ADMITTANCE, lambda: neighbours(ADMITTANCE, {**NEAR_MISS_LOOP, "max_mode": 3})
)


def _small_loops(draw: Draw) -> Iterator[Arguments]:
    for loop, frequency in product(ALL_LOOPS, (*_LOW_FREQUENCIES, 1e7)):
        yield {"frequency": frequency, **loop, "max_mode": 20}


frozen_cases(
    "LOOP-092",
    ADMITTANCE,
    _small_loops,
    statement="The admittance of ordinary loops is right from 9 kHz to 10 MHz",
    physical=STATIC,
)


def _radiating_loops(draw: Draw) -> Iterator[Arguments]:
    # Not on the flank of the series resonance, where a shift of 1 % in frequency is 10 % in G.
    for a_over_b, kb in product((0.00125, 0.0125, 0.03), (0.01, 0.1, 0.335, 0.5, 0.7, 1.5)):
        yield {**loop_at(kb, a_over_b), "max_mode": 20}


frozen_cases(
    "LOOP-095",
    ADMITTANCE,
    _radiating_loops,
    statement="The radiation conductance of ordinary loops is right from kb = 0.01 to 1.5",
    part=CONDUCTANCE,
    physical=Limit(0.06, "It goes with the square of the current, which may be 3 % off."),
)


@requirement(
    "LOOP-069",
    "The admittance is the sum of the subject's own mode admittances",
    operation=ADMITTANCE,
    also=[MODE_ADMITTANCE],
    evidence="property",
    source="Kanda, eq. 16",
    limit=NUMERICAL,
    cases=drawn(lambda draw: ADMITTANCE.sample(draw, max_mode=(1, 8), kb=(0.01, 10)), 12),
)
def admittance_sums_modes(subject: Subject, max_mode: int, **loop: float) -> Comparison:
    modes = [subject(MODE_ADMITTANCE, n=n, **loop) for n in range(max_mode + 1)]
    got = subject(ADMITTANCE, **loop, max_mode=max_mode)
    return close(got, sum(modes), scale=sum(map(abs, modes)))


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


def _is_flat(id: str, operation: Operation, gap: bool) -> None:
    flat = "Up to kb = 0.02 the loop's own capacitance adds (kb/0.4)^2 in all, or 0.15 % in a step."

    @requirement(
        id,
        f"The inductance seen in {operation.name} is flat from 9 kHz to 3 MHz",
        operation=operation,
        evidence="property",
        source="Kanda, eq. 25",
        limit=Limit(2e-3, flat),
        physical=Limit(5e-3, f"{flat} A mesh's error is the same at both ends of the step."),
        cases=listed(
            {**loop, **({"gap_width": _gap(loop)} if gap else {}), "step": list(step)}
            for loop, step in product(ALL_LOOPS, pairwise(_LOW_FREQUENCIES))
        ),
    )
    def check(subject: Subject, step: list[float], **loop: Any) -> Comparison:
        lower, upper = (
            np.reciprocal(subject(operation, frequency=frequency, **loop, max_mode=20)).imag
            / (2 * math.pi * frequency)
            for frequency in step
        )
        return close(upper, lower)


_is_flat("LOOP-093", ADMITTANCE, gap=False)


def _gap_admittances(draw: Draw) -> Cases:
    yield from GAPS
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


def _fed_loops(draw: Draw) -> Iterator[Arguments]:
    # Not near kb = 0.45 or 1.5, where the admittance is a small difference of its modes.
    for loop, frequency in product(ALL_LOOPS, (9e3, 1.5e5, 1e6, 1e7)):
        yield {"frequency": frequency, **loop, "gap_width": _gap(loop), "max_mode": 60}
    # Each gap is one side of a polygon that is fine enough at the series resonance.
    for a_over_b, kb, share in product((0.00125, 0.0125), (0.1, 0.25, 0.8, 1.05, 2.1), (36, 54)):
        loop = loop_at(kb, a_over_b)
        yield {**loop, "gap_width": _gap(loop, share), "max_mode": 60}


frozen_cases(
    "LOOP-096",
    GAP_ADMITTANCE,
    _fed_loops,
    statement="The admittance at a finite gap is right from 9 kHz to beyond the series resonance",
    physical=Limit(
        0.1,
        "Codes feed a gap at a point, over a segment or over a pulse. That changes its effective "
        "width by up to a factor of 2, and the admittance by up to 10 % in these cases.",
    ),
)


@requirement(
    "LOOP-072",
    "Doubling max_mode adds a quarter as much to a finite gap's susceptance as the doubling "
    "before it, and as much again to an ideal gap's",
    operation=GAP_ADMITTANCE,
    evidence="property",
    source="Kanda, eqs. 3, 7 and 16",
    limit=Limit(
        1,
        "Once n a/b is large, Y_n falls as 1/n, and the gap adds 1/n^2. The ratio is held within "
        "10 %, which covers the next order and the ripple of the gap's spectrum.",
    ),
    cases=listed(
        {**loop_at(kb, 0.125), "gap_width": gap_width}
        for kb, gap_width in product((0.335, 2.0), (0.0, 0.08, 0.15))
    ),
)
def finite_gap_converges(subject: Subject, **case: float) -> Comparison:
    coarse, fine, finest = (subject(GAP_ADMITTANCE, **case, max_mode=m) for m in (50, 100, 200))
    if fine.imag == coarse.imag:
        return below(math.inf)
    expected = 1 / 4 if case["gap_width"] else 1
    return between((finest - fine).imag / (fine - coarse).imag, 0.9 * expected, 1.1 * expected)


_is_flat("LOOP-094", GAP_ADMITTANCE, gap=True)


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


def _resonant_loops(draw: Draw) -> Iterator[Arguments]:
    for loop, kind in product(THIN_LOOPS, ("parallel", "series")):
        yield {**loop, "gap_width": _gap(loop), "max_mode": 40, "kind": kind}


frozen_cases(
    "LOOP-099",
    RESONANCE,
    _resonant_loops,
    statement="Both resonances of ordinary thin loops are right",
    physical=Limit(0.05, "A resonance moves by half as much as the admittance, which may be 10 %."),
)
