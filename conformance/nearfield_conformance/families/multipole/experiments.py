"""Simulated measurements on a subject, and the limits that several files share."""

import math
from typing import Any

import numpy as np
from nearfield_fixtures import evidence

from ...declare.parameters import Arguments
from ...declare.requirement import Limit, Subject
from ...declare.standard import Part
from .cases import SOURCE_RADIUS, known_sources, loops, sensor, wired
from .closed_forms import ideal_flux, self_inductance
from .operations import (
    COMPUTED_CALIBRATION,
    CURRENTS,
    MEASURED_CALIBRATION,
    MUTUAL_INDUCTANCE,
    OFFSET_MUTUAL_INDUCTANCE,
)

POLYGON = Limit(
    0.02,
    "A code may draw each circle as a polygon. One of 72 sides has 0.13 % less area, and lies up "
    "to 0.001 radii inside the wire, which is 1 % of the least distance here.",
)


REAL_WIRE = Limit(
    0.05,
    "The flux inside a real wire adds up to mu0 b / 4 to a self-inductance, which is 4.7 % of the "
    "prototype's. A full-wave code adds under 1 % up to 30 MHz.",
)


THROUGH_CIRCUIT = Limit(
    1e-7, "Answers within 1e-8 pass through a circuit whose condition is under 10."
)


TRANSVERSE = Part("transverse field", lambda field: field[:2])


def source_flux(
    subject: Subject, radii: Any, heights: Any, source_radius: float = SOURCE_RADIUS
) -> Any:
    """Through each loop, of 1 A in a coaxial source loop at z = 0."""
    pairs = zip(radii, heights, strict=True)
    return np.array(
        [
            subject(MUTUAL_INDUCTANCE, radius_1=source_radius, radius_2=b, distance=h)
            for b, h in pairs
        ]
    )


def loop_2_current(subject: Subject, frequency: float, present: list[int], load: Any) -> complex:
    """For the paper's source, with only the loops of these indices present."""
    radii, heights = (values[present] for values in loops(count=5))
    flux = source_flux(subject, radii, heights)
    current = subject(
        CURRENTS, frequency=frequency, **wired(radii, heights), load=load[present], flux=flux
    )
    return complex(current[present.index(1)])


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


def loaded_inductances(subject: Subject, case: Arguments) -> Any:
    """Z / (j omega) of eq. 5 for a sensor, built from the subject's mutual inductances."""
    radii, heights = loops(case["sphere_radius"])
    series = np.asarray(case["resistance"]) / (2j * math.pi * case["frequency"])
    m = np.diag(self_inductance(radii, case["wire_radius"]) + series)
    for i, j in zip(*np.triu_indices(4, 1), strict=True):
        pair = {"radius_1": radii[i], "radius_2": radii[j], "distance": heights[i] - heights[j]}
        m[i, j] = m[j, i] = subject(MUTUAL_INDUCTANCE, **pair)
    return m


class Bench:
    """The simulated prototype at one frequency, with both of its calibrations.

    It needs only the core operations. The known sources are an ideal dipole and quadrupole.
    """

    operations = (MEASURED_CALIBRATION, COMPUTED_CALIBRATION, MUTUAL_INDUCTANCE)

    def __init__(self, subject: Subject, frequency: float, resistance: Any = (0.01,) * 4) -> None:
        case = sensor(frequency, resistance)
        self._admittance = -np.linalg.inv(loaded_inductances(subject, case))
        self.computed = subject(COMPUTED_CALIBRATION, **case)
        known = known_sources(self.multipole_currents(1), self.multipole_currents(2))
        self.measured = subject(MEASURED_CALIBRATION, **known)

    def currents(self, flux: Any) -> Any:
        return self._admittance @ flux

    def multipole_currents(self, order: int) -> Any:
        return self.currents(ideal_flux(order, *loops()))


def nec2c_runs(series: str) -> list[Arguments]:
    """The "small" sensors at 10 MHz, or the "growing" ones at 30 MHz, for 1 A in a source loop."""
    return [
        {**run, "currents": np.array(run["currents"]["re"]) + 1j * np.array(run["currents"]["im"])}
        for run in evidence.load("solver/multipole_nec2c.json")[series]
    ]


def full_wave_reading(subject: Subject, run: Arguments) -> Any:
    """A_10 and A_20 / r that Z^A makes of nec2c's currents, over the source's true moment."""
    r = run["sphere_radius"]
    case = sensor(run["frequency"], [run["resistance"]] * 4, r, run["wire_radius"])
    moments = subject(COMPUTED_CALIBRATION, **case) @ run["currents"]
    return moments / [1, r] / (math.pi * run["source_radius"] ** 2)
