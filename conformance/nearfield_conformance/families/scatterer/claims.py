"""The paper's simulation and its claims (section 4). Every field here is simulated."""

from collections.abc import Iterator

import numpy as np

from ...declare import (
    NUMERICAL,
    Comparison,
    Limit,
    Subject,
    apart,
    between,
    close,
    listed,
    published,
    requirement,
)
from . import device
from . import operations as op
from .experiment import (
    CHAIN,
    DIODES,
    LENGTH,
    NODES,
    SAMPLES,
    STATES,
    WIRE,
    Inversion,
    decibels,
    error_db,
    field_from,
    fit,
    mean_square_error,
    measure,
)
from .networks import Array

_SECTION_4 = f"{op.PAPER}, section 4"
_CLOSE_MATCH = (-np.inf, -40.0)
_READING = "A close match is read as a normalised mean square error of at most -40 dB."
_AT_MOST = Limit(
    1,
    "The error's power must stay under the stated level. -40 dB is 1 % of the field, which a plot "
    "such as the paper's Fig. 3 cannot show.",
)
_FINDING = Limit(
    0.1,
    "The expected level, in dB, is the reference's, to one decimal. The model is fixed, so a sound "
    "subject differs from it only by that rounding.",
)

# A small PIN diode at 10 GHz: 2 ohm and 0.1 nH when on; 25 fF beside 20 kohm when off.
_ON, _OFF = 2 + 6.3j, 21 - 630j
_REAL_DIODES = np.where(STATES == 0, _ON, _OFF)
# A 1 pF block in series, and a 50 nH choke of 20 ohm across both, at the same frequency.
_BLOCK, _CHOKE = -16j, 20 + 3140j
_MOUNTED = np.where(STATES == 0, _BLOCK * _CHOKE / (_BLOCK + _CHOKE), _CHOKE)
# Five such blocks in the wire, each midway between two diodes.
_BLOCKED_PORTS = np.concatenate([DIODES, NODES[24::40]])
_BLOCKED = np.column_stack([STATES, np.full((21, 5), _BLOCK)])


def _at_most(level: float, bound: float) -> Comparison:
    return Comparison(level, f"at most {bound:g} dB", 10 ** ((level - bound) / 10))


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
    "SCATTERER-092",
    "The paper's 21 states give the short-circuit currents at its 20 diodes",
    operation=op.PORT_CURRENTS,
    also=[op.SCATTERED_FIELD, op.PORT_ADMITTANCE, op.COUPLING, op.INDUCED_CURRENT],
    evidence="simulated",
    source=f"{op.PAPER}, Fig. 2",
    limit=NUMERICAL,
)
def diode_currents(subject: Subject) -> Comparison:
    lit = {"position": DIODES, "gap_width": 0, "incident_field": SAMPLES}
    actual = subject(op.INDUCED_CURRENT, **WIRE, **lit)
    # Four answers' rounding passes through a w whose condition number is 95.
    return close(Inversion.of(subject).currents(measure(subject)), actual, widen=10)


@requirement(
    "SCATTERER-093",
    "In the paper's case, a spline that is zero at the ends recovers the field to -40 dB",
    operation=op.INCIDENT_FIELD,
    also=CHAIN[:-1],
    evidence="published",
    source=f"{op.PAPER}, Fig. 3",
    limit=_AT_MOST,
)
def paper_case(subject: Subject) -> Comparison:
    level = error_db(Inversion.of(subject)(measure(subject)))
    reading = "The current is a cubic spline, zero at the ends, and one model serves both ways."
    return _claim(_at_most(level, -40), "spline zero at the ends", "a close match", reading)


