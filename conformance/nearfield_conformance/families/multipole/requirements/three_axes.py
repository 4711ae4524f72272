"""Requirements beyond the paper: three sensors along x, y and z."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn
from nearfield_conformance.declare.comparison import Comparison, apart
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ..cases import WIRE_RADIUS, direction
from ..experiments import placed_flux
from ..operations import OFFSET_MUTUAL_INDUCTANCE, THREE_AXIS_CALIBRATION, THREE_AXIS_CURRENTS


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
