"""A simulated 0/180 degree hybrid, swept from its difference port."""

import numpy as np
from nearfield import loop

from .. import simulation
from ..declaration import Example
from .diagnosis import PTFE_VELOCITY


def example(faulty: bool) -> Example:
    """A hybrid's difference port. The faulty one has 50 mm more cable in its second arm."""
    frequency = np.linspace(1e6, 101e6, 201)
    share = frequency / 100e6
    paths = loop.hybrid_matrix(0.12 + 0.1 * share**2, np.radians(0.3 - 0.9 * share))[:, 3, :2]
    paths = paths * (0.96 * np.exp(-2j * np.pi * frequency * 1.5e-9))[:, None]
    paths[:, 1] *= np.exp(-2j * np.pi * frequency * 0.05 * faulty / PTFE_VELOCITY)
    s = 0.02 + simulation.noise(3, 2e-4, (frequency.size, 3, 3))
    s[:, 1:, 0] += paths - 0.02
    s[:, 0, 1:] += paths - 0.02
    return Example(
        item="0/180 degree hybrid, difference port",
        files={"hybrid.s3p": simulation.touchstone("A hybrid's difference port", frequency, s)},
        settings={"loop_radius": "160 mm", "wire_radius": "20 mm", "load": "200 ohm"},
        uncertainty=[
            {"source": "analyser, magnitude", "expanded": "0.06 dB", "k": 2},
            {"source": "analyser, phase", "expanded": "0.4 deg", "k": 2},
            {"source": "mismatch", "vswr": [1.1, 1.06]},
            {"source": "cable flexing", "distribution": "rectangular", "half_width": "0.2 deg"},
        ],
        fault="unequal cables" if faulty else "",
    )
