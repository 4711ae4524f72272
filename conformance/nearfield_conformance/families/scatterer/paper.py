"""Where each equation and numeric claim of Abou-Khousa and Zoughi is tested."""

from collections.abc import Iterator

import numpy as np

from ...declare.cases import listed
from ...declare.comparison import Comparison, apart, published
from ...declare.paper import covered, not_covered
from ...declare.requirement import Limit, Subject, requirement
from . import operations as op
from .cases import DIODES, LENGTH, NODES, REAL_DIODES, STATES
from .experiments import (
    AT_MOST,
    CHAIN,
    FINDING,
    SECTION_4,
    Inversion,
    actual_current,
    at_most,
    decibels,
    error_db,
    field_from,
    fit,
    mean_square_error,
    measure,
)


def _covered(place: str, content: str, *numbers: int) -> None:
    covered("Abou-Khousa", place, content, *(f"SCATTERER-{number:03}" for number in numbers))


_covered("section 2", "The moment method, i_sc = Y e", 22, 25, 28, 56, 57, 75, 79, 85)
_covered("eq. 1", "The scattered field at the observer", 37, 61, 81, 82)
_covered("eq. 2", "The load voltages", 1, 31, 62, 63, 67)
_covered("eq. 3", "The difference of two states' fields", 34, 66, 69, 82)
_covered("eq. 4", "That difference in terms of the port currents", 7, 69)
_covered("eq. 5", "The port currents from M + 1 states", 4, 65, 68)
_covered("eq. 6", "The incident field from the interpolated current", 43, 90)
not_covered(
    "Abou-Khousa",
    "eqs. 1, 3 and 6",
    "The prefactors, such as -4j pi k/eta and 1/(2 pi a)",
    "They belong to one textbook's discretisation. Here Z is in ohms and b in 1/m, with no factor.",
)
_covered("section 4", "20 diodes and 21 states give the port currents (Fig. 2)", 92, 105)
_covered("section 4", "The recovered field is a close match (Fig. 3)", 93, 94, 97, 98, 107)
not_covered(
    "Abou-Khousa",
    "section 4",
    "The test field spans more than 50 dB",
    "True of the formula, which is zero at both ends, so it says nothing of a subject. At the "
    "diodes the field spans 33 dB.",
)
_covered("section 4", "The test field has more than two phase cycles", 95)
_covered("section 4", "The error falls with SNR to the interpolation's floor (Fig. 4)", 99, 100)
_covered("section 4", "No severe degradation above an SNR of 30 dB", 99)
_covered("section 4", "Fixed parasitic loads are nulled out", 101, 102, 103)
_covered("section 4", "Non-ideal loads matter little, but must be known", 101, 104)
_CLOSE_MATCH = (-np.inf, -40.0)
_READING = "A close match is read as a normalised mean square error of at most -40 dB."
# A 1 pF block in series, and a 50 nH choke of 20 ohm across both, at the same frequency.
_BLOCK, _CHOKE = -16j, 20 + 3140j
_MOUNTED = np.where(STATES == 0, _BLOCK * _CHOKE / (_BLOCK + _CHOKE), _CHOKE)
# Five such blocks in the wire, each midway between two diodes.
_BLOCKED_PORTS = np.concatenate([DIODES, NODES[24::40]])
_BLOCKED = np.column_stack([STATES, np.full((21, 5), _BLOCK)])


def _claim(found: Comparison, quantity: str, printed: str, reading: str = "") -> Comparison:
    return published(
        found,
        quantity=f"Simulated field error, {quantity}",
        printed=printed,
        agrees=_CLOSE_MATCH,
        unit="dB",
        reading=f"{_READING} {reading}".rstrip(),
        under_reading=True,
    )


@requirement(
    "SCATTERER-093",
    "In the paper's case, a spline that is zero at the ends recovers the field to -40 dB",
    operation=op.INCIDENT_FIELD,
    also=CHAIN[:-1],
    evidence="published",
    source=f"{op.PAPER}, Fig. 3",
    limit=AT_MOST,
)
def paper_case(subject: Subject) -> Comparison:
    level = error_db(Inversion.of(subject)(measure(subject)))
    reading = "The current is a cubic spline, zero at the ends, and one model serves both ways."
    return _claim(at_most(level, -40), "spline zero at the ends", "a close match", reading)


@requirement(
    "SCATTERER-094",
    "The interpolation, which the paper does not name, decides the result",
    operation=op.INTERPOLATE_CURRENT,
    also=[op.INDUCED_CURRENT, op.INCIDENT_FIELD],
    evidence="published",
    source=f"{op.PAPER}, Fig. 3",
    limit=FINDING,
    cases=listed([{"method": "linear", "level": -8.4}, {"method": "free-spline", "level": -7.4}]),
)
def other_interpolants(subject: Subject, method: str, level: float) -> Comparison:
    recovered = field_from(subject, actual_current(subject, DIODES), method)
    reading = "Eq. 6 differentiates twice, so it magnifies kinks and a step at the ends."
    return _claim(apart(error_db(recovered), level), method, "a close match", reading)


