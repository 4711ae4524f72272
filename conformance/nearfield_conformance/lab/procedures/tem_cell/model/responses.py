"""From the readings in a TEM cell to the loop's responses, and from its dimensions to Kanda's.

The loop has a load in each of two opposite gaps. A hybrid forms the sum of the load currents,
which responds to H, and their difference, which responds to E. The loop is measured in two
positions: in one it meets only the cell's H, and in the other only its E.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from nearfield import loop
from numpy.typing import NDArray

from nearfield_conformance.lab.uncertainty.budget import DB_PER_NEPER
from nearfield_conformance.lab.uncertainty.first_order import SMALL, first_order
from nearfield_conformance.lab.uncertainty.quantities import Input, values_of

from .detectors import DIFFERENCE, E_POSITION, H_POSITION, SUM, Analyser, Diodes, Values

# Where the wave comes from, as `loop.load_currents` counts it, in the H and in the E position.
THETA = (np.pi / 2, 0.0)
PHI = (np.pi / 2, 0.0)
# The same in Kanda's position, where both fields act. The critical load is defined there.
_KANDA_THETA, _KANDA_PHI = np.pi / 2, 0.0

# Near the end of its range the critical load runs off to zero or infinity, and means nothing. It
# is given where each response can exceed the other by this factor at some load.
_CROSSING_MARGIN = 1.2

# The images of a dipole between two walls a distance d apart add 4 zeta(3)/d^3 times its moment.
_IMAGE_SUM = 4.81
# The loop is no point dipole and may be off centre. With image loops, nec2c gives 1.0 to 1.4 times
# the dipole's effect for a loop that fills up to three quarters of the space.
_BEYOND_A_DIPOLE = 1.5
# The loop's magnetic polarisability is at most half its electric one, and its images act less.
H_SHARE_OF_DISTURBANCE = 0.25


def disturbance_db(loop_radius: float, wire_radius: float, septum_distance: float) -> float:
    """A bound on how far the loop's images in the septum and the wall change its response to E."""
    # A shorted ring's electric polarisability over 4 pi eps0, in cubic metres.
    volume = np.pi * loop_radius**3 / (2 * (np.log(8 * loop_radius / wire_radius) - 2))
    return float(DB_PER_NEPER * _BEYOND_A_DIPOLE * _IMAGE_SUM * volume / septum_distance**3)


class Sources(NamedTuple):
    """The loop as a Norton source for each output. Every field is [frequency].

    The currents are half the sum and half the difference of the two gaps' currents, with both
    gaps shorted, in amperes for a wave of 1 V/m. The admittances are twice the sum of the even or
    of the odd modes' Y_n, plus the gap's own capacitance. They are the 2 Y_0 and 2 Y_1 of Kanda's
    eqs. 44 and 45, with the higher modes added.
    """

    sum_in_h_position: Any
    difference_in_e_position: Any
    sum_in_kandas_position: Any
    difference_in_kandas_position: Any
    even_admittance: Any
    odd_admittance: Any


def loop_sources(
    frequency: NDArray[Any],
    loop_radius: float,
    wire_radius: float,
    gap_capacitance: float,
    max_mode: int,
) -> Sources:
    """By Kanda's series, up to `max_mode`."""
    theta = np.array([*THETA, _KANDA_THETA])[:, None]
    phi = np.array([*PHI, _KANDA_PHI])[:, None]
    shorted = loop.load_currents(
        frequency, loop_radius, wire_radius, load=0, theta=theta, phi=phi, psi=0, max_mode=max_mode
    )
    first_gap, second_gap = np.moveaxis(shorted, -1, 0)  # each [position][frequency]
    sum_in_h, _, sum_in_kandas = (first_gap + second_gap) / 2
    _, difference_in_e, difference_in_kandas = (first_gap - second_gap) / 2

    modes = np.arange(max_mode + 1)[:, None]
    admittances = loop.mode_admittance(modes, frequency, loop_radius, wire_radius)
    gap_admittance = 2j * np.pi * frequency * gap_capacitance
    return Sources(
        sum_in_h_position=sum_in_h,
        difference_in_e_position=difference_in_e,
        sum_in_kandas_position=sum_in_kandas,
        difference_in_kandas_position=difference_in_kandas,
        even_admittance=2 * admittances[0::2].sum(axis=0) + gap_admittance,
        odd_admittance=2 * admittances[1::2].sum(axis=0) + gap_admittance,
    )


