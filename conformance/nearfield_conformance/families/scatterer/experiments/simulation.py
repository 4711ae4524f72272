"""The paper's simulated measurement (section 4), run step by step on a subject.

`field` is always E_z at the observer in each load state, [P]. What is recovered from it is the
incident E_z at the wire's 209 inner nodes.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nearfield_conformance.declare.comparison import Comparison, norm
from nearfield_conformance.declare.operation import Operation
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import Limit, Subject

from ..cases.paper_probe import (
    DIODE_POSITIONS,
    FIELD_SAMPLES,
    IDEAL_STATES,
    LENGTH,
    NODES,
    OBSERVER,
    PROBE,
    WIRE,
    true_field,
)
from ..closed_forms import Array
from ..operations import (
    COUPLING,
    FIT_FIELD,
    INCIDENT_FIELD,
    INDUCED_CURRENT,
    INTERPOLATE_CURRENT,
    PORT_ADMITTANCE,
    PORT_CURRENTS,
    SCATTERED_FIELD,
)

# The operations that a whole measurement calls, from the incident field and back to it.
STEPS = (
    SCATTERED_FIELD,
    PORT_ADMITTANCE,
    COUPLING,
    PORT_CURRENTS,
    INTERPOLATE_CURRENT,
    INCIDENT_FIELD,
)

CLOSE_MATCH_DB = -40.0  # the error that the paper's "close match" is taken to mean

UNDER_STATED_LEVEL = Limit(
    1,
    "The mean square error is divided by the stated level, and must not exceed it. -40 dB is an "
    "error of 1 % of the field, which a plot such as the paper's Fig. 3 cannot show.",
)
AT_REFERENCE_LEVEL = Limit(
    0.1,
    "The limit is in dB. The expected level is the reference's, rounded to one decimal. The model "
    "is fixed, so a sound subject differs from that level only by the rounding.",
)


def steps_other_than(operation: Operation) -> list[Operation]:
    return [step for step in STEPS if step is not operation]


def measure(subject: Subject, states: Array = IDEAL_STATES, probe: Arguments = PROBE) -> Array:
    """The field that the probe, lit by the paper's test field, scatters in each state (eq. 1)."""
    field = subject(
        SCATTERED_FIELD, **probe, **OBSERVER, load_impedance=states, incident_field=FIELD_SAMPLES
    )
    return np.asarray(field)


def actual_current(subject: Subject, position: Array) -> Array:
    """The short-circuit current that the test field induces, with no measurement in between."""
    current = subject(
        INDUCED_CURRENT, **WIRE, position=position, gap_width=0, incident_field=FIELD_SAMPLES
    )
    return np.asarray(current)


def interpolate(subject: Subject, diode_currents: Array, method: str = "spline") -> Array:
    """The current at the nodes, from the currents at the diodes."""
    current = subject(
        INTERPOLATE_CURRENT,
        length=LENGTH,
        port_position=DIODE_POSITIONS,
        port_current=diode_currents,
        position=NODES,
        method=method,
    )
    return np.asarray(current)


def incident_field_from(subject: Subject, diode_currents: Array, method: str = "spline") -> Array:
    """The incident field at the nodes, by interpolation of the currents and then eq. 6."""
    incident = subject(
        INCIDENT_FIELD,
        frequency=WIRE["frequency"],
        length=LENGTH,
        wire_radius=WIRE["wire_radius"],
        current=interpolate(subject, diode_currents, method),
    )
    return np.asarray(incident)


@dataclass(frozen=True)
class Inversion:
    """The paper's steps 3 to 5, with the Y_M, b and loads that they assume the probe to have."""

    subject: Subject
    port_admittance: Array
    coupling: Array
    states: Array

    @classmethod
    def modelled_by(
        cls, subject: Subject, states: Array = IDEAL_STATES, probe: Arguments = PROBE
    ) -> "Inversion":
        """The inversion that takes Y_M and b from the subject's own model of the probe."""
        port_admittance = subject(PORT_ADMITTANCE, **probe)
        coupling = subject(COUPLING, **probe, **OBSERVER)
        return cls(subject, port_admittance, coupling, states)

    @property
    def network(self) -> Arguments:
        """What is assumed, as arguments of the circuit operations."""
        return {
            "port_admittance": self.port_admittance,
            "coupling": self.coupling,
            "load_impedance": self.states,
        }

    def diode_currents(self, field: Array) -> Array:
        """Eq. 5. There are just M + 1 states, so it has a solution for noisy fields too."""
        return np.asarray(self.subject(PORT_CURRENTS, **self.network, field=field))

    def recover(self, field: Array) -> Array:
        """The incident field at the nodes, by eq. 5, interpolation and eq. 6."""
        return incident_field_from(self.subject, self.diode_currents(field))


def measure_and_recover(subject: Subject, states: Array = IDEAL_STATES) -> Array:
    """The incident field at the nodes, with the same model and loads forward and back."""
    inversion = Inversion.modelled_by(subject, states)
    return inversion.recover(measure(subject, states))


def measure_and_fit(
    subject: Subject, states: Array = IDEAL_STATES, probe: Arguments = PROBE
) -> Array:
    """As `measure_and_recover`, but with a spline of E_z fitted in place of eqs. 5 and 6."""
    fitted = subject(
        FIT_FIELD,
        **probe,
        **OBSERVER,
        load_impedance=states,
        field=measure(subject, states, probe),
        knots=20,  # one for each diode, the most that the 21 states determine
        regularisation=0,
        position=NODES,
    )
    return np.asarray(fitted)


def mean_square_error(recovered: Array) -> float:
    """Over the nodes, as a share of the true field's mean square."""
    true = true_field(NODES)
    return (norm(recovered - true) / norm(true)) ** 2


def decibels(power_ratio: float) -> float:
    """A ratio of zero gives -3000 dB, and no exception."""
    return 10 * math.log10(max(power_ratio, 1e-300))


def error_db(recovered: Array) -> float:
    """The normalised mean square error in decibels."""
    return decibels(mean_square_error(recovered))


def error_at_most(recovered: Array, bound_db: float) -> Comparison:
    """Compare the mean square error with a bound, as a ratio of powers. Use a limit of 1."""
    level_db = error_db(recovered)
    return Comparison(level_db, f"at most {bound_db:g} dB", 10 ** ((level_db - bound_db) / 10))


class ErrorParts(NamedTuple):
    """The two parts of the expected mean square error (Fig. 4)."""

    floor: float  # from the interpolation, without noise
    noise_gain: float  # what noise adds at an SNR of 0 dB

    def total_db(self, snr_db: float) -> float:
        return decibels(self.floor + self.noise_gain * 10 ** (-snr_db / 10))


def expected_error(subject: Subject) -> ErrorParts:
    """For noise that is independent between the states, and gives each state the same SNR.

    The inversion is linear, so the expectation needs no random draws. It is the sum over the
    states of the error's power when that state alone has noise as large as its field.
    """
    field = measure(subject)
    inversion = Inversion.modelled_by(subject)
    floor = mean_square_error(inversion.recover(field))
    noise_in_one_state = np.diag(np.abs(field))  # one row for each state
    noise_power = sum(norm(inversion.recover(noise)) ** 2 for noise in noise_in_one_state)
    return ErrorParts(floor, noise_gain=noise_power / norm(true_field(NODES)) ** 2)
