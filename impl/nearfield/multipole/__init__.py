"""Short-circuited loops that identify a source's dipole and quadrupole (Sartori and others).

The model is quasi-static, with filament currents. A source's magnetic potential is
sum A_n0 P_n(cos theta) / (4 pi r^(n+1)), so A_10 is its moment in A m^2. Unless stated, a loop is
coaxial with z and its current counts along +phi. Shapes in brackets are an array's last axes;
the axes before them broadcast.
"""

from ._circuit import currents, inductance_matrix, set_calibration, wire_impedance
from ._expansion import loop_moment, multipole_field, multipole_flux, set_projection
from ._filaments import loop_field, mutual_inductance
from ._limits import QuasiStaticWarning
from ._measured import identify, measured_calibration, symmetric_calibration
from ._offset import offset_mutual_inductance
from ._sensor import computed_calibration, loop_positions, position_sensitivity, projection
from ._three_axes import three_axis_calibration, three_axis_currents

__all__ = [
    "QuasiStaticWarning",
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
