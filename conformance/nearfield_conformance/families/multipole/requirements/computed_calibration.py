"""Requirements on the projection K and the computed calibration (eqs. 1, 2 and 5 to 7)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn
from nearfield_conformance.declare.comparison import Comparison, apart, close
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

from ..cases import SPHERE_RADIUS, loops, lossy_sensor, sensor, wired
from ..closed_forms import RESPONSES, ideal_flux
from ..domains import short
from ..experiments import REAL_WIRE, THROUGH_CIRCUIT, loaded_inductances
from ..operations import (
    COMPUTED_CALIBRATION,
    CURRENTS,
    LOOP_POSITIONS,
    MUTUAL_INDUCTANCE,
    POSITION_SENSITIVITY,
    PROJECTION,
)


def _spheres(draw: Draw) -> Iterator[Arguments]:
    radii = [1e-4, SPHERE_RADIUS, 1, 1.7, 10, *short(np.geomspace(1.3e-4, 9, 20))]
    return ({"sphere_radius": radius} for radius in radii)


frozen_cases("MULTIPOLE-070", LOOP_POSITIONS, _spheres)
fresh_cases("MULTIPOLE-071", LOOP_POSITIONS, count=3)
refusals("MULTIPOLE-072", LOOP_POSITIONS)

_QUADRUPOLE_ROW = Part("quadrupole row", lambda matrix: matrix[1])

frozen_cases("MULTIPOLE-073", PROJECTION, _spheres)
frozen_cases(
    "MULTIPOLE-074",
    PROJECTION,
    _spheres,
    part=_QUADRUPOLE_ROW,
    statement="The quadrupole's row of K, which is small on a small sphere, matches the reference",
)
fresh_cases("MULTIPOLE-075", PROJECTION)
refusals("MULTIPOLE-076", PROJECTION)
near_misses("MULTIPOLE-302", PROJECTION, lambda: neighbours(PROJECTION, {"sphere_radius": 0.225}))


@requirement(
    "MULTIPOLE-077",
    "K reads orders 1 and 2 exactly, rejects 3 and 4, and lets through -9/25 of 5 and -11/21 of 6",
    operation=PROJECTION,
    evidence="closed-form",
    source="Sartori, eq. 1",
    limit=Limit(3e-8, "K is within 1e-8 of its norm, and on these spheres its rows are alike."),
    cases=drawn(lambda draw: {"sphere_radius": draw.uniform(0.5, 2)}, 4),
)
def spatial_filter(subject: Subject, sphere_radius: float) -> Iterator[Comparison]:
    r = sphere_radius
    k = subject(PROJECTION, sphere_radius=r)
    for order, response in RESPONSES.items():
        yield apart(k @ ideal_flux(order, *loops(r)) * r**order / [r, r**2], response)


def _sensor_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(sensor(1e5, [0] * 4), "a division by the resistance, or a floor under it")
    yield Case(sensor(9e3, [0.01, 0.02, 0.05, 0.1]), "the symmetry of eq. 7 assumed")
    yield Case(sensor(9e3, [0.01, 0.02, 0.02, 0.01]), "one resistance used for all the loops")
    for loop in range(4):
        yield Case(sensor(6e4, 0.3 * np.eye(4)[loop]), "the loops numbered from the wrong end")
    yield Case(
        sensor(3e7, [1, 2, 3, 4], 10, 0.1999),
        "a refusal or a correction beyond the quasi-static limit",
    )
    yield Case(sensor(1e6, [1e-3] * 4, 1.4e-4, 2.799e-6), "a floor on a length")
    yield Case(sensor(1e5, [0.01] * 4, 1, 1e-4), "a floor on the wire's radius")
    yield Case(sensor(1e5, [1e3, 1e6, 50, 1e4]), "a ceiling on the resistance")
    yield from (lossy_sensor(draw, frequency=f) for f in short(np.geomspace(1, 1e10, 21)))
    yield from (lossy_sensor(draw) for _ in range(40))


def _prototype_cases(draw: Draw) -> Iterator[Arguments]:
    return (sensor(f, [0.01] * 4) for f in (9e3, 6e4, 1e5, 1.8e5, 1e6, 1e7, 3e7))


frozen_cases("MULTIPOLE-080", COMPUTED_CALIBRATION, _sensor_cases)
frozen_cases(
    "MULTIPOLE-081",
    COMPUTED_CALIBRATION,
    _prototype_cases,
    physical=REAL_WIRE,
    statement="The prototype's computed calibration matches the reference from 9 kHz to 30 MHz",
)
frozen_cases(
    "MULTIPOLE-082",
    COMPUTED_CALIBRATION,
    lambda draw: (lossy_sensor(draw, sphere_radius=(1.4e-4, 0.05)) for _ in range(12)),
    part=_QUADRUPOLE_ROW,
    statement="The quadrupole's row of Z^A, which is small on a small sphere, matches the "
    "reference",
)
frozen_cases(
    "MULTIPOLE-083",
    COMPUTED_CALIBRATION,
    lambda draw: (lossy_sensor(draw, (1e-5, 1e-3), frequency=(1e6, 1e9)) for _ in range(12)),
    part=Part("imaginary part", np.imag),
    statement="The small resistive part of Z^A for nearly lossless loops matches the reference",
)
frozen_cases(
    "MULTIPOLE-084",
    COMPUTED_CALIBRATION,
    lambda draw: (lossy_sensor(draw, (1e2, 1e5), frequency=(1, 1e5)) for _ in range(12)),
    part=Part("real part", np.real),
    statement="The small inductive part of Z^A for very lossy loops matches the reference",
)
fresh_cases("MULTIPOLE-085", COMPUTED_CALIBRATION, lossy_sensor, count=8)
refusals("MULTIPOLE-086", COMPUTED_CALIBRATION, [sensor(1e5, [0.01] * 4, wire_radius=0)])


def _sensors() -> Iterator[Case]:
    yield from neighbours(COMPUTED_CALIBRATION, sensor(9e3, [0.01, 0.02, 0.05, 0.1]))
    yield Case(sensor(9e3, [0.1, 0.10001, 0.09999, 0.10002]), "nearly equal resistances equated")
    yield Case(sensor(1e5, [0.01] * 4, 10, 1e-6), "a floor on the wire's share of the radius")
    yield Case(sensor(1, [0] * 4, 1.4e-4, 2.7e-6), "a floor on the resistance")


near_misses("MULTIPOLE-303", COMPUTED_CALIBRATION, _sensors)


@requirement(
    "MULTIPOLE-087",
    "With mirror-symmetric resistances, Z^A has only four distinct terms",
    operation=COMPUTED_CALIBRATION,
    evidence="property",
    source="Sartori, eq. 7",
    limit=NUMERICAL,
    physical=REAL_WIRE,
    cases=drawn(lambda draw: lossy_sensor(draw, frequency=(9e3, 1e6), sphere_radius=(0.05, 2)), 10),
)
def four_terms(subject: Subject, resistance: Any, **case: Any) -> Comparison:
    z = subject(COMPUTED_CALIBRATION, **case, resistance=resistance[[0, 1, 1, 0]])
    return close(z[:, ::-1] * [[1], [-1]], z)


@requirement(
    "MULTIPOLE-088",
    "From the coupled loops' currents, Z^A identifies A_10 and A_20 and rejects orders 3 and 4",
    operation=COMPUTED_CALIBRATION,
    also=[MUTUAL_INDUCTANCE],
    evidence="simulated",
    source="Sartori, eqs. 3 to 6",
    limit=THROUGH_CIRCUIT,
    cases=drawn(lambda draw: lossy_sensor(draw, sphere_radius=(0.3, 3)), 6),
)
def identification(subject: Subject, **case: Any) -> Iterator[Comparison]:
    r = case["sphere_radius"]
    z, loaded = subject(COMPUTED_CALIBRATION, **case), loaded_inductances(subject, case)
    for order in (1, 2, 3, 4):
        current = np.linalg.solve(loaded, -ideal_flux(order, *loops(r)) * r**order)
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
