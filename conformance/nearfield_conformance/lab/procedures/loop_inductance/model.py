"""From an analyser's reading to the loop's inductance, and from its radii to the nominal one.

The circuit, from the calibration plane inwards: a matched line, the fixture's capacitance across
it, the fixture's inductance in series, and then the loop's gap. Across the gap lie the loop's
self-capacitance and its inductance. Arrays hold one value for each frequency.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from nearfield import loop
from numpy.typing import NDArray

from ..small_loop import SYSTEM_IMPEDANCE

# The fit may find this many times the bare loop's capacitance, for a narrow gap and a connector.
# More than that is not the loop's own, so it stays in the result.
_MOST_CAPACITANCE_RATIO = 2.0
# The fit is a straight line, with a slope and an intercept.
_FIT_PARAMETERS = 2
# A capacitance counts as stray only beyond this many standard errors of the fit.
_SIGNIFICANT_ERRORS = 3


class _Inputs(NamedTuple):
    """What the impedance at the gap rests on, in SI units."""

    reading: Any  # S11 or S21 at the calibration plane
    frequency: Any
    fixture_delay: Any  # one way
    fixture_capacitance: Any
    fixture_inductance: Any


@dataclass(frozen=True)
class InductanceModel:
    """The loop on the analyser. The methods take the values of the inputs by name."""

    connection: str  # "reflection", "shunt-through" or "series-through"
    reference_impedance: float  # ohm
    reading_name: str  # the input that holds the reading: "s11" or "s21"

    def impedance_at_gap(self, values: Mapping[str, Any]) -> Any:
        """The loop's impedance in ohms, with the fixture taken out."""
        inputs = _Inputs(
            reading=values[self.reading_name],
            frequency=values["frequency"],
            fixture_delay=values["fixture_delay"],
            fixture_capacitance=values["fixture_capacitance"],
            fixture_inductance=values["fixture_inductance"],
        )
        omega = 2 * np.pi * inputs.frequency
        s_beyond_line = inputs.reading * np.exp(2j * omega * inputs.fixture_delay)
        voltage, normalised_current = self._voltage_and_current(s_beyond_line)
        current = normalised_current / self.reference_impedance
        current_into_leads = current - 1j * omega * inputs.fixture_capacitance * voltage
        return voltage / current_into_leads - 1j * omega * inputs.fixture_inductance

    def inductance(self, values: Mapping[str, Any]) -> Any:
        """The loop's inductance in H, with the fixture and the self-capacitance taken out."""
        omega = 2 * np.pi * values["frequency"]
        self_capacitance = values["self_capacitance"]
        at_gap = self.impedance_at_gap(values)
        without_capacitance = at_gap / (1 - 1j * omega * self_capacitance * at_gap)
        return np.imag(without_capacitance) / omega

    def _voltage_and_current(self, s: Any) -> tuple[Any, Any]:
        """V and I times the reference impedance, up to a common factor, for the S-parameter `s`.

        They are kept apart, since their ratio is infinite for an open circuit.
        """
        if self.connection == "reflection":
            return 1 + s, 1 - s
        if self.connection == "shunt-through":
            return s, 2 * (1 - s)
        return 2 * (1 - s), s


def nominal_inductance(values: Mapping[str, Any]) -> Any:
    """The inductance in H that the stated radii give (Kanda, eq. 26)."""
    return loop.inductance(values["loop_radius"], values["wire_radius"])


@dataclass(frozen=True)
class SelfCapacitance:
    """The capacitance across the gap in F, from the sweep and from theory."""

    fitted: float
    standard_error: float  # of `fitted`; infinite if the sweep allows no fit
    degrees_of_freedom: int
    theoretical: float  # of the bare loop

    @property
    def is_fixed_by_sweep(self) -> bool:
        """Whether the fit is precise enough to be used in place of theory."""
        return self.standard_error < self.theoretical / 2

    @property
    def taken_out(self) -> float:
        """The capacitance that counts as the loop's own."""
        if not self.is_fixed_by_sweep:
            return self.theoretical
        return min(max(self.fitted, 0.0), _MOST_CAPACITANCE_RATIO * self.theoretical)

    @property
    def stray(self) -> float:
        """What the fit finds beyond the loop's own, or zero if its scatter can explain that."""
        excess = self.fitted - self.taken_out
        return excess if excess > _SIGNIFICANT_ERRORS * self.standard_error else 0.0


def fit_self_capacitance(
    frequency: NDArray[Any], impedance: NDArray[Any], theoretical: float
) -> SelfCapacitance:
    """Fit C in 1/L_apparent = 1/L - omega^2 C, where L_apparent is the reactance over omega."""
    omega = 2 * np.pi * frequency
    reactance = impedance.imag
    inverse_inductance = omega / reactance
    degrees_of_freedom = frequency.size - _FIT_PARAMETERS
    if np.unique(frequency).size <= _FIT_PARAMETERS or not np.isfinite(inverse_inductance).all():
        return SelfCapacitance(0.0, np.inf, degrees_of_freedom, theoretical)

    # An analyser's noise matters least where the reactance is near the system impedance.
    weight = np.abs(reactance) / (SYSTEM_IMPEDANCE**2 + reactance**2)
    highest_omega_squared = omega[-1] ** 2  # scales the abscissa to end at 1
    (slope, _intercept), covariance = np.polyfit(
        omega**2 / highest_omega_squared, inverse_inductance, deg=1, w=weight, cov=True
    )
    slope_variance = abs(covariance[0, 0])
    return SelfCapacitance(
        fitted=float(-slope / highest_omega_squared),
        standard_error=float(np.sqrt(slope_variance) / highest_omega_squared),
        degrees_of_freedom=degrees_of_freedom,
        theoretical=theoretical,
    )