@requirement(
    "SCATTERER-094",
    "The interpolation, which the paper does not name, decides the result",
    operation=op.INTERPOLATE_CURRENT,
    also=[op.INDUCED_CURRENT, op.INCIDENT_FIELD],
    evidence="published",
    source=f"{op.PAPER}, Fig. 3",
    limit=_FINDING,
    cases=listed([{"method": "linear", "level": -8.4}, {"method": "free-spline", "level": -7.4}]),
)
def other_interpolants(subject: Subject, method: str, level: float) -> Comparison:
    lit = {"position": DIODES, "gap_width": 0, "incident_field": SAMPLES}
    recovered = field_from(subject, subject(op.INDUCED_CURRENT, **WIRE, **lit), method)
    reading = "Eq. 6 differentiates twice, so it magnifies kinks and a step at the ends."
    return _claim(apart(error_db(recovered), level), method, "a close match", reading)


@requirement(
    "SCATTERER-095",
    "The recovered phase turns through 0.4 kL, which is two cycles",
    operation=op.INCIDENT_FIELD,
    also=CHAIN[:-1],
    evidence="published",
    source=_SECTION_4,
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
    "SCATTERER-096",
    "Fitting a spline of the field itself recovers the paper's field to -50 dB",
    operation=op.FIT_FIELD,
    also=[op.SCATTERED_FIELD],
    evidence="simulated",
    source=f"Beyond {_SECTION_4}",
    limit=Limit(1, "A fit escapes the interpolated current's error, so it must do 10 dB better."),
)
def fitted_field(subject: Subject) -> Comparison:
    return _at_most(error_db(fit(subject, measure(subject))), -50)


@requirement(
    "SCATTERER-097",
    "With fields from a mesh twice as fine as the inversion's, the gap's model sets the error",
    operation=op.SCATTERED_FIELD,
    also=CHAIN[1:],
    evidence="published",
    source=f"{op.PAPER}, Fig. 3",
    limit=_FINDING,
    cases=listed([{"gap_width": 0.0, "level": -23.5}, {"gap_width": 0.1, "level": -38.9}]),
)
def finer_mesh(subject: Subject, gap_width: float, level: float) -> Comparison:
    field = measure(subject, unknowns=419, gap_width=gap_width)
    found = apart(error_db(Inversion.of(subject, gap_width=gap_width)(field)), level)
    quantity = f"data on a finer mesh, gaps of {gap_width:g} wavelengths"
    reading = "An open port passes only its gap's own capacitance, which changes with the mesh."
    return _claim(found, quantity, "a close match", reading)


@requirement(
    "SCATTERER-098",
    "nec2c's fields give the paper's field to -40 dB, once the probe's Y_M and b are nec2c's too",
    operation=op.INCIDENT_FIELD,
    also=[op.PORT_CURRENTS, op.INTERPOLATE_CURRENT],
    evidence="solver",
    source="Output recorded from nec2c for the paper's wire",
    limit=_AT_MOST,
)
def calibrated_on_nec(subject: Subject) -> Comparison:
    nec = device.nec_paper_case()
    probe = {name: nec[name] for name in ("port_admittance", "coupling")}
    inversion = Inversion(subject, {**probe, "load_impedance": STATES})
    return _at_most(error_db(inversion(nec["field"])), -40)


@requirement(
    "SCATTERER-099",
    "At an SNR of 30 dB the expected error is -23 dB, and it meets its floor only near 50 dB",
    operation=op.INCIDENT_FIELD,
    also=CHAIN[:-1],
    evidence="published",
    source=f"{op.PAPER}, Fig. 4",
    limit=_FINDING,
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
    "SCATTERER-100",
    "The error falls by a decibel for each decibel of SNR, down to the interpolation's floor",
    operation=op.INCIDENT_FIELD,
    also=CHAIN[:-1],
    evidence="simulated",
    source=f"{op.PAPER}, Fig. 4",
    limit=Limit(
        0.5,
        "Noise and floor add as fields. At each level compared, the smaller is at least 30 dB "
        "down, which moves the sum by at most 0.3 dB.",
    ),
)
def error_falls_to_its_floor(subject: Subject) -> Iterator[Comparison]:
    field, inversion = measure(subject), Inversion.of(subject)
    noise = np.abs(field) * np.exp(1j * np.arange(21) ** 2)
    level = {snr: error_db(inversion(field + noise * 10 ** (-snr / 20))) for snr in (-5, 15, 90)}
    yield apart(level[-5] - level[15], 20.0)
    yield apart(level[90], error_db(inversion(field)))


