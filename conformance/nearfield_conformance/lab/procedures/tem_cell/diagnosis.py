"""Which fault of the loop, its chain or its mounting explains the readings in a TEM cell.

Only sizes are used, so diodes serve as well as an analyser. Sizes cannot tell which of the two
gaps or arms is at fault, so every fault is tried in the second.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from nearfield import loop
from nearfield_reports.certificate.numbers import prefixed
from numpy.typing import NDArray

from ...plans.measurement import Measurement
from ..suspects import Suspect, fitted, likely_cause, scanned, size
from .model import DIFFERENCE, E_POSITION, H_POSITION, PHI, SUM, THETA

# Each fault is tried in this many sizes, at no more than this many frequencies.
_TRIAL_SIZES = 400
_MOST_FREQUENCIES = 40
# Outputs that both respond this many times more to the other field than to their own are exchanged.
_EXCHANGED = 3

# The rows of a signature: the two cross-responses, and the logarithm of the E gain over the H gain.
# The level of the cell's field is in none of them.
_E_IN_H, _H_IN_E = 0, 1


class Responses(NamedTuple):
    """Ratios at each frequency: each output's response over the nominal, and its cross-response."""

    h_gain: NDArray[Any]
    e_gain: NDArray[Any]
    e_in_h: NDArray[Any]
    h_in_e: NDArray[Any]


