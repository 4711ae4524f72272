"""A simulated copper loop on one port of a network analyser."""

import numpy as np

from .. import budget_lines, simulation
from ..declaration import Example
from ..small_loop import copper_loop


def example(faulty: bool) -> Example:
    """A copper loop. The faulty one hangs on 60 nH of leads."""
    frequency = np.linspace(0.5e6, 12e6, 231)
    impedance = copper_loop(frequency, 0.16, 0.002) + 2j * np.pi * frequency * 60e-9 * faulty
    s11 = (impedance - 50) / (impedance + 50) + simulation.noise(1, 1e-4, frequency.size)
    return Example(
        item="Single-turn copper loop, radius 160 mm",
        files={"loop.s1p": simulation.touchstone("A single-turn loop", frequency, s11)},
        uncertainty=[
            {"source": "network analyser", "distribution": "normal", "standard": "0.5 %"},
            budget_lines.scatter("trace noise", 1e-4, "s11"),
            {
                "source": "loop radius",
                "readings": ["159.6 mm", "160.5 mm", "160.2 mm", "159.4 mm", "160.3 mm"],
                "applies_to": "loop_radius",
            },
            budget_lines.bounded("wire radius", "0.02 mm", "wire_radius"),
        ],
        fault="extra series inductance" if faulty else "",
    )
