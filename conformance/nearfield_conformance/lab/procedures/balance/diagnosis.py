"""Which fault of the device or its cables explains an imbalance. Arrays are [frequency]."""

from typing import Any

import numpy as np
from nearfield_reports.certificate.numbers import prefixed
from numpy.typing import NDArray

from .model import COAX_VELOCITY, SUM_PORT, Port

# A working splitter passes -3 dB to each arm. Far below that, the balance is that of crosstalk.
_DEAD_ARM_DB = -40
# Unequal cables are named if a delay leaves at most this share of the phase error's variation.
_LEFT_BY_DELAY = 0.2
# A phase error within this many degrees of 180 or of 90 points to another kind of device.
_OTHER_DEVICE_WITHIN = 30


def dead_arm_fault(first_arm: NDArray[Any], second_arm: NDArray[Any]) -> str:
    """Which arm carries no signal, or "" if both carry one."""
    first_is_dead, second_is_dead = _is_dead(first_arm), _is_dead(second_arm)
    advice = "look for an open cable, or check `traces`"
    if first_is_dead and second_is_dead:
        return f"Neither arm carries a signal: {advice}."
    if first_is_dead:
        return f"The first arm carries no signal: {advice}."
    if second_is_dead:
        return f"The second arm carries no signal: {advice}."
    return ""


def phase_fault(port: Port, frequency: NDArray[Any], error_degrees: NDArray[Any]) -> str:
    """The cause to name if the phase difference is beyond its tolerance."""
    cable_fault = _unequal_cables(frequency, error_degrees)
    if cable_fault:
        return cable_fault

    typical_error = float(np.median(np.abs(error_degrees)))
    if typical_error > 180 - _OTHER_DEVICE_WITHIN:
        if port == SUM_PORT:
            found = "in antiphase: this is a balun or a difference port"
        else:
            found = "in phase: this is a 0 degree splitter or a sum port"
        return f"The arms are {found}, which cannot serve here."
    if abs(typical_error - 90) < _OTHER_DEVICE_WITHIN:
        return "The arms are in quadrature: this is a 90 degree hybrid, not a 0/180 degree one."

    worst_in_lowest_quarter = np.argmax(np.abs(error_degrees)) < error_degrees.size / 4
    if worst_in_lowest_quarter:
        return "The phase is worst at the low end: look for too little choking inductance."
    return "The arms differ in phase: look for unequal stray capacitance, or a poor termination."


def amplitude_fault(imbalance_db: NDArray[Any]) -> str:
    """The cause to name if the amplitude imbalance is beyond its tolerance."""
    typical = float(np.median(imbalance_db))
    is_steady = np.ptp(imbalance_db) < abs(typical)
    if is_steady:
        weaker_arm = "second" if typical > 0 else "first"
        return (
            f"The {weaker_arm} arm is {abs(typical):.2g} dB weaker "
            "throughout: look for a pad, a poor connector or a damaged winding in it."
        )
    return "The arms' levels part with frequency: the band may be wider than the device's own."


def _is_dead(arm: NDArray[Any]) -> bool:
    return bool(np.median(np.abs(arm)) < 10 ** (_DEAD_ARM_DB / 20))


def _unequal_cables(frequency: NDArray[Any], error_degrees: NDArray[Any]) -> str:
    """Fit a delay, which is a straight line through zero at 0 Hz. Gives "" if it fits badly."""
    if frequency.size <= 2 or np.ptp(frequency) == 0:
        return ""
    unwrapped = np.unwrap(error_degrees, period=360)
    degrees_per_hertz = float(frequency @ unwrapped / (frequency @ frequency))  # least squares
    residual = unwrapped - degrees_per_hertz * frequency
    if np.std(residual) < _LEFT_BY_DELAY * np.std(unwrapped):
        delay = abs(degrees_per_hertz) / 360
        length = prefixed(delay * COAX_VELOCITY, "m", 2)
        longer_arm = "second" if degrees_per_hertz > 0 else "first"
        return (
            "The phase error grows in step with frequency, as from unequal cables: the "
            f"{longer_arm} arm is longer by about {length} of coax."
        )
    return ""