@requirement(
    "SCATTERER-095",
    "The recovered phase turns through 0.4 kL, which is two cycles",
    operation=op.INCIDENT_FIELD,
    also=CHAIN[:-1],
    evidence="published",
    source=SECTION_4,
    limit=Limit(0.01, "An error of 1 % in the field tilts the phase by far less than 0.01 cycles."),
)
def phase_cycles(subject: Subject) -> Comparison:
    recovered = Inversion.of(subject)(measure(subject))
    per_node = np.angle(np.vdot(recovered[:-1], recovered[1:]))
    return published(
        apart(per_node * (len(NODES) + 1) / (2 * np.pi), 0.4 * LENGTH),
        quantity="Phase cycles of the simulated field along the wire",
        printed="more than two",
        agrees=(2.01, np.inf),
        reading="exp(j 0.4 kz) over 5 wavelengths turns through exactly two cycles.",
    )


@requirement(
    "SCATTERER-097",
    "With fields from a mesh twice as fine as the inversion's, the gap's model sets the error",
    operation=op.SCATTERED_FIELD,
    also=CHAIN[1:],
    evidence="published",
    source=f"{op.PAPER}, Fig. 3",
    limit=FINDING,
    cases=listed([{"gap_width": 0.0, "level": -23.5}, {"gap_width": 0.1, "level": -38.9}]),
)
def finer_mesh(subject: Subject, gap_width: float, level: float) -> Comparison:
    field = measure(subject, unknowns=419, gap_width=gap_width)
    found = apart(error_db(Inversion.of(subject, gap_width=gap_width)(field)), level)
    quantity = f"data on a finer mesh, gaps of {gap_width:g} wavelengths"
    reading = "An open port passes only its gap's own capacitance, which changes with the mesh."
    return _claim(found, quantity, "a close match", reading)


@requirement(
    "SCATTERER-099",
    "At an SNR of 30 dB the expected error is -23 dB, and it meets its floor only near 50 dB",
    operation=op.INCIDENT_FIELD,
    also=CHAIN[:-1],
    evidence="published",
    source=f"{op.PAPER}, Fig. 4",
    limit=FINDING,
)
def error_against_snr(subject: Subject) -> Iterator[Comparison]:
    field, inversion = measure(subject), Inversion.of(subject)
    floor, gain = mean_square_error(inversion(field)), inversion.noise_gain(field)
    yield published(
        apart(decibels(floor + gain * 1e-3), -23.2),
        quantity="Simulated field error at an SNR of 30 dB",
        printed="no severe degradation",
        agrees=(-np.inf, -20),
        unit="dB",
        reading="Read as an error under -20 dB, with each state's noise in proportion to its own "
        "field. It is still 19 dB above the floor.",
        under_reading=True,
    )
    yield apart(decibels(gain / floor), 49.3)


@requirement(
    "SCATTERER-101",
    "Lossy diodes and parasitics at the ports cost no accuracy if the inversion knows them",
    operation=op.PORT_CURRENTS,
    also=[step for step in CHAIN if step is not op.PORT_CURRENTS],
    evidence="published",
    source=SECTION_4,
    limit=AT_MOST,
    cases=listed([{"loads": "lossy PIN diodes"}, {"loads": "a block and a choke at each diode"}]),
)
def known_loads(subject: Subject, loads: str) -> Comparison:
    states = REAL_DIODES if "PIN" in loads else _MOUNTED
    level = error_db(Inversion.of(subject, states)(measure(subject, states)))
    reading = "The inversion is given the true loads."
    return _claim(at_most(level, -40), f"{loads}, known", "no significant impact", reading)


@requirement(
    "SCATTERER-102",
    "Fixed loads between the diodes cost no accuracy if the fit knows them",
    operation=op.FIT_FIELD,
    also=[op.SCATTERED_FIELD],
    evidence="published",
    source=SECTION_4,
    limit=AT_MOST,
)
def known_blocks(subject: Subject) -> Comparison:
    field = measure(subject, _BLOCKED, port_position=_BLOCKED_PORTS)
    level = error_db(fit(subject, field, _BLOCKED, port_position=_BLOCKED_PORTS))
    reading = "The fit has the blocks as ports whose loads never change."
    return _claim(at_most(level, -40), "five DC blocks in the wire, known", "no impact", reading)


@requirement(
    "SCATTERER-103",
    "A fixed parasitic that the inversion does not know is not nulled by taking differences",
    operation=op.SCATTERED_FIELD,
    also=CHAIN[1:],
    evidence="published",
    source=SECTION_4,
    limit=FINDING,
)
def unknown_parasitics(subject: Subject) -> Iterator[Comparison]:
    inversion = Inversion.of(subject)
    reading = "A fixed load changes Y_M, b and i_sc, and so changes every difference."
    for quantity, field, level in (
        (
            "five DC blocks in the wire",
            measure(subject, _BLOCKED, port_position=_BLOCKED_PORTS),
            -20.2,
        ),
        ("a block and a choke at each diode", measure(subject, _MOUNTED), -1.3),
    ):
        found = apart(error_db(inversion(field)), level)
        yield _claim(found, f"{quantity}, not known", "nulled out", reading)
