"""Requirements beyond the paper: its eqs. 1 and 6 for any set of N coaxial loops."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, apart, close, norm
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ..cases import IMPOSSIBLE_SETS, SPHERE_RADIUS, prototype_set, sensor_loops, wired_set
from ..closed_forms import READINGS_BY_ORDER, multipole_flux
from ..domains import flux_matrix_condition, to_12_digits
from ..experiments import THROUGH_CIRCUIT
from ..operations import CURRENTS, PROJECTION, SET_CALIBRATION, SET_PROJECTION

# The weights that pick one order out of the loops' fluxes


def _order_and_loops(order: int, radii: Any, heights: Any) -> Arguments:
    return {"order": order, "radii": radii, "heights": heights}


def _well_conditioned_set(draw: Draw, **given: Any) -> Arguments:
    """Loops that tell the orders 1 to N well apart."""
    case = SET_PROJECTION.sample(draw, **given)
    draw.assume(flux_matrix_condition(case) < 1e4)
    return case


def _projection_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(_order_and_loops(1, [1], [0]), "a single loop")
    yield Case(_order_and_loops(2, [0.3, 0.3], [0.2, -0.2]), "a pair on a cylinder")
    for count in (4, 5):
        radii, heights = to_12_digits(sensor_loops(count=count))
        yield from (_order_and_loops(order, radii, heights) for order in range(1, count + 1))
    for sphere_radius in (2e-4, 10):
        radii, heights = to_12_digits(sensor_loops(sphere_radius, count=5))
        yield Case(_order_and_loops(5, radii, heights), "a rank judged without scaling the orders")
    yield draw.case(partial(_well_conditioned_set, N=8, order=8))
    yield from (draw.case(_well_conditioned_set) for _ in range(20))


frozen_cases("MULTIPOLE-120", SET_PROJECTION, _projection_cases)
fresh_cases("MULTIPOLE-121", SET_PROJECTION, _well_conditioned_set, count=4)
refusals(
    "MULTIPOLE-122",
    SET_PROJECTION,
    [
        _order_and_loops(1, [1, 2], [0, 0]),  # both on the equator, where order 2 has no flux
        _order_and_loops(1, [1, 1], [0.5, 0.5]),  # two loops in one place
        _order_and_loops(3, [1, 1], [1, -1]),  # an order above the number of loops
    ],
)


@requirement(
    "MULTIPOLE-123",
    "Applied to the fluxes through any N loops, the weights for one order read a unit multipole "
    "of that order as 1, and one of any other order up to N as 0",
    operation=SET_PROJECTION,
    evidence="closed-form",
    source="Sartori, eq. 1, for any loops",
    limit=NUMERICAL,
    cases=drawn(_well_conditioned_set, 8),
)
def weights_keep_one_order(
    subject: Subject, order: int, radii: Any, heights: Any
) -> Iterator[Comparison]:
    """The weighted sum cancels, so its error is judged against the size of weights and fluxes.

    An order's own flux may be small, so its size is taken as at least the dipole's flux over
    r^(n-1), with r the nearest wire's distance from the origin.
    """
    weights = subject(SET_PROJECTION, order=order, radii=radii, heights=heights)
    r = np.hypot(radii, heights).min()
    dipole_flux = multipole_flux(1, radii, heights)
    for source_order in range(1, len(radii) + 1):
        flux = multipole_flux(source_order, radii, heights)
        flux_size = max(norm(dipole_flux) * r ** (1 - source_order), norm(flux))
        expected = 1.0 if source_order == order else 0.0
        yield close(weights @ flux, expected, scale=norm(weights) * flux_size)


# The calibration of a set with those weights


def _calibration_cases(draw: Draw) -> Iterator[Case | Arguments]:
    # The prototype's K of eq. 1, with no weight on the standard loop.
    e1 = 223811.64  # A m^2/Wb
    e2 = 71794.364  # A m^3/Wb
    weights = [[0, e1, e1, 0, 0], [e2, 0, 0, -e2, 0]]
    case = {"frequency": 1e5, **prototype_set(count=5), "load": [0.01] * 5, "weights": weights}
    yield Case(case, "a loop of no weight left out of the circuit")
    yield Case(SET_CALIBRATION.sample(draw, K=4, N=4), "the product taken in the wrong order")
    yield from (SET_CALIBRATION.sample(draw, N=count) for count in (1, 16))
    yield from (SET_CALIBRATION.sample(draw) for _ in range(12))


frozen_cases("MULTIPOLE-124", SET_CALIBRATION, _calibration_cases)
fresh_cases("MULTIPOLE-125", SET_CALIBRATION, count=4)
refusals(
    "MULTIPOLE-126",
    SET_CALIBRATION,
    [{"frequency": 1e5, **loops, "load": [1, 1], "weights": [[1, 1]]} for loops in IMPOSSIBLE_SETS],
)


@requirement(
    "MULTIPOLE-127",
    "With the standard loop closed and its current measured too, the calibration of all five "
    "loops still reads A_10 and A_20 exactly and rejects orders 3 and 4",
    operation=SET_CALIBRATION,
    also=[CURRENTS, PROJECTION],
    evidence="simulated",
    source="Sartori, footnote 1",
    limit=THROUGH_CIRCUIT,
    cases=listed({"frequency": frequency} for frequency in (9e3, 1e5, 3e7)),
)
def standard_loop_changes_nothing(subject: Subject, frequency: float) -> Iterator[Comparison]:
    """Each source has A_n0 = r^n, so its readings over [r, r^2] are pure numbers."""
    r = SPHERE_RADIUS
    radii, heights = sensor_loops(count=5)
    loads = [0.01, 0.02, 0.03, 0.04, 1 + 1j]
    circuit = {"frequency": frequency, **wired_set(radii, heights), "load": loads}

    # The standard loop's flux gets no weight. Its current enters through the coupling alone.
    weights = np.column_stack([subject(PROJECTION, sphere_radius=r), [0, 0]])
    calibration = subject(SET_CALIBRATION, **circuit, weights=weights)
    for order in (1, 2, 3, 4):
        flux = multipole_flux(order, radii, heights) * r**order
        currents = subject(CURRENTS, **circuit, flux=flux)
        yield apart(calibration @ currents / [r, r**2], READINGS_BY_ORDER[order])
