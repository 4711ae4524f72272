"""The loop's self-capacitance, which is taken out of its reactance."""

from typing import Any

import numpy as np
from nearfield.instruments.amounts import Amount
from nearfield_reports.certificate.numbers import prefixed

from ...uncertainty.budget import Entry

# The fit may find this many times the bare loop's capacitance, for a narrow gap and a connector.
# More than that is not the loop's own, so it stays in the result.
_MOST_CAPACITANCE = 2.0


def fit_capacitance(frequency: Any, impedance: Any) -> tuple[float, float]:
    """C and its standard error, from 1/L_apparent = 1/L - w^2 C."""
    omega = 2 * np.pi * frequency
    inverse = omega / impedance.imag
    if np.unique(frequency).size < 3 or not np.isfinite(inverse).all():
        return 0.0, np.inf
    # An analyser's noise matters least where the reactance is near 50 ohm.
    weight = np.abs(impedance.imag) / (50**2 + impedance.imag**2)
    top = omega[-1] ** 2
    (slope, _), covariance = np.polyfit(omega**2 / top, inverse, 1, w=weight, cov=True)
    return float(-slope / top), float(np.sqrt(abs(covariance[0, 0])) / top)


def capacitance_in_use(
    fitted: float, scatter: float, dof: int, theory: float
) -> tuple[float, Entry, str]:
    computed = prefixed(theory, "F", 3)
    if scatter < theory / 2:
        used = min(max(fitted, 0.0), _MOST_CAPACITANCE * theory)
        size, stated = Amount(scatter * 1e12, "pF"), "fit to the sweep"
        line = Entry("self-capacitance", size, "self_capacitance", type="A", dof=dof, stated=stated)
        origin = "fitted to the sweep"
        if used > 0 and used != fitted:
            origin = "the most that can be the loop's own"
        taken = f"{used * 1e12:.2f} pF of self-capacitance was taken out, {origin}"
        return used, line, f"{taken}. Theory gives {computed} for the bare loop."
    size, stated = Amount(theory * 1e12 / np.sqrt(3), "pF"), f"half-width {computed}"
    line = Entry("self-capacitance", size, "self_capacitance", "rectangular", stated=stated)
    note = f"The sweep does not fix the self-capacitance, so theory's {computed} was taken out."
    return theory, line, note
