"""The paper's Figs. 2 to 4, and the convergence of a port, from the subject's answers."""

from collections.abc import Callable

import numpy as np
from nearfield_reports.plots import Plot

from ...declare.figure import curve, figure
from ...declare.requirement import Subject
from . import operations as op
from .cases import DIODES, NODES, true_field
from .closed_forms import Array
from .experiments import (
    CHAIN,
    MESHES,
    Inversion,
    actual_current,
    decibels,
    field_from,
    interpolated,
    mean_square_error,
    measure,
    self_admittances,
)

_ALONG = "Position along the wire (wavelengths)"


@figure(op.PORT_CURRENTS, op.INDUCED_CURRENT, *CHAIN[:3], op.INTERPOLATE_CURRENT)
def short_circuit_current(subject: Subject) -> Plot:
    actual = actual_current(subject, NODES)
    found = Inversion.of(subject).currents(measure(subject))
    return Plot(
        "Short-circuit current on the scatterer (simulated)",
        _ALONG,
        "|I| (mA)",
        [
            curve("Actual", NODES, 1e3 * abs(actual)),
            curve("Interpolated", NODES, 1e3 * abs(interpolated(subject, found)), "dashed"),
            curve("From eq. 5", DIODES, 1e3 * abs(found), "points"),
        ],
        caption=f"{op.PAPER}, Fig. 2: 5 wavelengths of wire, 20 diodes and 21 states.",
    )


def _field_plot(subject: Subject, name: str, unit: str, view: Callable[[Array], Array]) -> Plot:
    currents = Inversion.of(subject).currents(measure(subject))
    return Plot(
        f"{name} of the incident field (simulated)",
        _ALONG,
        f"{name} of E_z ({unit})",
        [
            curve("Actual", NODES, view(true_field(NODES))),
            curve("Recovered", NODES, view(field_from(subject, currents)), "dashed"),
        ],
        caption=f"{op.PAPER}, Fig. 3, with a cubic spline of the current that is zero at the ends.",
    )


@figure(*reversed(CHAIN))
def recovered_magnitude(subject: Subject) -> Plot:
    return _field_plot(subject, "Magnitude", "dB V/m", lambda e: 20 * np.log10(abs(e) + 1e-12))


@figure(*reversed(CHAIN))
def recovered_phase(subject: Subject) -> Plot:
    return _field_plot(subject, "Phase", "degrees", lambda e: np.angle(e, deg=True))


@figure(*reversed(CHAIN))
def error_against_snr(subject: Subject) -> Plot:
    field, inversion = measure(subject), Inversion.of(subject)
    floor, gain = mean_square_error(inversion(field)), inversion.noise_gain(field)
    snr = np.arange(0.0, 81, 2)
    return Plot(
        "Error of the recovered field against noise (simulated)",
        "SNR of each state's field (dB)",
        "Normalised mean square error (dB)",
        [
            curve("Expected error", snr, map(decibels, floor + gain * 10 ** (-snr / 10))),
            curve("Interpolation floor", snr[[0, -1]], [decibels(floor)] * 2, "dashed"),
        ],
        caption=f"{op.PAPER}, Fig. 4. The inversion is linear, so the expectation is exact.",
    )


@figure(op.PORT_ADMITTANCE)
def gap_convergence(subject: Subject) -> Plot:
    def susceptance(gap_width: float) -> Array:
        return np.asarray(1e3 * np.ravel(self_admittances(subject, gap_width)).imag)

    gaps = {"Delta gap": 0, "Gap of 0.05 wavelengths": 0.05, "Gap of 0.1 wavelengths": 0.1}
    return Plot(
        "A port's susceptance against the mesh",
        "Unknowns",
        "Susceptance (mS)",
        [curve(label, MESHES, susceptance(width)) for label, width in gaps.items()],
        caption="A centre-fed wire of 1 wavelength and radius 0.001. A delta gap never settles.",
    )
