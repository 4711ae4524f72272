"""Short-circuited loops that identify a source's dipole and quadrupole (Sartori and others).

A source's magnetic potential is sum A_n0 P_n(cos theta) / (4 pi r^(n+1)), and H is minus its
gradient. Equation numbers are the paper's.
"""

from .circuit import currents, inductance_matrix, set_calibration, wire_impedance
from .expansion import loop_moment, multipole_field, multipole_flux, set_projection
from .filaments import loop_field, mutual_inductance, offset_mutual_inductance
from .measured import identify, measured_calibration, symmetric_calibration
from .sensor import computed_calibration, loop_positions, position_sensitivity, projection
from .three_axes import three_axis_calibration, three_axis_currents

__all__ = [
    "computed_calibration",
    "currents",
    "identify",
    "inductance_matrix",
    "loop_field",
    "loop_moment",
    "loop_positions",
    "measured_calibration",
    "multipole_field",
    "multipole_flux",
    "mutual_inductance",
    "offset_mutual_inductance",
    "position_sensitivity",
    "projection",
    "set_calibration",
    "set_projection",
    "symmetric_calibration",
    "three_axis_calibration",
    "three_axis_currents",
    "wire_impedance",
]
