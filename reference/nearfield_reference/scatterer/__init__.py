"""The multiple-loaded wire scatterer (Abou-Khousa and Zoughi), at any precision."""

from .forward import (
    coupling,
    induced_current,
    plane_wave_current,
    port_admittance,
    scattered_field,
    wire_impedance,
)
from .loads import diode_impedance, load_voltages, mounted_load
from .recovery import fit_field, incident_field, interpolate_current
from .states import condition_number, fit_currents, port_currents, state_matrix

__all__ = [
    "condition_number",
    "coupling",
    "diode_impedance",
    "fit_currents",
    "fit_field",
    "incident_field",
    "induced_current",
    "interpolate_current",
    "load_voltages",
    "mounted_load",
    "plane_wave_current",
    "port_admittance",
    "port_currents",
    "scattered_field",
    "state_matrix",
    "wire_impedance",
]
