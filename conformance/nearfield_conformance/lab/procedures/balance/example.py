"""A simulated 0/180 degree hybrid, swept from its difference port."""

from typing import Any

import numpy as np
from nearfield import loop
from numpy.typing import NDArray

from .. import simulation
from ..declaration import Example
from .model import COAX_VELOCITY

# The ports of `loop.hybrid_matrix`.
_FIRST_ARM, _SECOND_ARM, _DIFFERENCE_PORT = 0, 1, 3
_COMMON_TRANSMISSION = 0.96  # of both arms, for the hybrid's loss
_COMMON_DELAY = 1.5e-9  # s
_RESIDUAL = 0.02  # the reflection at each port, and the crosstalk between the arms
_DATA_SHEET = {
    "transmission_tracking": "0.04 dB",
    "source_match": "36 dB",
    "load_match": "40 dB",
    "noise_floor": "-71 dB",
}


def example(faulty: bool) -> Example:
    """A hybrid's difference port. The faulty one has 50 mm more cable in its second arm."""
    frequency = np.linspace(1e6, 101e6, 201)
    first_arm, second_arm = _transmissions(frequency, extra_cable=0.05 if faulty else 0.0)
    # [frequency][row][column]. The paths between port 1 and the arms take the residual's place.
    s = _RESIDUAL + simulation.noise(seed=3, standard=2e-4, shape=(frequency.size, 3, 3))
    s[:, 1, 0] += first_arm - _RESIDUAL  # S21
    s[:, 0, 1] += first_arm - _RESIDUAL  # S12
    s[:, 2, 0] += second_arm - _RESIDUAL  # S31
    s[:, 0, 2] += second_arm - _RESIDUAL  # S13
    return Example(
        item="0/180 degree hybrid, difference port",
        files={"hybrid.s3p": simulation.touchstone("A hybrid's difference port", frequency, s)},
        settings={"loop_radius": "160 mm", "wire_radius": "20 mm", "load": "200 ohm"},
        uncertainty=[
            {"source": "analyser", "analyser": _DATA_SHEET},
            {"source": "connector repeatability", "expanded": "0.04 dB", "k": 2},
            {"source": "cable flexing", "distribution": "rectangular", "half_width": "0.2 deg"},
        ],
        fault="unequal cables" if faulty else "",
    )


def _transmissions(
    frequency: NDArray[Any], extra_cable: float
) -> tuple[NDArray[Any], NDArray[Any]]:
    """From the difference port to each arm, with `extra_cable` metres more in the second."""
    share_of_band = frequency / 100e6
    hybrid = loop.hybrid_matrix(
        amplitude_imbalance=0.12 + 0.1 * share_of_band**2,  # dB
        phase_imbalance=np.radians(0.3 - 0.9 * share_of_band),
    )
    common_path = _COMMON_TRANSMISSION * np.exp(-2j * np.pi * frequency * _COMMON_DELAY)
    extra_path = np.exp(-2j * np.pi * frequency * extra_cable / COAX_VELOCITY)
    first_arm = hybrid[:, _DIFFERENCE_PORT, _FIRST_ARM] * common_path
    second_arm = hybrid[:, _DIFFERENCE_PORT, _SECOND_ARM] * common_path * extra_path
    return first_arm, second_arm
