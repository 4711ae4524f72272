"""The Poynting vector from a scan of the magnetic field (Hirayama and others)."""

from .budget import error_budget
from .cell import cell_field, poynting
from .grids import grid_field, grid_poynting, yee_field, yee_poynting
from .line import line_field, line_impedance, riser_line_field
from .probes import probe_calibration, probe_correction, probe_readings
from .spectrum import propagate
from .waves import dipole_field, plane_wave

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
