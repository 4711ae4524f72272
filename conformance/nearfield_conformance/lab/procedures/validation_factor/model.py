"""From an analyser's or a receiver's reading to the validation factor, in dB(ohm).

The factor is the source's open-circuit voltage over the loop's current. It is found in two parts:
the loss, which is that voltage over the probe's voltage, and the probe's sensitivity in V/A.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from nearfield.instruments import Trace

# A matched source's open-circuit voltage is twice what it delivers.
OPEN_CIRCUIT_DB = 20 * np.log10(2)
_VOLT_IN_DBUV = 120.0
_MILLIWATT_IN_DBUV = 10 * np.log10(50 * 1e-3) + _VOLT_IN_DBUV  # V^2 = R P, at 50 ohm
# For each unit of a receiver's reading, what to add to its level to have dBuV. A reading is a
# current if a probe's factor is among the corrections. It then counts as that of a 1 V/A probe.
RECEIVER_OFFSETS_DB = {
    "dBuV": 0.0,
    "dBuA": 0.0,
    "dBm": _MILLIWATT_IN_DBUV,
    "V": _VOLT_IN_DBUV,
    "A": _VOLT_IN_DBUV,
}


def loss_from_analyser(s21: Trace) -> Any:
    """The loss in dB, from the transmission that a matched analyser reads."""
    return OPEN_CIRCUIT_DB - _level_in_db(s21)


def loss_from_receiver(reading: Trace, open_circuit_dbuv: float) -> Any:
    """The loss in dB, from a receiver's reading and the generator's open-circuit level."""
    return open_circuit_dbuv - _level_in_db(reading) - RECEIVER_OFFSETS_DB[reading.unit]


@dataclass(frozen=True)
class Position:
    """One position of the dipole. The methods take the values of the inputs by name.

    Each position has its own loss and its own values from the nominal table. All share the
    inputs `probe`, the sensitivity in V/A, and `nominal`, an error of the table whose value is 0.
    """

    loss_name: str
    table_name: str

    def validation_factor(self, values: Mapping[str, Any]) -> Any:
        """The measured factor in dB(ohm)."""
        loss, probe_sensitivity = values[self.loss_name], values["probe"]
        return loss + 20 * np.log10(probe_sensitivity)

    def nominal_factor(self, values: Mapping[str, Any]) -> Any:
        """The nominal factor in dB(ohm)."""
        tabulated, table_error = values[self.table_name], values["nominal"]
        return tabulated + table_error


def _level_in_db(trace: Trace) -> Any:
    if trace.unit.startswith("dB"):
        return trace.values
    return 20 * np.log10(np.abs(trace.values))