def diagnose(measurement: Measurement, frequency: NDArray[Any], responses: Responses) -> str:
    """The likely cause of a result beyond its limits."""
    cross_responses = np.array([responses.e_in_h, responses.h_in_e])
    if np.median(cross_responses, axis=1).min() > _EXCHANGED:
        return (
            "The sum and difference outputs are exchanged, as are E and H when one "
            "balun is reversed or the two recordings change places."
        )
    if cross_responses.max() <= 10 ** (-measurement["min_rejection"] / 20):
        return _level_fault(responses)

    thinned = slice(None, None, 1 + frequency.size // _MOST_FREQUENCIES)
    log_gain_ratio = np.log(responses.e_gain / responses.h_gain)
    signature = np.array([responses.e_in_h, responses.h_in_e, log_gain_ratio])[:, thinned]
    sensor = _Sensor(
        frequency=frequency[thinned],
        loop_radius=measurement["loop_radius"],
        wire_radius=measurement["wire_radius"],
        load=measurement["load"],
        gap_capacitance=measurement["gap_capacitance"],
        max_mode=measurement["max_mode"],
    )
    suspects = [
        *_gap_faults(sensor, signature),
        *_arm_faults(sensor, signature),
        _turned_loop(signature, _E_IN_H, "e_recording"),
        _turned_loop(signature, _H_IN_E, "h_recording"),
    ]
    advice = "look for current on the feed cables, and check the hybrid alone with `balance`"
    return likely_cause(size(signature), suspects, advice)


def _level_fault(responses: Responses) -> str:
    """For a loop that keeps the two fields apart, but responds too strongly or too weakly."""
    error = 20 * np.log10([responses.h_gain, responses.e_gain])
    sum_only, difference_only = np.zeros_like(error), np.zeros_like(error)
    sum_only[SUM] = 1
    difference_only[DIFFERENCE] = 1
    suspects = [
        fitted(
            error,
            [sum_only + difference_only],
            lambda level: (
                f"a level error of {level:+.1f} dB in both outputs: check the cell's power, "
                "septum_distance and chain_loss"
            ),
        ),
        fitted(error, [sum_only], lambda level: f"{level:+.1f} dB in the sum output's cable"),
        fitted(
            error,
            [difference_only],
            lambda level: f"{level:+.1f} dB in the difference output's cable",
        ),
    ]
    advice = "check the loop's size, the baluns' band, and the cell for a standing wave"
    return likely_cause(size(error), suspects, advice)


@dataclass(frozen=True)
class _Sensor:
    """The plan's loop, baluns and hybrid, on which faults are tried.

    A fault is `series` ohms in line with the second balun, `shunt` siemens across the second gap,
    or a factor `arm` in the hybrid's second arm. Its trial sizes are [trial][1][1 or frequency].
    """

    frequency: NDArray[Any]
    loop_radius: float
    wire_radius: float
    load: float
    gap_capacitance: float
    max_mode: int

    def signatures(self, series: Any = 0.0, shunt: Any = 0.0, arm: Any = 1.0) -> NDArray[Any]:
        """What the fault would show, as [trial][row of the signature][frequency]."""
        sound_sum, sound_difference = self._outputs(series=0.0, shunt=0.0, arm=1.0)
        faulty_sum, faulty_difference = self._outputs(series, shunt, arm)
        h_response = faulty_sum[:, H_POSITION]
        e_response = faulty_difference[:, E_POSITION]
        e_in_h = faulty_sum[:, E_POSITION] / h_response
        h_in_e = faulty_difference[:, H_POSITION] / e_response
        gain_ratio = e_response / h_response * sound_sum[H_POSITION] / sound_difference[E_POSITION]
        return np.stack([e_in_h, h_in_e, np.log(gain_ratio)], axis=1)

    def _outputs(self, series: Any, shunt: Any, arm: Any) -> tuple[NDArray[Any], NDArray[Any]]:
        """The size of the sum and of the difference current, each [...][position][frequency]."""
        stray = 2j * np.pi * self.frequency * self.gap_capacitance
        balun_impedances = _both_gaps(self.load, self.load + series)
        gap_impedances = 1 / (1 / balun_impedances + _both_gaps(stray, stray + shunt))
        gap_currents = loop.unequal_load_currents(
            self.frequency,
            self.loop_radius,
            self.wire_radius,
            gap_impedances,
            theta=np.array(THETA)[:, None],
            phi=np.array(PHI)[:, None],
            psi=0,
            max_mode=self.max_mode,
        )
        # Only part of each gap's current enters its balun. The rest flows across the gap.
        first, second = np.moveaxis(gap_currents * gap_impedances / balun_impedances, -1, 0)
        return np.abs(first + arm * second), np.abs(first - arm * second)


def _both_gaps(first: Any, second: Any) -> NDArray[np.complex128]:
    """The two gaps' values along a new last axis."""
    return np.stack(np.broadcast_arrays(first, second), axis=-1).astype(complex)


def _gap_faults(sensor: _Sensor, signature: NDArray[Any]) -> list[Suspect]:
    """A resistance in series with one load, or a conductance or a capacitance across it."""
    frequency, load = sensor.frequency, sensor.load
    # The fault's impedance in series, or its admittance in shunt, as a multiple of the load's.
    multiples = np.geomspace(1e-2, 1e3, _TRIAL_SIZES)
    trials = multiples[:, None, None]
    # This capacitance has the load's impedance at the highest frequency.
    capacitance = 1 / (2 * np.pi * frequency[-1] * load)
    return [
        scanned(
            multiples * load,
            sensor.signatures(series=trials * load) - signature,
            lambda ohms: (
                f"a bad joint at one gap, with about {prefixed(ohms, 'ohm', 2)} in series with "
                "its load"
            ),
        ),
        scanned(
            load / multiples,
            sensor.signatures(shunt=trials / load) - signature,
            lambda ohms: f"a leak of about {prefixed(ohms, 'ohm', 2)} across one gap",
        ),
        scanned(
            multiples * capacitance,
            sensor.signatures(shunt=2j * np.pi * frequency * trials * capacitance) - signature,
            lambda farads: f"stray capacitance of about {prefixed(farads, 'F', 2)} across one gap",
        ),
    ]


def _arm_faults(sensor: _Sensor, signature: NDArray[Any]) -> list[Suspect]:
    """A loss or a delay in one arm of the hybrid."""
    frequency = sensor.frequency
    losses = np.geomspace(0.1, 60, _TRIAL_SIZES)  # in dB
    delays = np.geomspace(1e-3, 0.25, _TRIAL_SIZES) / frequency[-1]  # up to a quarter of a period
    lossy_arm = 10 ** (-losses[:, None, None] / 20)
    delayed_arm = np.exp(-2j * np.pi * frequency * delays[:, None, None])
    return [
        scanned(
            losses,
            sensor.signatures(arm=lossy_arm) - signature,
            lambda loss: f"one arm of the hybrid, or its cable, weaker by about {loss:.2g} dB",
        ),
        scanned(
            delays,
            sensor.signatures(arm=delayed_arm) - signature,
            lambda delay: f"unequal cables to the hybrid, by about {prefixed(delay, 's', 2)}",
        ),
    ]


def _turned_loop(signature: NDArray[Any], row: int, recording: str) -> Suspect:
    """Turning the loop in one recording adds the angle's tangent to one cross-response."""
    constant = np.zeros_like(signature)
    constant[row] = 1
    return fitted(
        signature,
        [constant],
        lambda tangent: (
            f"the loop turned by about {np.degrees(np.arctan(tangent)):.0f} degrees from "
            f"its position in {recording}"
        ),
    )
