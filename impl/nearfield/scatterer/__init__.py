"""The multiple-loaded wire scatterer of Abou-Khousa and Zoughi.

A straight, perfectly conducting wire lies on the z axis, centred on the origin. Loads at its
ports are switched through several states, and the field that it scatters to one observer gives
the incident E_z along the wire.

- The wire: `wire_impedance`, `plane_wave_current`, `induced_current`, `port_admittance`,
  `coupling` and `scattered_field`.
- The loads: `diode_impedance`, `mounted_load` and `load_voltages`.
- From fields to port currents: `state_matrix`, `condition_number`, `port_currents` and
  `fit_currents`.
- To the incident field: `interpolate_current` then `incident_field`, or `fit_field` in one step.

Shapes in brackets are an argument's last axes; axes before them broadcast. `unknowns` and `knots`
are single integers.
"""

from ._forward import (
    coupling,
    induced_current,
    plane_wave_current,
    port_admittance,
    scattered_field,
    wire_impedance,
)
from ._loads import diode_impedance, load_voltages, mounted_load
from ._recovery import fit_field, incident_field, interpolate_current
from ._states import condition_number, fit_currents, port_currents, state_matrix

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
