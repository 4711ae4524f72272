"""What the method and eq. 26 themselves leave out, so that no loop is failed for it."""

import numpy as np
from nearfield.instruments.amounts import Amount
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding

from ....uncertainty.budget import Entry
from ...budget_lines import method_bound
from ...small_loop import frequency_at, inner_inductance, thick_wire_errors
from ..diagnosis import MeasuredLoop
from ..model import SelfCapacitance

# One inductance and one capacitance depart from Kanda's series by up to this times (kb)^4, in
# percent. That is 0.6 % for a narrow band that ends at kb = 0.25.
_LUMPED_ERROR = 160
# Brass has twice the surface resistance of copper. More than that is a joint's, not the skin's.
_MOST_TIMES_COPPER = 2
# What eq. 26 leaves out is taken to be allowed for in the tolerance, up to this share of it:
# the usual ratio of a reference's error to the limit that it tests.
_ALLOWED_SHARE = 1 / 3


def budget_lines(measured: MeasuredLoop, capacitance: SelfCapacitance) -> list[Entry]:
    """The errors of taking one self-capacitance out."""
    kb = measured.frequency[-1] / frequency_at(1, measured.loop_radius)
    lumped = method_bound(
        "lumped model of the loop", Amount(_LUMPED_ERROR * kb**4, "%"), "inductance"
    )
    if not capacitance.is_fixed_by_sweep:
        theory = Amount(1e12 * capacitance.theoretical, "pF")
        return [lumped, method_bound("self-capacitance", theory, "self_capacitance")]
    skin = Amount(1e12 * _skin_in_fit(measured, capacitance), "pF")
    scatter = Entry(
        source="self-capacitance",
        standard=Amount(1e12 * capacitance.standard_error, "pF"),
        applies_to="self_capacitance",
        type="A",
        dof=capacitance.degrees_of_freedom,
        stated="fit to the sweep",
    )
    return [lumped, method_bound("skin effect in the fit", skin, "self_capacitance"), scatter]


def formula_doubts(measured: MeasuredLoop, tolerance_percent: float) -> list[Finding]:
    """No statement where what eq. 26 leaves out decides whether the loop is within tolerance."""
    times_copper = np.median(measured.impedance.real / measured.copper)
    resistance = np.clip(times_copper, 0, _MOST_TIMES_COPPER) * measured.copper
    inner = inner_inductance(measured.frequency, measured.loop_radius, resistance)
    inner = 100 * inner / measured.nominal_inductance
    low, high = 100 * np.array(thick_wire_errors(measured.loop_radius, measured.wire_radius))
    if max(inner[0] + high, -low) <= _ALLOWED_SHARE * tolerance_percent:
        return []

    deviation = measured.deviation
    if np.abs(deviation).max() > tolerance_percent:
        unexplained = deviation - deviation.clip(low, inner + high)
        is_decisive = np.abs(unexplained).max() <= tolerance_percent
    else:  # a loop that is too small may be lifted into the tolerance
        is_decisive = (deviation - inner / max(times_copper, 1)).min() < -tolerance_percent
    if not is_decisive:
        return []
    fact = (
        f"Eq. 26 leaves out up to {inner[0]:.2g} % of inductance inside the wire, at "
        f"{prefixed(measured.frequency[0], 'Hz')}, and {-low:.2g} % for its thickness. That "
        "decides whether this loop is within the tolerance."
    )
    advice = "Start the band higher, where the skin is thinner, or allow for it in the tolerance."
    return [Finding.of("doubt", fact, advice)]


def _skin_in_fit(measured: MeasuredLoop, capacitance: SelfCapacitance) -> float:
    """The capacitance in F by which the fit errs, since the inner inductance falls with frequency.

    The rise of the resistance shows how much of a skin there is. Where the analyser's errors hide
    that rise, they also outweigh this error.
    """
    if np.ptp(measured.copper) == 0:
        return 0.0
    at_gap = measured.impedance
    turn = at_gap / (1 - 1j * measured.omega * capacitance.taken_out * at_gap)
    rise = measured.copper - measured.copper.mean()
    times_copper = np.clip(rise @ turn.real / (rise @ rise), 0, _MOST_TIMES_COPPER)
    inner = inner_inductance(
        measured.frequency, measured.loop_radius, times_copper * measured.copper
    )
    error = abs(capacitance.weights @ inner) / measured.nominal_inductance**2
    return float(min(error, capacitance.theoretical))  # the fit is held to about that range
