"""A simulated large loop, with its dipole in two positions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import simulation
from ..declaration import Example

_MID_BAND_FACTOR = 70  # dB(ohm)
_LOWER_CORNER = 12e3  # Hz
_NOMINAL_UPPER_CORNER = 5e6  # Hz
# What each position of the dipole adds to the factor, by the position's number.
_POSITION_OFFSETS_DB = {1: 0.2, 2: -0.3}


def example(faulty: bool) -> Example:
    """A made-up loop and table, not the standard's. The faulty loop rolls off too early."""
    table_frequency = np.geomspace(9e3, 30e6, 41)
    nominal_factor = _factor(table_frequency, _NOMINAL_UPPER_CORNER)
    cable_loss = 0.05 + 0.6 * np.sqrt(table_frequency / 30e6)  # dB, with the skin effect
    files = {
        "nominal.csv": simulation.csv(
            "A made-up nominal table, not that of any standard",
            {"frequency [Hz]": table_frequency, "factor [dBohm]": nominal_factor},
        ),
        "cable.csv": simulation.csv(
            "A cable", {"frequency [Hz]": table_frequency, "loss [dB]": cable_loss}
        ),
    }

    frequency = np.geomspace(9e3, 30e6, 161)
    true_factor = _factor(frequency, upper_corner=3.2e6 if faulty else 5.1e6)
    loss = true_factor + np.interp(frequency, table_frequency, cable_loss)
    for position, offset in _POSITION_OFFSETS_DB.items():
        noise = simulation.noise(seed=position, standard=5e-7, shape=frequency.size)
        # The loss counts from the open-circuit voltage, which is twice the incident one.
        s21 = 2 * 10 ** (-(loss + offset) / 20) + noise
        columns = {"frequency [Hz]": frequency, "S21 [dB]": 20 * np.log10(np.abs(s21))}
        files[f"position-{position}.csv"] = simulation.csv("Dipole to probe", columns)
    return Example(
        item="Large loop antenna, 2 m, loop X",
        files=files,
        corrections=[
            {
                "kind": "cable",
                "file": "cable.csv",
                "uncertainty": [{"source": "cable's loss", "expanded": "0.05 dB", "k": 2}],
            }
        ],
        uncertainty=[
            {
                "source": "network analyser",
                "analyser": {"transmission_tracking": "0.1 dB", "noise_floor": "-123 dB"},
            },
            {"source": "analyser's linearity", "expanded": "0.25 dB", "k": 2},
            {"source": "mismatch", "vswr": [1.5, 1.2]},
            {"source": "dipole position", "distribution": "rectangular", "half_width": "0.2 dB"},
            {"source": "current probe", "standard": "1 %", "applies_to": "probe"},
        ],
        fault="slit resistor" if faulty else "",
    )


def _factor(frequency: NDArray[Any], upper_corner: float) -> Any:
    """A factor in dB(ohm) that is flat between two corner frequencies, and rises beyond each."""
    shape = (1 + _LOWER_CORNER / (1j * frequency)) * (1 + 1j * frequency / upper_corner)
    return _MID_BAND_FACTOR + 20 * np.log10(np.abs(shape))
