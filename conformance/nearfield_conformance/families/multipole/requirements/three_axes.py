"""Requirements beyond the paper: three coupled sensors along x, y and z, on nested spheres."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn
from nearfield_conformance.declare.comparison import Comparison, apart
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ..cases import WIRE_RADIUS, random_direction
from ..experiments import offset_source_flux
from ..operations import OFFSET_MUTUAL_INDUCTANCE, THREE_AXIS_CALIBRATION, THREE_AXIS_CURRENTS


def _three_sensors(sphere_radii: Any, *, wire_radius: float = WIRE_RADIUS) -> Arguments:
    """The twelve loops have loads of 0.01 to 0.12 ohm, so that no two can be mistaken."""
    return {
        "frequency": 1e5,
        "sphere_radii": sphere_radii,
        "wire_radius": wire_radius,
        "load": np.arange(1, 13) / 100,
    }


def _sensor_cases(draw: Draw) -> Iterator[Case]:
    yield Case(_three_sensors([0.2, 0.225, 0.25]), "the coupling between the sets left out")
    yield Case(
        _three_sensors([0.222, 0.2, 0.211]), "a series cut short for spheres that nearly touch"
    )
    yield Case(
        _three_sensors([9.9, 7, 5], wire_radius=0.09), "the spheres assumed to grow from x to z"
    )
    for _ in range(3):
        yield Case(THREE_AXIS_CALIBRATION.sample(draw))


def _sensor_cases_with_flux(draw: Draw) -> Iterator[Case]:
    for case in _sensor_cases(draw):
        yield Case({**case.inputs, "flux": draw.phasors((12,), 1e-8)}, case.exposes)


_BADLY_NESTED = [
    _three_sensors([0.225, 0.225, 0.225]),  # wires that cross
    _three_sensors([0.2, 0.25, 0.201]),  # two spheres too close
    _three_sensors([0.2, 0.3, 0.5]),  # the largest over twice the smallest
]

frozen_cases("MULTIPOLE-140", THREE_AXIS_CURRENTS, _sensor_cases_with_flux)
fresh_cases("MULTIPOLE-141", THREE_AXIS_CURRENTS, count=1)
refusals(
    "MULTIPOLE-142",
    THREE_AXIS_CURRENTS,
    [{**sensors, "flux": [1e-9] * 12} for sensors in _BADLY_NESTED],
)

frozen_cases("MULTIPOLE-143", THREE_AXIS_CALIBRATION, _sensor_cases)
fresh_cases("MULTIPOLE-144", THREE_AXIS_CALIBRATION, count=2)
refusals("MULTIPOLE-145", THREE_AXIS_CALIBRATION, _BADLY_NESTED)


def _tilted_source_off_centre(draw: Draw) -> Arguments:
    return {"centre": 0.1 * random_direction(draw), "axis": random_direction(draw)}


@requirement(
    "MULTIPOLE-146",
    "From the currents of three coupled sensors, their calibration gives the moment vector of a "
    "tilted, off-centre source loop, and its A_20 about each axis",
    operation=THREE_AXIS_CALIBRATION,
    also=[THREE_AXIS_CURRENTS, OFFSET_MUTUAL_INDUCTANCE],
    evidence="simulated",
    source="Sartori, eq. 6, on three axes",
    limit=Limit(
        1e-3,
        "Order 5 of a dipole 0.1 r off centre adds under 2e-4 to each component. Leaving out the "
        "coupling between the sets changes A_20 by about 2e-2 on this scale.",
    ),
    cases=drawn(_tilted_source_off_centre, 3),
)
def identifies_moment_vector(subject: Subject, centre: Any, axis: Any) -> Comparison:
    """The source is a 1 cm loop of 1 A m^2, so its moment vector is its unit `axis`."""
    sensors = _three_sensors([1.0, 1.25, 1.1], wire_radius=5e-3)

    # Rolling the coordinates by 2, 1 or 0 places turns x, y or z into the sensor's own z axis, and
    # keeps the frame right-handed.
    fluxes = [
        offset_source_flux(
            subject,
            sphere_radius=sphere_radius,
            source_radius=0.01,
            centre=np.roll(centre, places),
            axis=np.roll(axis, places),
        )
        for sphere_radius, places in zip(sensors["sphere_radii"], (2, 1, 0), strict=True)
    ]
    currents = subject(THREE_AXIS_CURRENTS, **sensors, flux=np.concatenate(fluxes))
    moments = subject(THREE_AXIS_CALIBRATION, **sensors) @ currents

    # About the axis k, a dipole m at the point c has A_20 = 3 c_k m_k - c . m.
    true_quadrupoles = 3 * centre * axis - centre @ axis
    return apart(moments, np.concatenate([axis, true_quadrupoles]))
