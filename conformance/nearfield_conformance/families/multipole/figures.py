"""The paper's fig. 2, and the limits of its method, redrawn from the subject's answers."""

from typing import Any

import numpy as np
from nearfield_reports.plots import Plot

from ...declare.figure import curve, figure
from ...declare.requirement import Subject
from .cases import COPPER_CONDUCTIVITY, SOURCE_MOMENT, SPHERE_RADIUS, WIRE_RADIUS, sensor_loops
from .experiments import (
    SCALED_SENSORS_AT_30_MHZ,
    CalibratedPrototype,
    coaxial_source_flux,
    loop_2_current,
    moments_from_nec2c,
    nec2c_runs,
    offset_source_flux,
)
from .operations import (
    COMPUTED_CALIBRATION,
    CURRENTS,
    MEASURED_CALIBRATION,
    MUTUAL_INDUCTANCE,
    OFFSET_MUTUAL_INDUCTANCE,
    PROJECTION,
    WIRE_IMPEDANCE,
)

_COMPUTED_LABEL = "Computed, eq. 6"
_MEASURED_LABEL = "From known sources, eq. 11"


def _copper_loads(subject: Subject, frequency: float) -> Any:
    """The internal impedances [5] of the prototype's loops, in ohms."""
    wire = {"wire_radius": WIRE_RADIUS, "conductivity": COPPER_CONDUCTIVITY}
    return np.array(
        [
            subject(WIRE_IMPEDANCE, frequency=frequency, radius=radius, **wire)
            for radius in sensor_loops(count=5).radii
        ]
    )


@figure(CURRENTS, MUTUAL_INDUCTANCE, WIRE_IMPEDANCE)
def coupled_currents(subject: Subject) -> Plot:
    frequencies = np.linspace(60e3, 180e3, 7)
    loads_at = {frequency: _copper_loads(subject, frequency) for frequency in frequencies}

    def milliamperes(present: list[int]) -> list[float]:
        return [
            1e3 * abs(loop_2_current(subject, frequency, present, loads_at[frequency]))
            for frequency in frequencies
        ]

    kilohertz = frequencies / 1e3
    return Plot(
        "Current in a dipole loop, alone and in the set (fig. 2)",
        "Frequency (kHz)",
        "Current (mA)",
        [
            curve("Loop 2 alone", kilohertz, milliamperes([2])),
            curve("Four loops", kilohertz, milliamperes([1, 2, 3, 4])),
            curve("With the standard loop", kilohertz, milliamperes([1, 2, 3, 4, 5])),
        ],
        caption="Simulated: 1 A in a 5 cm loop, r = 0.225 m, copper wire of 1 mm radius.",
    )


@figure(MEASURED_CALIBRATION, COMPUTED_CALIBRATION, MUTUAL_INDUCTANCE)
def two_calibrations(subject: Subject) -> Plot:
    frequencies = np.geomspace(9e3, 30e6, 10)
    flux = coaxial_source_flux(subject, sensor_loops())

    def error_in_percent(calibration: Any, currents: Any) -> Any:
        dipole, _ = calibration @ currents
        return 100 * (abs(dipole) / SOURCE_MOMENT - 1)

    computed_errors = []
    measured_errors = []
    for frequency in frequencies:
        prototype = CalibratedPrototype(subject, frequency)
        currents = prototype.currents(flux)
        computed_errors.append(error_in_percent(prototype.computed, currents))
        measured_errors.append(error_in_percent(prototype.measured, currents))
    return Plot(
        "The two calibrations on the paper's source",
        "Frequency (Hz)",
        "Error of the identified A10 (%)",
        [
            curve(_COMPUTED_LABEL, frequencies, computed_errors),
            curve(_MEASURED_LABEL, frequencies, measured_errors),
        ],
        log_x=True,
        caption="Simulated: a 5 cm source loop. Eq. 11, calibrated on ideal sources, lets the "
        "loop's order 3 through.",
    )


@figure(MEASURED_CALIBRATION, COMPUTED_CALIBRATION, MUTUAL_INDUCTANCE)
def order_rejection(subject: Subject) -> Plot:
    prototype = CalibratedPrototype(subject, frequency=1e5)
    orders = range(1, 9)
    r = SPHERE_RADIUS
    currents = np.array([prototype.multipole_currents(order) * r**order for order in orders])

    def readings(calibration: Any) -> Any:
        # By symmetry each order shows in only one of the two moments, so the sum is that one.
        dipole, quadrupole = (currents @ calibration.T / [r, r**2]).real.T
        return dipole + quadrupole

    return Plot(
        "Response to each multipole order",
        "Order n of the source",
        "Reading for A_n0 = r^n, over r or r^2",
        [
            curve(_COMPUTED_LABEL, orders, readings(prototype.computed)),
            curve(_MEASURED_LABEL, orders, readings(prototype.measured)),
        ],
        caption="Simulated at 100 kHz. Odd orders are read as A10 and even ones as A20.",
    )


@figure(OFFSET_MUTUAL_INDUCTANCE, PROJECTION)
def source_position(subject: Subject) -> Plot:
    offsets = np.linspace(0, 0.45, 10)
    dipole_row, _ = subject(PROJECTION, sphere_radius=1.0)

    def error_in_percent(centre: Any) -> float:
        flux = offset_source_flux(
            subject, sphere_radius=1.0, source_radius=0.01, centre=centre, axis=[0, 0, 1]
        )
        return float(100 * (dipole_row @ flux - 1))

    return Plot(
        "Error from a source off centre",
        "Offset over the sphere's radius",
        "Error of the identified A10 (%)",
        [
            curve("Along the axis", offsets, [error_in_percent([0, 0, z]) for z in offsets]),
            curve("Across the axis", offsets, [error_in_percent([x, 0, 0]) for x in offsets]),
        ],
        caption="Simulated: a small source loop. The error starts as the fourth power of the "
        "offset.",
    )


@figure(COMPUTED_CALIBRATION)
def quasi_static_error(subject: Subject) -> Plot:
    sphere_radii = []
    errors_in_percent = []
    for run in nec2c_runs(SCALED_SENSORS_AT_30_MHZ):
        dipole_ratio, _ = moments_from_nec2c(subject, run)
        sphere_radii.append(run["sphere_radius"])
        errors_in_percent.append(100 * (abs(dipole_ratio) - 1))
    return Plot(
        "Error of the quasi-static calibration at 30 MHz",
        "Sphere radius (m)",
        "Error of the identified A10 (%)",
        [curve("Eq. 6 on nec2c's currents", sphere_radii, errors_in_percent, "points")],
        log_x=True,
        log_y=True,
        caption="Simulated by nec2c 1.3. The paper calls the model valid up to 1.7 m.",
    )
