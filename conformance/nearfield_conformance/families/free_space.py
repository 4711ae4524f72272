"""Free space (CODATA 2022), for the suite's own closed forms and lab models."""

import math

LIGHT_SPEED = 299_792_458.0  # m/s
MU_0 = 1.25663706127e-6  # H/m
ETA = MU_0 * LIGHT_SPEED  # ohm


def wavenumber(frequency: float) -> float:
    """k in rad/m."""
    return 2 * math.pi * frequency / LIGHT_SPEED
