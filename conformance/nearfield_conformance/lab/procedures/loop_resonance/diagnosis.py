"""Which fault of a tuned loop explains a missing or shifted resonance."""

from typing import Any

from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray


def missing_resonance(frequency: NDArray[Any], nominal: float, tolerance_percent: float) -> Finding:
    """A fault if the sweep covers every allowed frequency, and else only a doubt."""
    allowed_deviation = nominal * tolerance_percent / 100
    lowest_allowed = nominal - allowed_deviation
    highest_allowed = nominal + allowed_deviation
    if frequency[0] < lowest_allowed and highest_allowed < frequency[-1]:
        causes = "look for an open joint, a failed capacitor or a lost coupling, or sweep wider"
        return Finding("fault", f"No resonance was found where it should be: {causes}.")
    allowed = f"{prefixed(lowest_allowed, 'Hz', 4)} to {prefixed(highest_allowed, 'Hz', 4)}"
    text = f"No resonance was found, but the sweep does not cover {allowed}. Sweep wider."
    return Finding("doubt", text)


def likely_fault(resonance: float, nominal: float, tuning_capacitance: float | None) -> str:
    """The shift as an error of capacitance: in farads if the capacitor is stated, else in %."""
    # The resonant frequency goes as 1/sqrt(C).
    relative_error = abs((nominal / resonance) ** 2 - 1)
    if tuning_capacitance is None:
        amount = f"{100 * relative_error:.2g} %"
    else:
        amount = prefixed(relative_error * tuning_capacitance, "F", 2)
    if resonance < nominal:
        return (
            f"The loop is tuned low, as by {amount} of extra capacitance: look for a wrong "
            "capacitor, moisture or a dielectric near the gap, or long leads."
        )
    return (
        f"The loop is tuned high, as by {amount} too little capacitance: look for a wrong or "
        "cracked capacitor, or metal nearby."
    )
