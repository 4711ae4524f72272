"""Which fault of the device or its cables explains an imbalance."""

from typing import Any

import numpy as np
from nearfield_reports.certificate.numbers import prefixed

from nearfield_conformance.families.free_space import LIGHT_SPEED

PTFE_VELOCITY = 0.7 * LIGHT_SPEED


def phase_fault(frequency: Any, error: Any, ideal: float) -> str:
    typical = float(np.median(np.abs(error)))
    if frequency.size > 2 and np.ptp(frequency) > 0:
        unwrapped = np.unwrap(error, period=360)
        slope = float(frequency @ unwrapped / (frequency @ frequency))
        if np.std(unwrapped - slope * frequency) < 0.2 * np.std(unwrapped):
            length = prefixed(abs(slope) / 360 * PTFE_VELOCITY, "m", 2)
            return (
                f"The phase error grows in step with frequency, as from unequal cables: the "
                f"{'second' if slope > 0 else 'first'} arm is longer by about {length} of coax."
            )
    if typical > 150:
        found = "in phase: this is a 0 degree splitter or a sum port"
        if not ideal:
            found = "in antiphase: this is a balun or a difference port"
        return f"The arms are {found}, which cannot serve here."
    if abs(typical - 90) < 30:
        return "The arms are in quadrature: this is a 90 degree hybrid, not a 0/180 degree one."
    if np.argmax(np.abs(error)) < error.size / 4:
        return "The phase is worst at the low end: look for too little choking inductance."
    return "The arms differ in phase: look for unequal stray capacitance, or a poor termination."


def amplitude_fault(decibels: Any) -> str:
    typical = float(np.median(decibels))
    if np.ptp(decibels) < abs(typical):
        return (
            f"The {'second' if typical > 0 else 'first'} arm is {abs(typical):.2g} dB weaker "
            "throughout: look for a pad, a poor connector or a damaged winding in it."
        )
    return "The arms' levels part with frequency: the band may be wider than the device's own."
