"""The doubly loaded loop (Kanda): radius b, wire radius a, in z = 0, with gaps at phi = 0 and pi.

It is also modelled as a working sensor: any field, recovery of E and H, and its signal chain.

The domain is b from 0.1 mm to 10 m, a/b from 1e-4 to 0.2 and kb from 1e-6 to 10. Angles are in
radians.
"""

from .chain import (
    balun_matrix,
    chain_voltages,
    diode_amplitude,
    diode_voltage,
    hybrid_leakage,
    hybrid_matrix,
    tem_cell_field,
)
from .exact import exact_kernel
from .forward import channel_responses, dipole_currents, sampled_currents, unequal_load_currents
from .gap import driven_current, gap_admittance, resonance
from .lumped import (
    approximate_capacitance,
    approximate_inductance,
    capacitance,
    inductance,
    lc_resonance,
)
from .modes import admittance, kernel, mode_admittance
from .quantities import (
    energy_densities,
    instant_poynting,
    mean_poynting,
    polarisation_ellipse,
    wave_impedance,
)
from .reception import (
    approximate_currents,
    critical_load,
    current,
    load_currents,
    wave_coefficient,
)
from .recovery import field_vectors, recovered_fields

__all__ = [
    "admittance",
    "approximate_capacitance",
    "approximate_currents",
    "approximate_inductance",
    "balun_matrix",
    "capacitance",
    "chain_voltages",
    "channel_responses",
    "critical_load",
    "current",
    "diode_amplitude",
    "diode_voltage",
    "dipole_currents",
    "driven_current",
    "energy_densities",
    "exact_kernel",
    "field_vectors",
    "gap_admittance",
    "hybrid_leakage",
    "hybrid_matrix",
    "inductance",
    "instant_poynting",
    "kernel",
    "lc_resonance",
    "load_currents",
    "mean_poynting",
    "mode_admittance",
    "polarisation_ellipse",
    "recovered_fields",
    "resonance",
    "sampled_currents",
    "tem_cell_field",
    "unequal_load_currents",
    "wave_coefficient",
    "wave_impedance",
]
