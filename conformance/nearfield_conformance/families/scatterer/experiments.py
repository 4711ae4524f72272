"""Simulated measurements run on a subject, and the limits and checks that topics share."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ...declare.comparison import Comparison, at_least, below, norm
from ...declare.operation import Operation
from ...declare.parameters import Arguments
from ...declare.requirement import Limit, Subject
from ...declare.standard import Part, frozen_cases
from ..free_space import ETA
from . import cases
from . import operations as op
from .cases import (
    DIODES,
    LENGTH,
    NODES,
    OBSERVER,
    SAMPLES,
    STATES,
    WIRE,
    device_cases,
    probe,
    true_field,
)
from .closed_forms import Array

# The operations that `measure`, `Inversion.of` and its two steps call.
CHAIN = (
    op.SCATTERED_FIELD,
    op.PORT_ADMITTANCE,
    op.COUPLING,
    op.PORT_CURRENTS,
    op.INTERPOLATE_CURRENT,
    op.INCIDENT_FIELD,
)


def measure(subject: Subject, states: Array = STATES, **changes: Any) -> Array:
    """The simulated field at the observer in each state."""
    lit = {"load_impedance": states, "incident_field": SAMPLES}
    return np.asarray(subject(op.SCATTERED_FIELD, **probe(**changes), **OBSERVER, **lit))


def actual_current(subject: Subject, position: Array) -> Array:
    lit = {"position": position, "gap_width": 0, "incident_field": SAMPLES}
    return np.asarray(subject(op.INDUCED_CURRENT, **WIRE, **lit))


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


SECTION_4 = f"{op.PAPER}, section 4"
AT_MOST = Limit(
    1,
    "The error's power must stay under the stated level. -40 dB is 1 % of the field, which a plot "
    "such as the paper's Fig. 3 cannot show.",
)
FINDING = Limit(
    0.1,
    "The expected level, in dB, is the reference's, to one decimal. The model is fixed, so a sound "
    "subject differs from it only by that rounding.",
)


def at_most(level: float, bound: float) -> Comparison:
    return Comparison(level, f"at most {bound:g} dB", 10 ** ((level - bound) / 10))


REAL_PART = Part("real part", np.real)

END_MODEL = Limit(
    0.05,
    "Wire codes model the ends differently, which changes the electrical length by about a radius. "
    "At the half-wave resonance, with a Q near 10, that moves the current by a few per cent.",
)
GAP_MODEL = Limit(
    0.1,
    "To the few per cent of the wire's ends, a gap adds a capacitance that each code models "
    "differently. On these thin wires it is a few per cent of the self-admittance.",
)


def matches_on_thin_wires(id: str, operation: Operation, physical: Limit) -> None:
    frozen_cases(
        id,
        operation,
        partial(device_cases, operation=operation),
        statement=f"{operation.name} matches the reference on finely meshed thin wires",
        physical=physical,
    )


FAR = 1e4  # wavelengths

FAR_ZONE = Limit(
    1e-3,
    "At 1e4 wavelengths these wires' fields are within 3e-4 of their far-field form, and the "
    "reduced kernel keeps power to (ka)^2/4, below 1e-5.",
)


def far_observer(theta: float) -> Arguments:
    return {"observer": [FAR * math.sin(theta), 0, FAR * math.cos(theta)], "component": "z"}


def radiated_power(axial_field: Callable[[Arguments], Any]) -> Any:
    """In watts, from E_z = -E_theta sin(theta) on a far sphere. Ten angles give 1e-5 here."""
    cosines, weights = np.polynomial.legendre.leggauss(10)
    density = [abs(axial_field(far_observer(math.acos(c)))) ** 2 / (1 - c**2) for c in cosines]
    return math.pi * FAR**2 / ETA * (weights @ density)


def _changes(answers: list[Any]) -> Array:
    """What each halving of the segments changes, as a share of the finest answer."""
    steps = np.diff(np.reshape(answers, (len(answers), -1)), axis=0)
    return np.asarray(np.linalg.norm(steps, axis=1) / np.linalg.norm(answers[-1]))


CONVERGES = Limit(
    1,
    "The charge at the ends and at a gap's edges makes the error first order, less a logarithm. "
    "So each halving must change less than 0.8 of the last, and the final one under 1 %.",
)


def converges(answers: list[Any]) -> Iterator[Comparison]:
    changes = _changes(answers)
    yield from (at_least(ratio, 1 / 0.8) for ratio in changes[:-1] / changes[1:])
    yield below(changes[-1] / 0.01)


MESHES = (19, 39, 79, 159)


def self_admittances(subject: Subject, gap_width: float) -> list[Any]:
    """Of a full-wave wire, where the gap's capacitance counts most."""
    port = {"port_position": [0], "gap_width": gap_width}
    wires = [cases.wire(1.0, 1e-3, count) for count in MESHES]
    return [subject(op.PORT_ADMITTANCE, **wire, **port) for wire in wires]
