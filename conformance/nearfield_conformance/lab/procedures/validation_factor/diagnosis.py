"""Which fault of the loop or the bench explains a wrong validation factor."""

from typing import Any

import numpy as np
from nearfield_reports.certificate.numbers import prefixed

from .model import OPEN_CIRCUIT_DB


def likely_fault(frequency: Any, deviation: Any, tolerance: float) -> str:
    typical = float(np.median(deviation))
    if np.ptp(deviation) < abs(typical) / 2:
        if abs(abs(typical) - OPEN_CIRCUIT_DB) < 1:
            return (
                "The factor is 6 dB off throughout: the source's open-circuit voltage may have "
                "been confused with its voltage into 50 ohm."
            )
        return (
            f"The factor is {typical:+.1f} dB off throughout: look for an attenuator or a cable "
            "without a correction, or a probe whose sensitivity is not as stated."
        )
    outside = frequency[np.abs(deviation) > tolerance]
    if outside.size and outside[0] > 1e6 and outside[-1] == frequency[-1]:
        return (
            f"The response is wrong from {prefixed(outside[0], 'Hz', 2)} upwards: look for an "
            "open or wrong slit resistor."
        )
    if outside.size and outside[-1] < 1e6 and outside[0] == frequency[0]:
        return (
            f"The response is wrong below {prefixed(outside[-1], 'Hz', 2)}: look for a resistive "
            "joint in the inner conductor, a probe that is not closed, or the noise floor."
        )
    return (
        "The response is wrong in part of the band: look for a cable resonance, missing ferrites, "
        "metal near the loop, or a dipole off its centre."
    )