def critical_load(sources: Sources, imbalance: Any) -> Any:
    """The resistance R in ohms that makes the two responses equal in size, in Kanda's position.

    With the sum `imbalance` times as strong as the theory has it, eqs. 44 and 45 require

        imbalance |I_sum / (1 + R Y_even)| = |I_difference / (1 + R Y_odd)|

    Squared, this is: quadratic R^2 + 2 linear R = weight - 1.
    """
    even, odd = sources.even_admittance, sources.odd_admittance
    sum_current = imbalance * sources.sum_in_kandas_position
    weight = np.abs(sum_current / sources.difference_in_kandas_position) ** 2
    quadratic = np.abs(even) ** 2 - weight * np.abs(odd) ** 2
    linear = even.real - weight * odd.real
    return (weight - 1) / (linear + np.sqrt(linear**2 + quadratic * (weight - 1)))


def has_critical_load(sources: Sources, imbalance: Any) -> Any:
    """Where the sum is clearly the larger at a short circuit, and the difference at an open one."""
    sum_current = imbalance * np.abs(sources.sum_in_kandas_position)
    shorted_ratio = sum_current / np.abs(sources.difference_in_kandas_position)
    # Opening the gaps divides the ratio of sum to difference by this.
    admittance_ratio = np.abs(sources.even_admittance) / np.abs(sources.odd_admittance)
    sum_wins_shorted = shorted_ratio > _CROSSING_MARGIN
    difference_wins_open = shorted_ratio * _CROSSING_MARGIN < admittance_ratio
    return sum_wins_shorted & difference_wins_open


class Gains(NamedTuple):
    """The measured response to H, and that to E, each over the nominal one."""

    h: Any
    e: Any

    @property
    def imbalance(self) -> Any:
        """How many times too strong the sum is, against the difference."""
        return self.h / self.e


