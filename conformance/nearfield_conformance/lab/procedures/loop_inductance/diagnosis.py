"""Which fault of the loop or its connection explains a wrong inductance.

Medians over the band are used throughout, so that a few bad points do not choose the fault.
"""

from dataclasses import dataclass

import numpy as np
from nearfield import loop
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from ..small_loop import copper_resistance

# The resistance is checked only if the inductance is within this factor of the nominal one.
_PLAUSIBLE_FACTOR = 2
# A resistance is too high if it passes both of these. Ten times copper's allows for any other
# metal, and a fifth of |Z| for the analyser's error.
_MOST_TIMES_COPPER = 10
_MOST_RESISTIVE_SHARE = 0.2
# A port is open if |Z| passes both of these: a multiple of the nominal reactance, and ohms.
_OPEN_RATIO = 100
_OPEN_IMPEDANCE = 1e3
# This share of the nominal reactance or inductance counts as almost none.
_NEGLIGIBLE_SHARE = 0.1
# Stray capacitance is named only if it raises the inductance by this share at the band's top.
_LEAST_RISE = 0.01
# A loop of half the stated size is named if its inductance matches within this share.
_SIZE_MATCH = 0.03
# Beyond this many times the nominal inductance, turns or a core are likelier than leads.
_SEVERAL_TURNS_RATIO = 2.5


@dataclass(frozen=True, kw_only=True)
class MeasuredLoop:
    """What was measured and what was stated, in SI units. Arrays are [frequency]."""

    frequency: NDArray[np.float64]
    impedance: NDArray[np.complex128]  # at the gap
    inductance: NDArray[np.float64]
    stray_capacitance: float
    nominal_inductance: float
    loop_radius: float
    wire_radius: float


def likely_fault(measured: MeasuredLoop) -> str:
    """The cause to name if the inductance is beyond its tolerance."""
    return (
        _something_else_on_the_port(measured)
        or _break_or_short(measured)
        or _variation_over_the_band(measured)
        or _diameter_given_for_radius(measured)
        or _steady_offset(measured)
    )


def check_resistance(measured: MeasuredLoop, tolerance_percent: float) -> list[Finding]:
    """The resistance takes no part in the result, but it shows a bad calibration or joint."""
    inductance_ratio = np.median(measured.inductance) / measured.nominal_inductance
    if not 1 / _PLAUSIBLE_FACTOR < inductance_ratio < _PLAUSIBLE_FACTOR:
        return []

    resistance = measured.impedance.real
    resistive_share = float(np.median(resistance / np.abs(measured.impedance)))
    # A negative resistance is an error, and one of the same size may lie in the reactance.
    if -100 * resistive_share > tolerance_percent:
        text = (
            f"The loop's resistance reads as {_median_in_ohms(resistance)}, which no passive loop "
            "can have. The impedance is then in error by more than the tolerance: calibrate the "
            "analyser again."
        )
        return [Finding("doubt", text)]

    copper = copper_resistance(measured.frequency, measured.loop_radius, measured.wire_radius)
    times_copper = np.median(resistance / copper)
    if resistive_share > _MOST_RESISTIVE_SHARE and times_copper > _MOST_TIMES_COPPER:
        text = (
            f"The loop has {_median_in_ohms(resistance)} in series, where copper would have "
            f"{_median_in_ohms(copper)}: look for a bad joint or a resistor."
        )
        return [Finding("warning", text)]
    return []


def _something_else_on_the_port(measured: MeasuredLoop) -> str:
    nominal_reactance = 2 * np.pi * measured.frequency * measured.nominal_inductance
    relative = measured.impedance / nominal_reactance  # +j for a sound loop
    if (
        np.median(np.abs(relative)) > _OPEN_RATIO
        and np.median(np.abs(measured.impedance)) > _OPEN_IMPEDANCE
    ):
        return "Almost no current flows: look for an open port, or a break in the loop."

    has_no_reactance = np.median(np.abs(relative.imag)) < _NEGLIGIBLE_SHARE
    if has_no_reactance and np.median(relative.real) > _NEGLIGIBLE_SHARE:
        resistance = _median_in_ohms(measured.impedance.real)
        return f"The port sees a plain {resistance}: is a load connected in place of the loop?"

    # Nine points in ten must lie near -j. At a single point, a capacitor could do so too.
    distance_from_reversed = np.quantile(np.abs(relative.imag + 1), 0.9)
    if relative.size > 1 and distance_from_reversed < _NEGLIGIBLE_SHARE:
        return "The reactance has the right size but the wrong sign: was the phase saved reversed?"
    return ""


