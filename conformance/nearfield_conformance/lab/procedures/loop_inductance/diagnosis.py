"""Which fault of the loop or its connection explains a wrong inductance."""

from typing import Any

import numpy as np
from nearfield import loop
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding

from ..small_loop import copper_resistance


def check_resistance(
    frequency: Any, impedance: Any, tolerance: float, radius: float, wire: float
) -> list[Finding]:
    """The resistance takes no part in the result, but it shows a bad calibration or joint."""
    resistance = prefixed(float(np.median(impedance.real)), "ohm", 2)
    share = float(np.median(impedance.real / np.abs(impedance)))
    if -100 * share > tolerance:  # an error of that size may as well lie in the reactance
        text = (
            f"The loop's resistance reads as {resistance}, which no passive loop can have. The "
            "impedance is then in error by more than the tolerance: calibrate the analyser again."
        )
        return [Finding("doubt", text)]
    copper = copper_resistance(frequency, radius, wire)
    # Ten times copper's allows for any other metal, and a fifth of |Z| for the analyser's error.
    if share > 0.2 and np.median(impedance.real / copper) > 10:
        text = (
            f"The loop has {resistance} in series, where copper would have "
            f"{prefixed(float(np.median(copper)), 'ohm', 2)}: look for a bad joint or a resistor."
        )
        return [Finding("warning", text)]
    return []


def not_a_loop(impedance: Any, reactance: Any) -> str:
    """What else is on the port, given the reactance that the loop should have."""
    seen = impedance / reactance
    if np.median(np.abs(seen)) > 100 and np.median(np.abs(impedance)) > 1e3:
        return "Almost no current flows: look for an open port, or a break in the loop."
    if np.median(np.abs(seen.imag)) < 0.1 and np.median(seen.real) > 0.1:
        resistance = prefixed(float(np.median(impedance.real)), "ohm", 2)
        return f"The port sees a plain {resistance}: is a load connected in place of the loop?"
    if seen.size > 1 and np.quantile(np.abs(seen.imag + 1), 0.9) < 0.1:
        return "The reactance has the right size but the wrong sign: was the phase saved reversed?"
    return ""


def likely_fault(
    frequency: Any, measured: Any, computed: float, excess: float, radius: float, wire: float
) -> str:
    low, typical = measured[: max(1, measured.size // 5)], float(np.median(measured))
    ratio = typical / computed
    if np.median(low) < 0:
        return (
            "The loop reads as a capacitor: look for a break, an open joint or a series capacitor."
        )
    if ratio < 0.1:
        return "Almost no inductance is seen: look for a short across the loop's terminals."
    rise = (2 * np.pi * frequency[-1]) ** 2 * computed * excess
    if rise > max(0.01, abs(np.median(low) / computed - 1)):
        return (
            f"The inductance rises with frequency as if {prefixed(excess, 'F', 2)} of stray "
            "capacitance lay across the loop: look for a cable or adapter beyond the calibration "
            "plane, or state fixture_capacitance or fixture_delay."
        )
    if np.ptp(measured) > 2 * abs(typical - computed):
        return (
            "The inductance varies over the band: look for a loose contact, noise or a resonance."
        )
    for name, factors in (("loop_radius", (0.5, 1)), ("both radii", (0.5, 0.5))):
        if wire < 0.1 * radius and radius > 2e-4 and wire > 1e-4 * radius:
            halved = loop.inductance(radius * factors[0], wire * factors[1])
            if abs(typical / halved - 1) < 0.03:
                return f"The loop matches half the stated size: is a diameter given for {name}?"
    if ratio > 2.5:
        return (
            f"The inductance is {ratio:.1f} times that of one turn: look for more turns or a core."
        )
    if ratio > 1:
        return (
            f"There is {prefixed(typical - computed, 'H', 2)} of extra series inductance: look "
            "for long leads or an adapter beyond the calibration plane, or a larger loop."
        )
    return (
        f"{prefixed(computed - typical, 'H', 2)} of inductance is missing: look for metal or a "
        "closed loop nearby, or a smaller or flattened loop, or thicker wire than stated."
    )
