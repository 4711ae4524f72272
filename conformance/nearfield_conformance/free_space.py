"""Constants of free space (CODATA 2022), for the suite's own closed forms and lab models."""

LIGHT_SPEED = 299_792_458.0  # m/s
MU_0 = 1.25663706127e-6  # H/m
ETA = MU_0 * LIGHT_SPEED  # ohm
