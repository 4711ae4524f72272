"""The magnetic and electric responses: their approximations, and the load that equals them."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, below, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.neighbours import neighbours
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, near_misses, refusals

from ...free_space import ETA
from ..cases import (
    ALL_LOOPS,
    EDGE_ON,
    PAPER,
    PAPER_LOOP,
    SIZES,
    SMALL_AND_THIN,
    Cases,
    loop_at,
    sampled,
)
from ..closed_forms import electrical_size, halves, logarithm
from ..experiments import QUASI_STATIC
from ..operations.antenna import APPROXIMATE_CURRENTS, CRITICAL_LOAD, LOAD_CURRENTS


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
    impedance = ETA * logarithm(case)
    estimates = (kb * impedance / (2 * load) + kb**2 / 8, 4 * kb * load / impedance + 3 * kb**2 / 8)
    exact = halves(subject(LOAD_CURRENTS, **case, **EDGE_ON, max_mode=1))
    for got, expected, estimate in zip(
        subject(APPROXIMATE_CURRENTS, **case), exact, estimates, strict=True
    ):
        yield below(close(got, expected).error / estimate)


def _critical_loads(draw: Draw) -> Cases:
    for criterion in ("real", "magnitude"):
        case = {**PAPER, "criterion": criterion}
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
near_misses(
    "LOOP-309",
    CRITICAL_LOAD,
    lambda: neighbours(CRITICAL_LOAD, {**loop_at(0.2, 0.0125), "criterion": "real"}),
)


def _balanced_sensors(draw: Draw) -> Iterator[Arguments]:
    # By real parts the answer depends on the gaps' capacitance even at the lowest frequency.
    for loop, frequency in product(ALL_LOOPS, (9e3, 1e6, 3e6, 1e7)):
        yield {"frequency": frequency, **loop, "criterion": "magnitude"}


frozen_cases(
    "LOOP-098",
    CRITICAL_LOAD,
    _balanced_sensors,
    statement="The load that gives equal magnitudes is right for ordinary sensors up to 10 MHz",
    physical=Limit(
        0.04, "3 % as for the inductance, and 1 % for the modes above the first up to kb = 0.07."
    ),
)


@requirement(
    "LOOP-059",
    "At low frequency the critical load is sqrt(L/C)/2^(7/6) for real parts and "
    "sqrt(L/C)/2^(3/2) for magnitudes",
    operation=CRITICAL_LOAD,
    evidence="closed-form",
    source="Kanda, eqs. 26, 36 and 44 to 47",
    limit=QUASI_STATIC,
    cases=drawn(lambda draw: CRITICAL_LOAD.sample(draw, **SMALL_AND_THIN), 12),
)
def critical_load_limits(subject: Subject, **case: Any) -> Comparison:
    impedance = ETA * logarithm(case) / math.sqrt(2)
    exponent = 7 / 6 if case["criterion"] == "real" else 3 / 2
    return close(subject(CRITICAL_LOAD, **case), impedance / 2**exponent)


@requirement(
    "LOOP-071",
    "At the critical load the two responses are equal. The magnetic one leads below it and the "
    "electric one above it",
    operation=CRITICAL_LOAD,
    also=[LOAD_CURRENTS],
    evidence="property",
    source="Kanda, section III",
    limit=Limit(4e-8, "The ratio of the responses goes with the load's cube at most."),
    cases=drawn(lambda draw: CRITICAL_LOAD.sample(draw, kb=(0.01, 0.34)), 12),
)
def critical_load_balances(subject: Subject, criterion: str, **loop: float) -> Iterator[Comparison]:
    def responses(load: float) -> list[float]:
        currents = halves(subject(LOAD_CURRENTS, **loop, load=load, **EDGE_ON, max_mode=1))
        return [abs(half.real if criterion == "real" else half) for half in currents]

    critical = subject(CRITICAL_LOAD, **loop, criterion=criterion)
    if not 0 < critical < 1e6:
        yield Comparison(critical, "a resistance of some hundreds of ohms", math.inf)
        return
    magnetic, electric = responses(critical)
    yield close(electric, magnetic)
    for load, leader in ((critical / 2, 0), (critical * 2, 1)):
        sizes = responses(load)
        yield close(sizes[leader], max(sizes))
