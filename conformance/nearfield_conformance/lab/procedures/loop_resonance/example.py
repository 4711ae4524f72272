"""A simulated tuned loop, fed through a small coupling loop."""

import numpy as np

from .. import simulation
from ..budget_lines import bounded
from ..declaration import Example
from ..small_loop import copper_loop


def example(faulty: bool) -> Example:
    """A tuned loop, fed through a small coupling loop. The faulty one has 165 pF for 150."""
    frequency = np.linspace(12.5e6, 14.5e6, 1001)
    omega = 2 * np.pi * frequency
    mesh = (
        copper_loop(frequency, 0.16, 0.002) + 0.1 + 1 / (1j * omega * (150e-12 + faulty * 15e-12))
    )
    impedance = 1j * omega * 100e-9 + (omega * 33e-9) ** 2 / mesh
    impedance += 0.5  # the coupling loop's own loss
    s11 = (impedance - 50) / (impedance + 50) + simulation.noise(2, 3e-4, frequency.size)
    return Example(
        item="Tuned copper loop, radius 160 mm",
        files={"tuned-loop.s1p": simulation.touchstone("A tuned loop", frequency, s11)},
        settings={"tuning_capacitance": "150 pF", "loop_radius": "160 mm", "wire_radius": "2 mm"},
        uncertainty=[
            {
                "source": "analyser's time base",
                "distribution": "rectangular",
                "half_width": "10 ppm",
            },
            {"source": "capacitor", "standard": "0.5 pF", "applies_to": "tuning_capacitance"},
            bounded("gap", "1 pF", "self_capacitance"),
            bounded("radius", "0.5 mm", "loop_radius"),
        ],
        fault="extra capacitance" if faulty else "",
    )
