"""Requirements beyond the paper: any coaxial set, three axes, and misplaced loops and sources."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...declare import (
    NUMERICAL,
    Arguments,
    Case,
    Comparison,
    Draw,
    Limit,
    Subject,
    apart,
    close,
    drawn,
    fresh_cases,
    frozen_cases,
    listed,
    norm,
    refusals,
    requirement,
)
from .circuit import IMPOSSIBLE_SETS, prototype_set, wired
from .computed import lossy_sensor, sensor
from .geometry import direction, set_condition, short
from .operations import (
    COMPUTED_CALIBRATION,
    CURRENTS,
    OFFSET_MUTUAL_INDUCTANCE,
    POSITION_SENSITIVITY,
    PROJECTION,
    SET_CALIBRATION,
    SET_PROJECTION,
    THREE_AXIS_CALIBRATION,
    THREE_AXIS_CURRENTS,
)
from .prototype import RESPONSES, SPHERE_RADIUS, WIRE_RADIUS, ideal_flux, loops

_THROUGH_CIRCUIT = Limit(
    1e-7, "Answers within 1e-8 pass through a circuit whose condition is under 10."
)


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
    limit=_THROUGH_CIRCUIT,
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


def _any_source(draw: Draw) -> Arguments:
    return {"order": draw.choice([1, 2, draw.integer(3, 20)]), **lossy_sensor(draw)}


def _sensitivity_cases(draw: Draw) -> Iterator[Case | Arguments]:
    for order in (1, 2, 3, 4, 20):
        yield Case(
            {"order": order, **sensor(1e5, [0] * 4)}, "the change of the inductances left out"
        )
    yield Case({"order": 1, **sensor(9e3, [0.01, 0.1, 1, 0])}, "the resistances left out")
    yield from (_any_source(draw) for _ in range(8))


frozen_cases("MULTIPOLE-130", POSITION_SENSITIVITY, _sensitivity_cases)
fresh_cases("MULTIPOLE-131", POSITION_SENSITIVITY, _any_source, count=2)
refusals("MULTIPOLE-132", POSITION_SENSITIVITY)


@requirement(
    "MULTIPOLE-133",
    "The sensitivities predict what the nominal calibration reads when the loops are misplaced",
    operation=POSITION_SENSITIVITY,
    also=[CURRENTS, COMPUTED_CALIBRATION],
    evidence="simulated",
    source="Sartori, eq. 6",
    limit=Limit(
        1e-3,
        "A central difference over 3e-4 r errs by under 1e-5, and magnifies errors of 1e-8 to "
        "under 1e-4. The sensitivities are of order 1.",
    ),
    cases=drawn(lambda draw: {"order": draw.integer(1, 4), "moves": draw.reals((2, 4))}, 5),
)
def misplaced_loops(subject: Subject, order: int, moves: Any) -> Comparison:
    r, step, nominal = SPHERE_RADIUS, 3e-4, sensor(6e4, [0.01, 0.02, 0.1, 0.3])

    def currents(shift: float) -> Any:
        moved = np.array(loops()) + shift * r * moves
        flux = ideal_flux(order, *moved) * r**order
        return subject(
            CURRENTS, frequency=6e4, **wired(*moved), load=nominal["resistance"], flux=flux
        )

    change = subject(COMPUTED_CALIBRATION, **nominal) @ (currents(step) - currents(-step))
    predicted = (subject(POSITION_SENSITIVITY, order=order, **nominal) * moves).sum(axis=(1, 2))
    return apart(predicted, change / (2 * step) / [r, r**2])


def placed_flux(
    subject: Subject, sphere_radius: float, source_radius: float, centre: Any, axis: Any
) -> Any:
    """Through loops 1 to 4, of a source loop in any position, per unit of its moment."""
    source = {"radius_2": source_radius, "axis": axis}
    flux = [
        subject(
            OFFSET_MUTUAL_INDUCTANCE, radius_1=b, centre=np.subtract(centre, [0, 0, h]), **source
        )
        for b, h in zip(*loops(sphere_radius), strict=True)
    ]
    return np.array(flux) / (math.pi * source_radius**2)


@requirement(
    "MULTIPOLE-134",
    "A dipole moved by d reads A_10 (1 - 1.8 (d/r)^4 P_4), and a false A_20 of 2 A_10 d_z",
    operation=OFFSET_MUTUAL_INDUCTANCE,
    also=[PROJECTION],
    evidence="closed-form",
    source="Sartori, eq. 1; a moved dipole has A_n0 = n A_10 d^(n-1) P_(n-1)(cos theta)",
    limit=Limit(
        1e-5, "Orders 8 and up, left out of the closed form, add under 2e-6 for d <= 0.15 r."
    ),
    cases=drawn(lambda draw: {"offset": draw.uniform(0.08, 0.15), "toward": direction(draw)}, 5),
)
def misplaced_source(subject: Subject, offset: float, toward: Any) -> Comparison:
    flux = placed_flux(subject, 1.0, 1e-3, offset * toward, [0, 0, 1])
    expected = sum(
        n * offset ** (n - 1) * np.polynomial.Legendre.basis(n - 1)(toward[2]) * np.array(response)
        for n, response in RESPONSES.items()
    )
    return apart(subject(PROJECTION, sphere_radius=1.0) @ flux, expected)


def _three(sphere_radii: Any, wire_radius: float = WIRE_RADIUS) -> Arguments:
    return {
        "frequency": 1e5,
        "sphere_radii": sphere_radii,
        "wire_radius": wire_radius,
        "load": np.arange(1, 13) / 100,
    }


def _three_axis_cases(draw: Draw) -> Iterator[Case]:
    yield Case(_three([0.2, 0.225, 0.25]), "the coupling between the sets left out")
    yield Case(_three([0.222, 0.2, 0.211]), "a series cut short for spheres that nearly touch")
    yield Case(_three([9.9, 7, 5], 0.09), "the spheres assumed to grow from x to z")
    for _ in range(3):
        yield Case(THREE_AXIS_CALIBRATION.sample(draw))


def _driven_cases(draw: Draw) -> Iterator[Case]:
    for case in _three_axis_cases(draw):
        yield Case({**case.inputs, "flux": draw.phasors((12,), 1e-8)}, case.exposes)


_CLASHING = [_three([0.225] * 3), _three([0.2, 0.25, 0.201]), _three([0.2, 0.3, 0.5])]

frozen_cases("MULTIPOLE-140", THREE_AXIS_CURRENTS, _driven_cases)
fresh_cases("MULTIPOLE-141", THREE_AXIS_CURRENTS, count=1)
refusals("MULTIPOLE-142", THREE_AXIS_CURRENTS, [{**bad, "flux": [1e-9] * 12} for bad in _CLASHING])
frozen_cases("MULTIPOLE-143", THREE_AXIS_CALIBRATION, _three_axis_cases)
fresh_cases("MULTIPOLE-144", THREE_AXIS_CALIBRATION, count=2)
refusals("MULTIPOLE-145", THREE_AXIS_CALIBRATION, _CLASHING)


@requirement(
    "MULTIPOLE-146",
    "Three coupled sensors identify the moment vector and A_20 of a tilted, off-centre source loop",
    operation=THREE_AXIS_CALIBRATION,
    also=[THREE_AXIS_CURRENTS, OFFSET_MUTUAL_INDUCTANCE],
    evidence="simulated",
    source="Sartori, eq. 6, on three axes",
    limit=Limit(
        1e-3,
        "Order 5 of a dipole 0.1 r off centre adds under 2e-4 to each component. Leaving out the "
        "coupling between the sets changes A_20 by about 2e-2 on this scale.",
    ),
    cases=drawn(lambda draw: {"centre": 0.1 * direction(draw), "axis": direction(draw)}, 3),
)
def moment_vector(subject: Subject, centre: Any, axis: Any) -> Comparison:
    sensors = _three([1.0, 1.25, 1.1], 5e-3)
    # Rolling the coordinates turns each set's axis into z and keeps the frame right-handed.
    flux = [
        placed_flux(subject, r, 0.01, np.roll(centre, 2 - k), np.roll(axis, 2 - k))
        for k, r in enumerate(sensors["sphere_radii"])
    ]
    current = subject(THREE_AXIS_CURRENTS, **sensors, flux=np.concatenate(flux))
    expected = np.concatenate([axis, 3 * centre * axis - centre @ axis])
    return apart(subject(THREE_AXIS_CALIBRATION, **sensors) @ current, expected)
