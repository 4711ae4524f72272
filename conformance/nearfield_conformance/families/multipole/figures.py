"""The paper's fig. 2, and the limits of its method, redrawn from the subject's answers."""

import numpy as np
from nearfield_reports.plots import Plot

from ...declare.figure import curve, figure
from ...declare.requirement import Subject
from .cases import COPPER, SOURCE_MOMENT, SPHERE_RADIUS, WIRE_RADIUS, loops
from .experiments import (
    Bench,
    full_wave_reading,
    loop_2_current,
    nec2c_runs,
    placed_flux,
    source_flux,
)
from .operations import (
    COMPUTED_CALIBRATION,
    CURRENTS,
    MUTUAL_INDUCTANCE,
    OFFSET_MUTUAL_INDUCTANCE,
    PROJECTION,
    WIRE_IMPEDANCE,
)


@figure(CURRENTS, MUTUAL_INDUCTANCE, WIRE_IMPEDANCE)
def coupled_currents(subject: Subject) -> Plot:
    frequencies = np.linspace(60e3, 180e3, 7)
    wire = {"wire_radius": WIRE_RADIUS, "conductivity": COPPER}
    loads = [
        np.array(
            [subject(WIRE_IMPEDANCE, frequency=f, radius=b, **wire) for b in loops(count=5)[0]]
        )
        for f in frequencies
    ]
    setups = {
        "Loop 2 alone": [1],
        "Four loops": [0, 1, 2, 3],
        "With the standard loop": [0, 1, 2, 3, 4],
    }
    return Plot(
        "Current in a dipole loop, alone and in the set (fig. 2)",
        "Frequency (kHz)",
        "Current (mA)",
        [
            curve(
                label,
                frequencies / 1e3,
                [
                    1e3 * abs(loop_2_current(subject, f, present, load))
                    for f, load in zip(frequencies, loads, strict=True)
                ],
            )
            for label, present in setups.items()
        ],
        caption="Simulated: 1 A in a 5 cm loop, r = 0.225 m, copper wire of 1 mm radius.",
    )


@figure(*Bench.operations)
def two_calibrations(subject: Subject) -> Plot:
    frequencies, flux = np.geomspace(9e3, 30e6, 10), source_flux(subject, *loops())
    benches = [Bench(subject, frequency) for frequency in frequencies]
    readings = np.array([[b.computed[0], b.measured[0]] @ b.currents(flux) for b in benches])
    errors = 100 * (np.abs(readings) / SOURCE_MOMENT - 1)
    return Plot(
        "The two calibrations on the paper's source",
        "Frequency (Hz)",
        "Error of the identified A10 (%)",
        [
            curve("Computed, eq. 6", frequencies, errors[:, 0]),
            curve("From known sources, eq. 11", frequencies, errors[:, 1]),
        ],
        log_x=True,
        caption="Simulated: a 5 cm source loop. Eq. 11, calibrated on ideal sources, lets its "
        "order 3 through.",
    )


@figure(*Bench.operations)
def order_rejection(subject: Subject) -> Plot:
    bench, orders, r = Bench(subject, 1e5), range(1, 9), SPHERE_RADIUS
    currents = np.array([bench.multipole_currents(n) * r**n for n in orders])
    return Plot(
        "Response to each multipole order",
        "Order n of the source",
        "Reading for A_n0 = r^n, over r or r^2",
        [
            curve(label, orders, (currents @ z.T / [r, r**2]).real.sum(axis=1))
            for label, z in {
                "Computed, eq. 6": bench.computed,
                "From known sources, eq. 11": bench.measured,
            }.items()
        ],
        caption="Simulated at 100 kHz. Odd orders are read as A10 and even ones as A20.",
    )


@figure(OFFSET_MUTUAL_INDUCTANCE, PROJECTION)
def source_position(subject: Subject) -> Plot:
    offsets, k = np.linspace(0, 0.45, 10), subject(PROJECTION, sphere_radius=1.0)

    def error(centre: object) -> float:
        return float(100 * (k[0] @ placed_flux(subject, 1.0, 0.01, centre, [0, 0, 1]) - 1))

    return Plot(
        "Error from a source off centre",
        "Offset over the sphere's radius",
        "Error of the identified A10 (%)",
        [
            curve("Along the axis", offsets, [error([0, 0, d]) for d in offsets]),
            curve("Across the axis", offsets, [error([d, 0, 0]) for d in offsets]),
        ],
        caption="Simulated: a small source loop. The error starts as the fourth power of the "
        "offset.",
    )


@figure(COMPUTED_CALIBRATION)
def quasi_static_error(subject: Subject) -> Plot:
    runs = nec2c_runs("growing")
    errors = [100 * (abs(full_wave_reading(subject, run)[0]) - 1) for run in runs]
    return Plot(
        "Error of the quasi-static calibration at 30 MHz",
        "Sphere radius (m)",
        "Error of the identified A10 (%)",
        [
            curve(
                "Eq. 6 on nec2c's currents",
                [run["sphere_radius"] for run in runs],
                errors,
                "points",
            )
        ],
        log_x=True,
        log_y=True,
        caption="Simulated by nec2c 1.3. The paper calls the model valid up to 1.7 m.",
    )
