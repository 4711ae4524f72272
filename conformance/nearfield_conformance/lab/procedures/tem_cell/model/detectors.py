"""From an analyser's or two diodes' readings to the volts at the loop's two outputs."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import comb
from typing import Any, NamedTuple

import numpy as np
from nearfield import loop
from numpy.typing import NDArray

from nearfield_conformance.lab.plans.chain import Chain
from nearfield_conformance.lab.uncertainty.quantities import Input

# The inputs' values by name. A result's budget lists the inputs that its model reads from here,
# so each model takes only those that it needs.
Values = Mapping[str, Any]

# Readings and voltages are [position][output][frequency].
H_POSITION, E_POSITION = 0, 1
SUM, DIFFERENCE = 0, 1
# Index such an array with these to have [output][frequency].
WANTED = (H_POSITION, E_POSITION), (SUM, DIFFERENCE)
UNWANTED = (E_POSITION, H_POSITION), (SUM, DIFFERENCE)

# The size of pure noise scatters by 0.65 of the standard deviation of each part. So this many times
# the scatter is 5 of those, which hardly one reading in a long sweep exceeds.
_NOISE_REACH = 8
# A short sweep shows its scatter poorly. At this many points, the reach is doubled for that.
_SHORT_SWEEP = 8
# Smoothing hides noise from neighbours. It is sought over this share of the sweep as well.
_SMOOTHED_SHARE = 1 / 12
_DIFFERENCES = 3  # of this order, a smooth response all but vanishes from a sweep


class Span(NamedTuple):
    """The least and the most that something may be."""

    low: Any
    high: Any


@dataclass(frozen=True)
class Analyser:
    """A network analyser. `transmission` is from the cell's input, and may lack its phase."""

    transmission: NDArray[Any]
    line_impedance: float
    chain: Chain

    def inputs(self) -> dict[str, Input]:
        """What a budget may move."""
        return {"readings": Input(np.abs(self.transmission), "", chain=self.chain)}

    def volts(self, values: Values) -> Any:
        """Peak volts at each output, for 1 W in the cell."""
        return np.abs(values["readings"]) * np.sqrt(2 * self.line_impedance)

    @property
    def below_floor(self) -> NDArray[np.bool_]:
        """An analyser has no floor under which it reads nothing."""
        return np.zeros(self.transmission.shape, bool)

    def cross_phasors(self) -> Any:
        """The phase of each output's unwanted reading against its wanted one, as exp(j phase)."""
        return np.exp(1j * np.angle(self.transmission[UNWANTED] / self.transmission[WANTED]))

    def span(self) -> Span:
        """The signal behind each reading, as a multiple of it, given the noise on the sweep."""
        sizes = np.abs(self.transmission)
        # The instrument's noise is the same in both positions, and plainest in the weaker reading.
        as_read = self.chain.raw(sizes, "")
        reach = _NOISE_REACH * (1 + _SHORT_SWEEP / sizes.shape[-1])
        share = reach * _scatter(as_read[UNWANTED]) / as_read
        return Span((1 - share).clip(0), 1 + share)


def _scatter(sizes: NDArray[Any]) -> NDArray[Any]:
    """The standard deviation of the noise on each row, as a column. Too short a row shows none."""
    points = sizes.shape[-1]
    scatter = np.zeros((len(sizes), 1))
    if points <= 2 * _DIFFERENCES:
        return scatter
    for lag in {1, max(1, int(points * _SMOOTHED_SHARE))}:
        differences = sizes
        for _ in range(_DIFFERENCES):
            differences = differences[:, lag:] - differences[:, :-lag]
        scatter = np.maximum(scatter, np.median(np.abs(differences), axis=1, keepdims=True))
    # The median size of a normal error is 0.6745 sigma, and the differences magnify it.
    return np.asarray(scatter / (0.6745 * np.sqrt(comb(2 * _DIFFERENCES, _DIFFERENCES))))


@dataclass(frozen=True)
class Diodes:
    """A diode at each output, anywhere between its square law and its linear range.

    `dc_volts` are at least `floor`. `amplitude` and `exponent` are `invert_diode`'s. `power` is the
    cell's, in watts.
    """

    dc_volts: NDArray[Any]
    floor: float
    slope_voltage: float
    amplitude: NDArray[Any]
    exponent: NDArray[Any]
    power: Input

    def inputs(self) -> dict[str, Input]:
        """What a budget may move. `below_floor` runs from -1, for no signal, to 1 at the floor."""
        return {
            "readings": Input(self.dc_volts, "V"),
            "diode_slope": Input(self.slope_voltage, "V"),
            "power": self.power,
            "below_floor": Input(0.0, ""),
        }

    def volts(self, values: Values) -> Any:
        """Peak volts at each output, for 1 W in the cell.

        Near the recorded reading the amplitude follows a power law. Scaling both the reading and
        the slope voltage scales the amplitude alike, so their two exponents add up to 1.
        """
        reading_ratio = (values["readings"] / self.dc_volts).clip(0)
        slope_ratio = values["diode_slope"] / self.slope_voltage
        # Under the floor the amplitude is only known to lie between zero and the floor's.
        share = np.where(
            self.below_floor, (1 + values["below_floor"]) / 2, reading_ratio**self.exponent
        )
        change = share * slope_ratio ** (1 - self.exponent)
        return self.amplitude * change / np.sqrt(values["power"])

    @property
    def below_floor(self) -> NDArray[np.bool_]:
        """Which readings give only an upper bound."""
        return self.dc_volts <= self.floor

    def cross_phasors(self) -> Any:
        """Diodes give no phase. A misalignment counts most if it is in phase."""
        return np.ones((2, 1))

    def span(self) -> Span:
        """The signal behind each reading, as a multiple of it. Any may be off by the floor."""
        share = self.floor / self.dc_volts
        high = np.where(self.below_floor, 2.0, (1 + share) ** self.exponent)
        return Span((1 - share) ** self.exponent, high)


def invert_diode(
    dc_volts: NDArray[Any], slope_voltage: float, loading: float
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The peak RF volts behind each reading, and the exponent d ln(amplitude) / d ln(reading).

    The exponent is 1/2 for small signals, and 1 for large ones.
    """
    step = 0.999  # the ratio of two readings close enough for a derivative
    amplitude = loop.diode_amplitude(dc_volts, slope_voltage, loading)
    lower_amplitude = loop.diode_amplitude(dc_volts * step, slope_voltage, loading)
    return amplitude, np.log(lower_amplitude / amplitude) / np.log(step)
