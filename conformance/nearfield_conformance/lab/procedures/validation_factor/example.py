"""A simulated large loop, with its dipole in two positions."""

from typing import Any

import numpy as np

from .. import simulation
from ..declaration import Example


def example(faulty: bool) -> Example:
    """A made-up loop and table, not the standard's. The faulty loop rolls off too early."""

    def factor(frequency: Any, corner: float) -> Any:
        shape = (1 + 12e3 / (1j * frequency)) * (1 + 1j * frequency / corner)
        return 70 + 20 * np.log10(np.abs(shape))

    frequency, coarse = np.geomspace(9e3, 30e6, 161), np.geomspace(9e3, 30e6, 41)
    cable = 0.05 + 0.6 * np.sqrt(coarse / 30e6)
    files = {
        "nominal.csv": simulation.csv(
            "A made-up nominal table, not that of any standard",
            {"frequency [Hz]": coarse, "factor [dBohm]": factor(coarse, 5e6)},
        ),
        "cable.csv": simulation.csv("A cable", {"frequency [Hz]": coarse, "loss [dB]": cable}),
    }
    for position, offset in ((1, 0.2), (2, -0.3)):
        loss = factor(frequency, 3.2e6 if faulty else 5.1e6) + np.interp(frequency, coarse, cable)
        s21 = 2 * 10 ** (-(loss + offset) / 20) + simulation.noise(position, 5e-7, frequency.size)
        columns = {"frequency [Hz]": frequency, "S21 [dB]": 20 * np.log10(np.abs(s21))}
        files[f"position-{position}.csv"] = simulation.csv("Dipole to probe", columns)
    return Example(
        item="Large loop antenna, 2 m, loop X",
        files=files,
        corrections=[{"kind": "cable", "file": "cable.csv"}],
        uncertainty=[
            {"source": "network analyser", "expanded": "0.3 dB", "k": 2},
            {"source": "mismatch", "vswr": [1.5, 1.2]},
            {"source": "dipole position", "distribution": "rectangular", "half_width": "0.2 dB"},
            {"source": "current probe", "standard": "1 %", "applies_to": "probe"},
        ],
        fault="slit resistor" if faulty else "",
    )
