"""The doubly loaded loop (Kanda): radius b, wire radius a, in z = 0, with gaps at phi = 0 and pi.

The domain is b from 0.1 mm to 10 m, a/b from 1e-4 to 0.2 and kb from 1e-6 to 10. Angles are in
radians.
"""

from . import sensor
from .exact import exact_kernel
from .gap import driven_current, gap_admittance, resonance
from .lumped import (
    approximate_capacitance,
    approximate_inductance,
    capacitance,
    inductance,
    lc_resonance,
)
from .modes import admittance, kernel, mode_admittance
from .reception import (
    approximate_currents,
    critical_load,
    current,
    load_currents,
    wave_coefficient,
)
from .sensor import *  # noqa: F403

__all__ = [
    "admittance",
    "approximate_capacitance",
    "approximate_currents",
    "approximate_inductance",
    "capacitance",
    "critical_load",
    "current",
    "driven_current",
    "exact_kernel",
    "gap_admittance",
    "inductance",
    "kernel",
    "lc_resonance",
    "load_currents",
    "mode_admittance",
    "resonance",
    "wave_coefficient",
]
__all__ += sensor.__all__
