"""The paper's simulated experiment (section 4), run step by step on a subject."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...declare import Arguments, Subject, norm
from . import layouts, networks
from . import operations as op
from .networks import Array

LENGTH = 5.0
# With 209 unknowns the 20 equally spaced diodes fall on nodes.
WIRE = layouts.wire(LENGTH, 1e-3, 209)
NODES = layouts.nodes(LENGTH, 209)
DIODES = NODES[9::10]
OBSERVER = {"observer": [0, 5, 0], "component": "z"}
STATES = networks.one_shorted(20)

# The operations that `measure`, `Inversion.of` and its two steps call.
CHAIN = (
    op.SCATTERED_FIELD,
    op.PORT_ADMITTANCE,
    op.COUPLING,
    op.PORT_CURRENTS,
    op.INTERPOLATE_CURRENT,
    op.INCIDENT_FIELD,
)


def true_field(z: Array) -> Array:
    """cos^2(pi z/5) exp(j 0.4 kz) in V/m, with z in wavelengths."""
    return np.asarray(np.cos(np.pi * z / LENGTH) ** 2 * np.exp(0.8j * np.pi * z))


# A spline through these is within 1e-5 of the formula.
SAMPLES = networks.short(true_field(np.linspace(-LENGTH / 2, LENGTH / 2, 101)), 9)


def probe(**changes: Any) -> Arguments:
    """The paper's wire and ports. It states no gap width, so the gaps are delta gaps."""
    return {**WIRE, "port_position": DIODES, "gap_width": 0.0, **changes}


def measure(subject: Subject, states: Array = STATES, **changes: Any) -> Array:
    """The simulated field at the observer in each state."""
    lit = {"load_impedance": states, "incident_field": SAMPLES}
    return np.asarray(subject(op.SCATTERED_FIELD, **probe(**changes), **OBSERVER, **lit))


def fit(subject: Subject, field: Array, states: Array = STATES, **changes: Any) -> Array:
    """The incident field at the nodes, as a spline of 20 samples fitted to the fields."""
    data = {"load_impedance": states, "field": field, "knots": 20, "regularisation": 0}
    return np.asarray(subject(op.FIT_FIELD, **probe(**changes), **OBSERVER, **data, position=NODES))


def interpolated(subject: Subject, currents: Array, method: str = "spline") -> Array:
    """The current at the nodes, from the currents at the diodes."""
    at_ports = {"length": LENGTH, "port_position": DIODES, "port_current": currents}
    return np.asarray(subject(op.INTERPOLATE_CURRENT, **at_ports, position=NODES, method=method))


def field_from(subject: Subject, currents: Array, method: str = "spline") -> Array:
    """The incident field at the nodes by eq. 6, from the currents at the diodes."""
    wire = {name: WIRE[name] for name in ("frequency", "length", "wire_radius")}
    current = interpolated(subject, currents, method)
    return np.asarray(subject(op.INCIDENT_FIELD, **wire, current=current))


@dataclass(frozen=True)
class Inversion:
    """The paper's steps 3 to 5, with what the inversion takes the probe and its loads to be."""

    subject: Subject
    network: Arguments

    @classmethod
    def of(cls, subject: Subject, states: Array = STATES, **changes: Any) -> "Inversion":
        network = {
            "port_admittance": subject(op.PORT_ADMITTANCE, **probe(**changes)),
            "coupling": subject(op.COUPLING, **probe(**changes), **OBSERVER),
            "load_impedance": states,
        }
        return cls(subject, network)

    def currents(self, field: Array) -> Array:
        """Eq. 5. With M + 1 states, any fields are consistent."""
        return np.asarray(self.subject(op.PORT_CURRENTS, **self.network, field=field))

    def __call__(self, field: Array) -> Array:
        return field_from(self.subject, self.currents(field))

    def noise_gain(self, field: Array) -> float:
        """The expected mean square error that noise adds at an SNR of 0 dB.

        Each state's noise is independent, with power proportional to that state's field. The
        inversion is linear, so the expectation is a sum over the states and needs no random draws.
        """
        spread = sum(norm(self(noise)) ** 2 for noise in np.diag(np.abs(field)))
        return spread / norm(true_field(NODES)) ** 2


def mean_square_error(recovered: Array) -> float:
    """Over the 209 nodes, as a share of the field's mean square."""
    return (norm(recovered - true_field(NODES)) / norm(true_field(NODES))) ** 2


def decibels(power: float) -> float:
    """A ratio of powers."""
    return 10 * math.log10(max(power, 1e-300))


def error_db(recovered: Array) -> float:
    """The normalised mean square error in decibels."""
    return decibels(mean_square_error(recovered))
