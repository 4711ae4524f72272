"""The probe and the test field of the paper's section 4. Lengths are in wavelengths."""

import numpy as np

from nearfield_conformance.declare.draw import shortened
from nearfield_conformance.declare.parameters import Arguments

from ..closed_forms import SHORT, Array
from . import wires
from .multiports import paper_states

LENGTH = 5.0
DIODE_COUNT = 20

# The paper states no mesh. With 210 segments, the equally spaced diodes lie at every tenth node.
UNKNOWNS = 209
WIRE = wires.meshed(LENGTH, radius=1e-3, unknowns=UNKNOWNS)
NODES = wires.inner_nodes(LENGTH, UNKNOWNS)
DIODE_POSITIONS = NODES[9::10]

# The paper states no gap width either, so the gaps are delta gaps.
PROBE: Arguments = {**WIRE, "port_position": DIODE_POSITIONS, "gap_width": 0.0}
OBSERVER = {"observer": [0, 5, 0], "component": "z"}
IDEAL_STATES = paper_states(DIODE_COUNT)  # [21][20]

# A small PIN diode at 10 GHz, in ohms. The paper gives no values for a real one.
PIN_DIODE_ON = 2 + 6.3j  # 2 ohm and 0.1 nH in series
PIN_DIODE_OFF = 21 - 630j  # a junction of about 25 fF in parallel with 20 kohm


def states_with(*, on: complex, off: complex) -> Array:
    """The paper's states for diodes that have these two impedances."""
    return np.where(IDEAL_STATES == SHORT, on, off)


PIN_DIODE_STATES = states_with(on=PIN_DIODE_ON, off=PIN_DIODE_OFF)


def true_field(z: Array) -> Array:
    """The paper's incident field, E_z = cos^2(pi z/5) exp(j 0.4 kz), in V/m."""
    return np.asarray(np.cos(np.pi * z / LENGTH) ** 2 * np.exp(0.8j * np.pi * z))


# That field as the argument `incident_field`. A spline through these is within 1e-5 of it.
FIELD_SAMPLES = shortened(true_field(np.linspace(-LENGTH / 2, LENGTH / 2, 101)), digits=9)
