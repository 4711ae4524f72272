"""From the transmissions to the two arms, to their imbalance and the leakage that it causes.

The models take the values of these inputs by name:

- `first_arm`, `second_arm`: the complex transmission from the common port to each arm.
- `amplitude_imbalance`, `phase_difference`: errors in dB and degrees, whose value is zero. A
  budget's lines act on them, and so reach the leakage and the field error too.
- `insertion_loss`: the same for the loss, in dB.
- `angle`: the phase error as recorded, in degrees.
- `response_ratio`: the loop's response to the unwanted field, over that to the wanted one.

Each model reads only the inputs that it rests on, since that decides which lines its budget has.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from nearfield import loop
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED

COAX_VELOCITY = 0.7 * LIGHT_SPEED  # m/s, in the cables to the arms, with a dielectric of PTFE


def amplitude_imbalance(values: Mapping[str, Any]) -> Any:
    """The first arm's level over the second's, in dB."""
    ratio = values["first_arm"] / values["second_arm"]
    return 20 * np.log10(np.abs(ratio)) + values["amplitude_imbalance"]


def insertion_loss(values: Mapping[str, Any]) -> Any:
    """The power put in over that out of both arms, in dB. It is 0 for a lossless split."""
    power = np.abs(values["first_arm"]) ** 2 + np.abs(values["second_arm"]) ** 2
    return values["insertion_loss"] - 10 * np.log10(power)


@dataclass(frozen=True)
class Port:
    """The sum or the difference port, and the field that it reads behind a doubly loaded loop."""

    ideal_ratio: int  # of the first arm to the second
    ideal_phase: float  # of that ratio, in degrees
    wanted_field: str
    unwanted_field: str

    def recorded_phase_error(self, first_arm: NDArray[Any], second_arm: NDArray[Any]) -> Any:
        """The phase of the arms' ratio less the ideal one, from -180 to 180 degrees."""
        return np.angle(self._over_ideal_ratio(first_arm, second_arm), deg=True)

    def phase_error(self, values: Mapping[str, Any]) -> Any:
        """The same, as a model that stays smooth where the error is near 180 degrees.

        Only the change from the recorded error goes through `np.angle`, so it cannot wrap.
        """
        first_arm, second_arm = values["first_arm"], values["second_arm"]
        recorded = values["angle"]
        change = self._over_ideal_ratio(first_arm, second_arm) * np.exp(-1j * np.radians(recorded))
        return recorded + np.angle(change, deg=True) + values["phase_difference"]

    def phase_difference(self, values: Mapping[str, Any]) -> Any:
        """The first arm's phase less the second's, in degrees."""
        return self.ideal_phase + self.phase_error(values)

    def leakage(self, values: Mapping[str, Any]) -> Any:
        """The unwanted mode over the wanted one, |1 - r|/|1 + r|, in percent.

        r is the ratio of the arms with the ideal phase taken out, so it is 1 in perfect balance.
        """
        magnitude = 10 ** (amplitude_imbalance(values) / 20)
        r = magnitude * np.exp(1j * np.radians(self.phase_error(values)))
        # The library takes a whole hybrid, [output][input]. In [[1, r], [1, -r]] both outputs
        # have this port's imbalance, so either one gives its leakage.
        hybrid = np.ones((*np.shape(r), 2, 2), dtype=complex)
        hybrid[..., 0, 1] = r
        hybrid[..., 1, 1] = -r
        at_first_output = loop.hybrid_leakage(hybrid)[..., 0]
        return 100 * np.abs(at_first_output)

    def field_error(self, values: Mapping[str, Any]) -> Any:
        """The largest error of the wanted field in a plane wave, in percent."""
        return self.leakage(values) * values["response_ratio"]

    def response_ratio(
        self, frequency: NDArray[Any], loop_radius: float, wire_radius: float, load: float
    ) -> Any:
        """The loop's response to the unwanted field over that to the wanted one, in a plane wave.

        The sum of the load currents follows H, and their difference E (Kanda, eqs. 42 to 45).
        """
        # The wave travels in the loop's plane along the line of the loads, with E in that plane.
        currents = loop.load_currents(
            frequency, loop_radius, wire_radius, load, theta=np.pi / 2, phi=0.0, psi=0.0, max_mode=1
        )
        first_load, second_load = currents.T
        magnetic_response = first_load + second_load
        electric_response = first_load - second_load
        if self.wanted_field == "E":
            return np.abs(magnetic_response / electric_response)
        return np.abs(electric_response / magnetic_response)

    def _over_ideal_ratio(self, first_arm: Any, second_arm: Any) -> Any:
        # The ideal ratio is 1 or -1, so multiplying by it is dividing by it.
        return self.ideal_ratio * first_arm / second_arm


DIFFERENCE_PORT = Port(ideal_ratio=-1, ideal_phase=180.0, wanted_field="E", unwanted_field="H")
SUM_PORT = Port(ideal_ratio=1, ideal_phase=0.0, wanted_field="H", unwanted_field="E")
