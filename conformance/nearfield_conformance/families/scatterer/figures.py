"""The paper's Figs. 2 to 4, and the convergence of a port, from the subject's answers."""

from collections.abc import Callable

import numpy as np
from nearfield_reports.plots import Plot

from ...declare.figure import curve, figure
from ...declare.requirement import Subject
from .cases.paper_probe import DIODE_POSITIONS, NODES, true_field
from .closed_forms import Array
from .experiments import convergence, simulation
from .operations import (
    COUPLING,
    INDUCED_CURRENT,
    INTERPOLATE_CURRENT,
    PAPER,
    PORT_ADMITTANCE,
    PORT_CURRENTS,
    SCATTERED_FIELD,
)

_POSITION_AXIS = "Position along the wire (wavelengths)"

# A figure is drawn when the first of its operations is selected, and here that is eq. 6.
_LAST_STEP_FIRST = simulation.STEPS[::-1]


def _milliamperes(current: Array) -> Array:
    return np.asarray(1e3 * np.abs(current))


def _magnitude_db(field: Array) -> Array:
    return np.asarray(20 * np.log10(np.abs(field) + 1e-12))  # finite for a field of zero too


def _phase_degrees(field: Array) -> Array:
    return np.asarray(np.angle(field, deg=True))


@figure(
    PORT_CURRENTS, INDUCED_CURRENT, SCATTERED_FIELD, PORT_ADMITTANCE, COUPLING, INTERPOLATE_CURRENT
)
def short_circuit_current(subject: Subject) -> Plot:
    actual = simulation.actual_current(subject, NODES)
    inversion = simulation.Inversion.modelled_by(subject)
    at_diodes = inversion.diode_currents(simulation.measure(subject))
    interpolated = simulation.interpolate(subject, at_diodes)
    return Plot(
        "Short-circuit current on the scatterer (simulated)",
        _POSITION_AXIS,
        "|I| (mA)",
        [
            curve("Actual", NODES, _milliamperes(actual)),
            curve("Interpolated", NODES, _milliamperes(interpolated), "dashed"),
            curve("From eq. 5", DIODE_POSITIONS, _milliamperes(at_diodes), "points"),
        ],
        caption=f"{PAPER}, Fig. 2: 5 wavelengths of wire, 20 diodes and 21 states.",
    )


def _field_plot(
    subject: Subject, quantity: str, unit: str, quantity_of: Callable[[Array], Array]
) -> Plot:
    recovered = simulation.measure_and_recover(subject)
    return Plot(
        f"{quantity} of the incident field (simulated)",
        _POSITION_AXIS,
        f"{quantity} of E_z ({unit})",
        [
            curve("Actual", NODES, quantity_of(true_field(NODES))),
            curve("Recovered", NODES, quantity_of(recovered), "dashed"),
        ],
        caption=f"{PAPER}, Fig. 3, with a cubic spline of the current that is zero at the ends.",
    )


@figure(*_LAST_STEP_FIRST)
def recovered_magnitude(subject: Subject) -> Plot:
    return _field_plot(subject, "Magnitude", "dB V/m", _magnitude_db)


@figure(*_LAST_STEP_FIRST)
def recovered_phase(subject: Subject) -> Plot:
    return _field_plot(subject, "Phase", "degrees", _phase_degrees)


@figure(*_LAST_STEP_FIRST)
def error_against_snr(subject: Subject) -> Plot:
    error = simulation.expected_error(subject)
    snrs_db = np.arange(0.0, 81, 2)
    floor_db = simulation.decibels(error.floor)
    return Plot(
        "Error of the recovered field against noise (simulated)",
        "SNR of each state's field (dB)",
        "Normalised mean square error (dB)",
        [
            curve("Expected error", snrs_db, [error.total_db(snr_db) for snr_db in snrs_db]),
            curve("Interpolation floor", [snrs_db[0], snrs_db[-1]], [floor_db, floor_db], "dashed"),
        ],
        caption=f"{PAPER}, Fig. 4. The inversion is linear, so the expectation is exact.",
    )


@figure(PORT_ADMITTANCE)
def gap_convergence(subject: Subject) -> Plot:
    curves = []
    for label, gap_width in (
        ("Delta gap", 0),
        ("Gap of 0.05 wavelengths", 0.05),
        ("Gap of 0.1 wavelengths", 0.1),
    ):
        millisiemens = 1e3 * convergence.self_admittance_by_mesh(subject, gap_width).imag
        curves.append(curve(label, convergence.GAP_STUDY_UNKNOWNS, millisiemens))
    return Plot(
        "A port's susceptance against the mesh",
        "Unknowns",
        "Susceptance (mS)",
        curves,
        caption="A centre-fed wire of 1 wavelength and radius 0.001. A delta gap never settles.",
    )
