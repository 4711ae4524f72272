"""Which fault of the loop or the bench explains a wrong validation factor."""

from typing import Any

import numpy as np
from nearfield_reports.certificate.numbers import prefixed
from numpy.typing import NDArray

from .model import OPEN_CIRCUIT_DB

# A steady offset within this many dB of 6.02 points to a confusion of the source's two voltages.
_CONFUSION_WITHIN_DB = 1
# A fault of the slit resistors is sought above this frequency, and a resistive joint below it.
_MID_BAND = 1e6  # Hz


def likely_fault(frequency: NDArray[Any], deviation_db: NDArray[Any], tolerance_db: float) -> str:
    """The cause to name if the factor is beyond its tolerance. Arrays are [frequency]."""
    typical = float(np.median(deviation_db))
    is_steady = np.ptp(deviation_db) < abs(typical) / 2
    if is_steady:
        return _steady_offset_fault(typical)

    failing = frequency[np.abs(deviation_db) > tolerance_db]
    if failing.size > 0:
        lowest_failing, highest_failing = failing[0], failing[-1]
        if lowest_failing > _MID_BAND and highest_failing == frequency[-1]:
            return (
                f"The response is wrong from {prefixed(lowest_failing, 'Hz', 2)} upwards: look for "
                "an open or wrong slit resistor."
            )
        if highest_failing < _MID_BAND and lowest_failing == frequency[0]:
            return (
                f"The response is wrong below {prefixed(highest_failing, 'Hz', 2)}: look for a "
                "resistive joint in the inner conductor, a probe that is not closed, or the noise "
                "floor."
            )
    return (
        "The response is wrong in part of the band: look for a cable resonance, missing ferrites, "
        "metal near the loop, or a dipole off its centre."
    )


def _steady_offset_fault(offset_db: float) -> str:
    if abs(abs(offset_db) - OPEN_CIRCUIT_DB) < _CONFUSION_WITHIN_DB:
        return (
            "The factor is 6 dB off throughout: the source's open-circuit voltage may have "
            "been confused with its voltage into 50 ohm."
        )
    return (
        f"The factor is {offset_db:+.1f} dB off throughout: look for an attenuator or a cable "
        "without a correction, or a probe whose sensitivity is not as stated."
    )
