"""Free space, to the nine figures on which all CODATA editions agree."""

import math

SPEED_OF_LIGHT = 299_792_458.0  # m/s
MU_0 = 4e-7 * math.pi  # H/m
FREE_SPACE = MU_0 * SPEED_OF_LIGHT  # ohm
