"""Requirements beyond the paper: the calibration of any coaxial set."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, apart, close, norm
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ..cases import IMPOSSIBLE_SETS, SPHERE_RADIUS, loops, prototype_set, wired
from ..closed_forms import RESPONSES, ideal_flux
from ..domains import set_condition, short
from ..experiments import THROUGH_CIRCUIT
from ..operations import CURRENTS, PROJECTION, SET_CALIBRATION, SET_PROJECTION


def _weights(order: int, radii: Any, heights: Any) -> Arguments:
    return {"order": order, "radii": radii, "heights": heights}


def _telling_set(draw: Draw, **given: Any) -> Arguments:
    case = SET_PROJECTION.sample(draw, **given)
    draw.assume(set_condition(case) < 1e4)
    return case


def _projection_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(_weights(1, [1], [0]), "a single loop")
    yield Case(_weights(2, [0.3, 0.3], [0.2, -0.2]), "a pair on a cylinder")
    for count in (4, 5):
        yield from (_weights(n + 1, *short(loops(count=count))) for n in range(count))
    for size in (2e-4, 10):
        yield Case(_weights(5, *short(loops(size, 5))), "a rank judged without scaling the orders")
    yield draw.case(lambda draw: _telling_set(draw, N=8, order=8))
    yield from (draw.case(_telling_set) for _ in range(20))


frozen_cases("MULTIPOLE-120", SET_PROJECTION, _projection_cases)
fresh_cases("MULTIPOLE-121", SET_PROJECTION, _telling_set, count=4)
refusals(
    "MULTIPOLE-122",
    SET_PROJECTION,
    [_weights(1, [1, 2], [0, 0]), _weights(1, [1, 1], [0.5, 0.5]), _weights(3, [1, 1], [1, -1])],
)


@requirement(
    "MULTIPOLE-123",
    "The weights of any N loops read their own order as 1 and the other orders up to N as 0",
    operation=SET_PROJECTION,
    evidence="closed-form",
    source="Sartori, eq. 1, for any loops",
    limit=NUMERICAL,
    cases=drawn(_telling_set, 8),
)
def any_filter(subject: Subject, order: int, radii: Any, heights: Any) -> Iterator[Comparison]:
    weights = subject(SET_PROJECTION, **_weights(order, radii, heights))
    r = np.hypot(radii, heights).min()
    for n in range(1, len(radii) + 1):
        scale = norm(weights) * max(
            norm(ideal_flux(k, radii, heights)) * r ** (k - n) for k in (1, n)
        )
        yield close(weights @ ideal_flux(n, radii, heights), float(n == order), scale=scale)


def _calibration_cases(draw: Draw) -> Iterator[Case | Arguments]:
    weights = [[0, 223811.64, 223811.64, 0, 0], [71794.364, 0, 0, -71794.364, 0]]
    case = {"frequency": 1e5, **prototype_set(5), "load": [0.01] * 5, "weights": weights}
    yield Case(case, "a loop of no weight left out of the circuit")
    yield Case(SET_CALIBRATION.sample(draw, K=4, N=4), "the product taken in the wrong order")
    yield from (SET_CALIBRATION.sample(draw, N=count) for count in (1, 16))
    yield from (SET_CALIBRATION.sample(draw) for _ in range(12))


frozen_cases("MULTIPOLE-124", SET_CALIBRATION, _calibration_cases)
fresh_cases("MULTIPOLE-125", SET_CALIBRATION, count=4)
refusals(
    "MULTIPOLE-126",
    SET_CALIBRATION,
    [{"frequency": 1e5, **bad, "load": [1, 1], "weights": [[1, 1]]} for bad in IMPOSSIBLE_SETS],
)


@requirement(
    "MULTIPOLE-127",
    "With the standard loop's current as a fifth, the calibration reads orders 1 to 4 as before",
    operation=SET_CALIBRATION,
    also=[CURRENTS, PROJECTION],
    evidence="simulated",
    source="Sartori, footnote 1",
    limit=THROUGH_CIRCUIT,
    cases=listed({"frequency": frequency} for frequency in (9e3, 1e5, 3e7)),
)
def standard_loop(subject: Subject, frequency: float) -> Iterator[Comparison]:
    r, five = SPHERE_RADIUS, loops(count=5)
    circuit = {"frequency": frequency, **wired(*five), "load": [0.01, 0.02, 0.03, 0.04, 1 + 1j]}
    weights = np.pad(subject(PROJECTION, sphere_radius=r), [(0, 0), (0, 1)])
    z = subject(SET_CALIBRATION, **circuit, weights=weights)
    for order in (1, 2, 3, 4):
        current = subject(CURRENTS, **circuit, flux=ideal_flux(order, *five) * r**order)
        yield apart(z @ current / [r, r**2], RESPONSES[order])
