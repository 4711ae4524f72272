"""The loop's response to the field of a TEM cell."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from nearfield import loop
from numpy.typing import NDArray

from ...plans.measurement import Measurement
from ...uncertainty.first_order import SMALL, Calculation, first_order
from ...uncertainty.quantities import Input

# Where the wave comes from, as `loop.load_currents` counts it, in the H and in the E position.
THETA, PHI = (np.pi / 2, 0.0), (np.pi / 2, 0.0)


def loop_ports(
    measurement: Measurement, frequency: NDArray[Any], inputs: Mapping[str, Input]
) -> Calculation:
    """Three rows of [sum, difference][frequency].

    They are the shorted half currents per V/m in each output's own position, the same in Kanda's
    position, where both fields act, and twice the admittance of the even and of the odd modes.
    """
    max_mode = measurement["max_mode"]

    def calculate(x: Mapping[str, Any]) -> NDArray[Any]:
        wire = x["loop_radius"], x["wire_radius"]
        theta, phi = np.array([[*THETA, np.pi / 2], [*PHI, 0.0]])[..., None]
        first, second = loop.load_currents(frequency, *wire, 0, theta, phi, 0, max_mode).T
        half_sum, half_difference = (first + second).T / 2, (first - second).T / 2
        modes = loop.mode_admittance(np.arange(max_mode + 1)[:, None], frequency, *wire)
        stray = 2j * np.pi * frequency * x["gap_capacitance"]
        return np.array(
            [
                [half_sum[0], half_difference[1]],
                [half_sum[2], half_difference[2]],
                [2 * modes[parity::2].sum(axis=0) + stray for parity in (0, 1)],
            ]
        )

    steps = {key: SMALL * measurement[key] for key in ("loop_radius", "wire_radius")}
    return first_order(calculate, inputs, {**steps, "gap_capacitance": SMALL * 1e-12})