def _break_or_short(measured: MeasuredLoop) -> str:
    if _inductance_at_low_end(measured) < 0:
        return (
            "The loop reads as a capacitor: look for a break, an open joint or a series capacitor."
        )
    if _typical_inductance(measured) / measured.nominal_inductance < _NEGLIGIBLE_SHARE:
        return "Almost no inductance is seen: look for a short across the loop's terminals."
    return ""


def _variation_over_the_band(measured: MeasuredLoop) -> str:
    nominal = measured.nominal_inductance
    # A capacitance C across the gap raises the apparent inductance by the share omega^2 L C.
    highest_omega = 2 * np.pi * measured.frequency[-1]
    rise = highest_omega**2 * nominal * measured.stray_capacitance
    error_at_low_end = abs(_inductance_at_low_end(measured) / nominal - 1)
    if rise > max(_LEAST_RISE, error_at_low_end):
        stray = prefixed(measured.stray_capacitance, "F", 2)
        return (
            f"The inductance rises with frequency as if {stray} of stray "
            "capacitance lay across the loop: look for a cable or adapter beyond the calibration "
            "plane, or state fixture_capacitance or fixture_delay."
        )

    offset = abs(_typical_inductance(measured) - nominal)
    if np.ptp(measured.inductance) > 2 * offset:
        return (
            "The inductance varies over the band: look for a loose contact, noise or a resonance."
        )
    return ""


def _diameter_given_for_radius(measured: MeasuredLoop) -> str:
    loop_radius, wire_radius = measured.loop_radius, measured.wire_radius
    # The halved loop must stay in the domain of loop.inductance: a radius from 0.1 mm, and a
    # wire of 1e-4 to 0.2 times that radius.
    if not (loop_radius > 2e-4 and 1e-4 * loop_radius < wire_radius < 0.1 * loop_radius):
        return ""
    inductance_if_halved = {
        "loop_radius": loop.inductance(loop_radius / 2, wire_radius),
        "both radii": loop.inductance(loop_radius / 2, wire_radius / 2),
    }
    for halved, inductance in inductance_if_halved.items():
        if abs(_typical_inductance(measured) / inductance - 1) < _SIZE_MATCH:
            return f"The loop matches half the stated size: is a diameter given for {halved}?"
    return ""


def _steady_offset(measured: MeasuredLoop) -> str:
    typical, nominal = _typical_inductance(measured), measured.nominal_inductance
    ratio = typical / nominal
    if ratio > _SEVERAL_TURNS_RATIO:
        return (
            f"The inductance is {ratio:.1f} times that of one turn: look for more turns or a core."
        )
    if ratio > 1:
        return (
            f"There is {prefixed(typical - nominal, 'H', 2)} of extra series inductance: look "
            "for long leads or an adapter beyond the calibration plane, or a larger loop."
        )
    return (
        f"{prefixed(nominal - typical, 'H', 2)} of inductance is missing: look for metal or a "
        "closed loop nearby, or a smaller or flattened loop, or thicker wire than stated."
    )


def _typical_inductance(measured: MeasuredLoop) -> float:
    return float(np.median(measured.inductance))


def _inductance_at_low_end(measured: MeasuredLoop) -> float:
    """The median over the lowest fifth of the points, where stray capacitance matters least."""
    count = max(1, measured.inductance.size // 5)
    return float(np.median(measured.inductance[:count]))


def _median_in_ohms(resistance: NDArray[np.float64]) -> str:
    return prefixed(float(np.median(resistance)), "ohm", 2)
