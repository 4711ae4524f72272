"""The Poynting vector from a scan of the magnetic field (Hirayama and others).

Vectors keep their x, y and z components on the last axis, and grids are indexed [x][y][z].
Axes in front of an argument's stated shape broadcast, so `frequency[F]` with `points[N][3]`
gives [F][N][3], and one frequency with `points[X][Y][Z][3]` gives a whole grid.
"""

from ._budget import error_budget
from ._cell import cell_field, poynting
from ._grids import grid_field, grid_poynting, yee_field, yee_poynting
from ._line import line_field, line_impedance, riser_line_field
from ._probes import probe_calibration, probe_correction, probe_readings
from ._spectrum import propagate
from ._waves import dipole_field, plane_wave

__all__ = [
    "cell_field",
    "dipole_field",
    "error_budget",
    "grid_field",
    "grid_poynting",
    "line_field",
    "line_impedance",
    "plane_wave",
    "poynting",
    "probe_calibration",
    "probe_correction",
    "probe_readings",
    "propagate",
    "riser_line_field",
    "yee_field",
    "yee_poynting",
]