@requirement(
    "SCATTERER-101",
    "Lossy diodes and parasitics at the ports cost no accuracy if the inversion knows them",
    operation=op.PORT_CURRENTS,
    also=[step for step in CHAIN if step is not op.PORT_CURRENTS],
    evidence="published",
    source=_SECTION_4,
    limit=_AT_MOST,
    cases=listed([{"loads": "lossy PIN diodes"}, {"loads": "a block and a choke at each diode"}]),
)
def known_loads(subject: Subject, loads: str) -> Comparison:
    states = _REAL_DIODES if "PIN" in loads else _MOUNTED
    level = error_db(Inversion.of(subject, states)(measure(subject, states)))
    reading = "The inversion is given the true loads."
    return _claim(_at_most(level, -40), f"{loads}, known", "no significant impact", reading)


@requirement(
    "SCATTERER-102",
    "Fixed loads between the diodes cost no accuracy if the fit knows them",
    operation=op.FIT_FIELD,
    also=[op.SCATTERED_FIELD],
    evidence="published",
    source=_SECTION_4,
    limit=_AT_MOST,
)
def known_blocks(subject: Subject) -> Comparison:
    field = measure(subject, _BLOCKED, port_position=_BLOCKED_PORTS)
    level = error_db(fit(subject, field, _BLOCKED, port_position=_BLOCKED_PORTS))
    reading = "The fit has the blocks as ports whose loads never change."
    return _claim(_at_most(level, -40), "five DC blocks in the wire, known", "no impact", reading)


@requirement(
    "SCATTERER-103",
    "A fixed parasitic that the inversion does not know is not nulled by taking differences",
    operation=op.SCATTERED_FIELD,
    also=CHAIN[1:],
    evidence="published",
    source=_SECTION_4,
    limit=_FINDING,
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


@requirement(
    "SCATTERER-104",
    "The loads must be known: diodes taken as ideal lose the field, and 1 % off costs 11 dB",
    operation=op.SCATTERED_FIELD,
    also=CHAIN[1:],
    evidence="simulated",
    source=_SECTION_4,
    limit=_FINDING,
)
def misjudged_diodes(subject: Subject) -> Iterator[Comparison]:
    field, ideal = measure(subject, _REAL_DIODES), Inversion.of(subject)

    def error_assuming(states: Array) -> float:
        return error_db(Inversion(subject, {**ideal.network, "load_impedance": states})(field))

    yield apart(error_assuming(STATES), 4.6)
    yield apart(error_assuming(np.where(STATES == 0, _ON, 1.01 * _OFF)), -31.3)


@requirement(
    "SCATTERER-105",
    "The paper's states are well conditioned: w has a condition number between 90 and 100",
    operation=op.CONDITION_NUMBER,
    also=[op.PORT_ADMITTANCE, op.COUPLING],
    evidence="simulated",
    source=f"Beyond {_SECTION_4}",
    limit=Limit(1, "The reference gives 95.3. The range is that figure's leading digit."),
)
def paper_condition(subject: Subject) -> Comparison:
    return between(subject(op.CONDITION_NUMBER, **Inversion.of(subject).network), 90, 100)


@requirement(
    "SCATTERER-107",
    "With nec2c's fields but this model's Y_M and b, the two gap models leave a large error",
    operation=op.PORT_ADMITTANCE,
    also=CHAIN[2:],
    evidence="solver",
    source="Output recorded from nec2c for the paper's wire",
    limit=_FINDING,
)
def uncalibrated_on_nec(subject: Subject) -> Comparison:
    inversion = Inversion.of(subject, gap_width=LENGTH / 210)
    return apart(error_db(inversion(device.nec_paper_case()["field"])), -16.3)
