"""Which fault of a tuned loop explains a missing or shifted resonance."""

from typing import Any

from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding


def absence(frequency: Any, low: float, high: float) -> Finding:
    text = "No resonance was found"
    if frequency[0] < low and high < frequency[-1]:
        causes = "look for an open joint, a failed capacitor or a lost coupling, or sweep wider"
        return Finding("fault", f"{text} where it should be: {causes}.")
    span = f"{prefixed(low, 'Hz', 4)} to {prefixed(high, 'Hz', 4)}"
    return Finding("doubt", f"{text}, but the sweep does not cover {span}. Sweep wider.")


def likely_fault(resonance: float, expected: float, tuning: float | None) -> str:
    change = (expected / resonance) ** 2 - 1
    amount = prefixed(abs(change) * tuning, "F", 2) if tuning else f"{100 * abs(change):.2g} %"
    if resonance < expected:
        return (
            f"The loop is tuned low, as by {amount} of extra capacitance: look for a wrong "
            "capacitor, moisture or a dielectric near the gap, or long leads."
        )
    return (
        f"The loop is tuned high, as by {amount} too little capacitance: look for a wrong or "
        "cracked capacitor, or metal nearby."
    )
