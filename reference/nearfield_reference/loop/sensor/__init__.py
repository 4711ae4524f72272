"""The doubly loaded loop as a working sensor: any field, recovery of E and H, and its chain."""

from .chain import (
    balun_matrix,
    chain_voltages,
    diode_amplitude,
    diode_voltage,
    hybrid_leakage,
    hybrid_matrix,
    tem_cell_field,
)
from .forward import channel_responses, dipole_currents, sampled_currents, unequal_load_currents
from .quantities import (
    energy_densities,
    instant_poynting,
    mean_poynting,
    polarisation_ellipse,
    wave_impedance,
)
from .recovery import field_vectors, recovered_fields

__all__ = [
    "balun_matrix",
    "chain_voltages",
    "channel_responses",
    "diode_amplitude",
    "diode_voltage",
    "dipole_currents",
    "energy_densities",
    "field_vectors",
    "hybrid_leakage",
    "hybrid_matrix",
    "instant_poynting",
    "mean_poynting",
    "polarisation_ellipse",
    "recovered_fields",
    "sampled_currents",
    "tem_cell_field",
    "unequal_load_currents",
    "wave_impedance",
]