class LoopInCell:
    """The measurement models. Each takes the inputs' values, and gives a value at each frequency.

    A response is the peak voltage at the sum output in the H position, or at the difference
    output in the E position, for a wave of 1 V/m.
    """

    def __init__(
        self,
        frequency: NDArray[Any],
        detector: Analyser | Diodes,
        line_impedance: float,
        max_mode: int,
        inputs: Mapping[str, Input],
    ) -> None:
        self._detector = detector
        self._line_impedance = line_impedance
        self._frequency = frequency
        self._max_mode = max_mode
        # The field of 1 W in a cell whose septum is 1 m from the wall.
        self._unit_e, unit_h = loop.tem_cell_field(1.0, line_impedance, 1.0)
        self._wave_admittance = unit_h / self._unit_e
        stated = values_of(inputs)
        self._cross_phasors = detector.cross_phasors()
        steps = {
            "loop_radius": SMALL * stated["loop_radius"],
            "wire_radius": SMALL * stated["wire_radius"],
            "gap_capacitance": SMALL * 1e-12,  # of a picofarad, since the stated value may be zero
        }
        self._linearised_sources = first_order(self._exact_sources, inputs, steps)

    def sources(self, values: Values) -> Sources:
        """`loop_sources`, to first order in the departures from the stated dimensions."""
        return Sources(*self._linearised_sources(values))

    def measured_h_factor(self, values: Values) -> Any:
        """The antenna factor in dB(S/m): H over the sum output's voltage."""
        return 20 * np.log10(self._wave_admittance / self._measured_h_response(values))

    def nominal_h_factor(self, values: Values) -> Any:
        """The same by Kanda's eq. 44."""
        response = self._nominal_h_response(values, self.sources(values))
        return 20 * np.log10(self._wave_admittance / response)

    def measured_e_factor(self, values: Values) -> Any:
        """The antenna factor in dB(1/m): E over the difference output's voltage."""
        return 20 * np.log10(1 / self._measured_e_response(values))

    def nominal_e_factor(self, values: Values) -> Any:
        """The same by Kanda's eq. 45."""
        return 20 * np.log10(1 / self._nominal_e_response(values, self.sources(values)))

    def e_in_h(self, values: Values) -> Any:
        """The sum output's cross-response to E, in percent."""
        excess = _h_field_db(values) - _e_field_db(values)
        return self._cross_response(values, SUM, H_POSITION, E_POSITION, excess)

    def h_in_e(self, values: Values) -> Any:
        """The difference output's cross-response to H, in percent."""
        excess = _e_field_db(values) - _h_field_db(values)
        return self._cross_response(values, DIFFERENCE, E_POSITION, H_POSITION, excess)

    def gains(self, values: Values, sources: Sources) -> Gains:
        """`sources` are those of the same `values`."""
        return Gains(
            h=self._measured_h_response(values) / self._nominal_h_response(values, sources),
            e=self._measured_e_response(values) / self._nominal_e_response(values, sources),
        )

    def measured_critical_load(self, values: Values) -> Any:
        """The measured ratio of the responses, carried to other loads by the loop's admittances."""
        sources = self.sources(values)
        return critical_load(sources, self.gains(values, sources).imbalance)

    def nominal_critical_load(self, values: Values) -> Any:
        """That of a loop and a chain that follow the theory."""
        return critical_load(self.sources(values), imbalance=1.0)

    def _cross_response(
        self, values: Values, output: int, own: int, other: int, wanted_field_excess: Any
    ) -> Any:
        """In percent, from an output's voltages in the `other` field's position and in its `own`.

        The cell's wanted field may exceed the other by `wanted_field_excess` dB, against their
        ratio in a plane wave. A misalignment lets in that angle's share of the wanted field, which
        has the wanted reading's phase.
        """
        volts = self._detector.volts(values)
        size = 10 ** (wanted_field_excess / 20) * volts[other, output] / volts[own, output]
        return 100 * np.abs(size * self._cross_phasors[output] + np.radians(values["alignment"]))

    def _measured_h_response(self, values: Values) -> Any:
        volts = self._detector.volts(values)[H_POSITION, SUM]
        return self._per_unit_field(volts, values["sum_output"] - _h_field_db(values), values)

    def _measured_e_response(self, values: Values) -> Any:
        volts = self._detector.volts(values)[E_POSITION, DIFFERENCE]
        return self._per_unit_field(
            volts, values["difference_output"] - _e_field_db(values), values
        )

    def _per_unit_field(self, volts: Any, own_error: Any, values: Values) -> Any:
        """From volts for 1 W to volts for 1 V/m. `own_error` is in dB, for this response alone."""
        common_error, septum_distance = values["level"], values["septum_distance"]
        return volts * (10 ** ((common_error + own_error) / 20) * septum_distance / self._unit_e)

    def _nominal_h_response(self, values: Values, sources: Sources) -> Any:
        return self._through_chain(sources.sum_in_h_position, sources.even_admittance, values)

    def _nominal_e_response(self, values: Values, sources: Sources) -> Any:
        return self._through_chain(sources.difference_in_e_position, sources.odd_admittance, values)

    def _through_chain(self, shorted_current: Any, admittance: Any, values: Values) -> Any:
        """The load current of Kanda's eq. 44 or 45, as volts behind matched baluns and a hybrid."""
        load, chain_loss = values["load"], values["chain_loss"]
        load_current = np.abs(shorted_current / (1 + load * admittance))
        # The power of both loads arrives at one output, in the line's impedance.
        volts_per_ampere = np.sqrt(2 * load * self._line_impedance) * 10 ** (-chain_loss / 20)
        return volts_per_ampere * load_current

    def _exact_sources(self, values: Values) -> NDArray[Any]:
        sources = loop_sources(
            self._frequency,
            values["loop_radius"],
            values["wire_radius"],
            values["gap_capacitance"],
            self._max_mode,
        )
        return np.array(sources)


def _h_field_db(values: Values) -> Any:
    """H at the loop, over that of an ideal and empty cell."""
    return values["h_field"] + H_SHARE_OF_DISTURBANCE * values["walls"]


def _e_field_db(values: Values) -> Any:
    """E at the loop, over that of an ideal and empty cell."""
    return values["e_field"] + values["walls"]
