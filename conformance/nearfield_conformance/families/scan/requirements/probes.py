"""Imperfect probes: what they read, how they are calibrated, and what calibration gains."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, at_least, close, norm
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ...free_space import ETA, wavenumber
from .. import closed_forms, experiments
from ..cases import CELL_SHAPE, lattice
from ..closed_forms import Array
from ..domains import IDEAL_PROBES, is_determined, probes, short
from ..operations import PROBE_CALIBRATION, PROBE_CORRECTION, PROBE_READINGS


def _readings(draw: Draw) -> Iterator[Case | Arguments]:
    quiet = np.zeros((2, 3))
    for response, exposes in (
        (IDEAL_PROBES, "all three probes taken to be in one place"),
        (IDEAL_PROBES * draw.phasors((3, 1)), "a probe's phase dropped"),
        (np.eye(3, 6, 1), "the response transposed"),
        (np.eye(3, 6, 3), "E not divided by eta"),
        (probes(draw, 1e-5, 1e-5), "weak cross-axis response and pickup dropped"),
    ):
        yield Case(PROBE_READINGS.sample(draw, response=response, noise=quiet), exposes)
    yield Case(PROBE_READINGS.sample(draw, N=3), "points and probes confused")
    for _ in range(10):
        yield draw.case(PROBE_READINGS.sample)


frozen_cases("SCAN-080", PROBE_READINGS, _readings)
fresh_cases("SCAN-081", PROBE_READINGS)
refusals("SCAN-082", PROBE_READINGS)


@requirement(
    "SCAN-083",
    "A probe whose pickup of E equals its response to H has a cardioid pattern",
    operation=PROBE_READINGS,
    evidence="closed-form",
    source="Hirayama, section 4",
    limit=NUMERICAL,
)
def cardioid(subject: Subject) -> Comparison:
    # Waves with E along z, travelling at these angles from y, on an H_x probe that picks up E_z.
    angles = np.linspace(0, np.pi, 7)
    h = np.stack([np.cos(angles), -np.sin(angles), 0 * angles], axis=-1)[:, None].repeat(3, 1)
    e = np.broadcast_to([0, 0, ETA], h.shape)
    got = subject(
        PROBE_READINGS, e=e, h=h, response=IDEAL_PROBES + np.eye(3, 6, 5), noise=0 * h[:, 0]
    )
    return close(got[:, 0], 1 + np.cos(angles))


def _one_line(regularisation: float) -> Arguments:
    scan = experiments.line_scans(probes(Draw.seeded("one line")), turns=(0,), count=7)
    return {name: short(value) for name, value in scan.items()} | {"regularisation": regularisation}


def _calibrations(draw: Draw) -> Iterator[Case | Arguments]:
    def case(**given: Any) -> Arguments:
        return PROBE_CALIBRATION.sample(draw, **{"regularisation": 0.0} | given)

    yield Case(case(N=6), "exactly six points refused")
    yield Case(case(N=40), "only the first points used")
    for regularisation in (1e-3, 0.03, 1.0):
        yield Case(
            case(regularisation=regularisation), "a pull towards zero, or one not scaled by |F|"
        )
    for regularisation in (3e-3, 0.1):
        yield Case(_one_line(regularisation), "one line's scan refused in spite of regularisation")
    for name, factor, exposes in (
        ("readings", 1e-6, "raw readings, far smaller than H, lost against the ideal"),
        ("e", 1e-2, "small singular values cut off"),
    ):
        drawn_case = case()
        yield Case(drawn_case | {name: short(drawn_case[name] * factor)}, exposes)
    weak = case()
    yield Case(
        weak | {name: short(weak[name] * 1e-12) for name in ("e", "h", "readings")},
        "a fixed threshold of rank",
    )
    for _ in range(8):
        yield draw.case(_well_posed)


def _well_posed(draw: Draw) -> Arguments:
    case = PROBE_CALIBRATION.sample(draw)
    draw.assume(is_determined(case, worst_condition=100))
    return case


frozen_cases("SCAN-084", PROBE_CALIBRATION, _calibrations)
fresh_cases("SCAN-085", PROBE_CALIBRATION, _well_posed, count=4)
refusals("SCAN-086", PROBE_CALIBRATION, [_one_line(0.0)])


@requirement(
    "SCAN-087",
    "Scans of the line fed from either end and turned by 90 degrees give the whole response",
    operation=PROBE_CALIBRATION,
    evidence="closed-form",
    source=PROBE_CALIBRATION.source,
    limit=NUMERICAL,
    cases=drawn(lambda draw: {"response": probes(draw)}, 5),
)
def recovers_the_response(subject: Subject, response: Array) -> Comparison:
    scans = experiments.line_scans(response, turns=(0, 2, 1), count=5)
    return close(subject(PROBE_CALIBRATION, **scans, regularisation=0.0), response)


@requirement(
    "SCAN-088",
    "Without regularisation, the calibration's residual is orthogonal to every field component",
    operation=PROBE_CALIBRATION,
    evidence="property",
    source=PROBE_CALIBRATION.source,
    limit=NUMERICAL,
    cases=drawn(lambda draw: PROBE_CALIBRATION.sample(draw, regularisation=0.0, N=12), 5),
)
def least_squares(subject: Subject, **case: Any) -> Comparison:
    fields = np.hstack([case["h"], case["e"] / ETA])
    fitted = fields @ subject(PROBE_CALIBRATION, **case).T
    expected = fields.conj().T @ case["readings"]
    return close(fields.conj().T @ fitted, expected, scale=norm(fields) * norm(case["readings"]))


def _corrections(draw: Draw) -> Iterator[Case | Arguments]:
    def case(**given: Any) -> Arguments:
        return PROBE_CORRECTION.sample(draw, **{"X": 3, "Y": 3, "Z": 3, "steps": 2} | given)

    yield Case(case(X=5, Y=4, steps=1), "x and y confused")
    yield Case(case(Z=5, steps=1), "three layers assumed")
    yield Case(case(steps=0), "a step taken when none is asked for")
    paper = {"frequency": 3e9, "spacing": 1.5e-3 * CELL_SHAPE}
    yield Case(case(steps=8, response=probes(draw, 0.2, 0.02), **paper), "the steps cut short")
    yield Case(
        case(response=short(probes(draw, 0.2, 0.02) * 1e-3j), **paper), "a gain near 1 assumed"
    )
    yield Case(case(response=np.roll(IDEAL_PROBES, 1, 0)), "swapped cables: a zero on the diagonal")
    for frequency in (9e3, 100e9):
        yield Case(case(frequency=frequency), "a corner of the domain")


frozen_cases("SCAN-089", PROBE_CORRECTION, _corrections)
fresh_cases("SCAN-090", PROBE_CORRECTION, count=3)
refusals(
    "SCAN-091",
    PROBE_CORRECTION,
    [PROBE_CORRECTION.sample(Draw.seeded("blind")) | {"response": np.ones((3, 6))}],
)


@requirement(
    "SCAN-092",
    "For H linear in position, one step undoes gain, cross-axis response and pickup exactly",
    operation=PROBE_CORRECTION,
    evidence="closed-form",
    source=PROBE_CALIBRATION.source,
    limit=NUMERICAL,
    cases=drawn(lambda draw: {"response": probes(draw), "gradient": draw.phasors((3, 3), 100)}, 5),
)
def undoes_the_probes(subject: Subject, response: Array, gradient: Array) -> Comparison:
    spacing = 3e-3 * CELL_SHAPE
    h = 1 + lattice(0, spacing, (4, 3, 3)) @ gradient
    e_over_eta = closed_forms.curl(gradient) / (1j * wavenumber(3e9))
    readings = h @ response[:, :3].T + response[:, 3:] @ e_over_eta
    got = subject(
        PROBE_CORRECTION,
        frequency=3e9,
        spacing=spacing,
        readings=readings,
        response=response,
        steps=1,
    )
    return close(got, h)


@requirement(
    "SCAN-093",
    "Simulated: three heads calibrated on the line put at least 6 dB less error into the minor "
    "components of S over a dipole",
    operation=PROBE_CALIBRATION,
    also=[PROBE_CORRECTION],
    evidence="simulated",
    source=PROBE_CALIBRATION.source,
    limit=Limit(
        1,
        "Three layers cannot resolve the error of second order in the pickup of 0.1. That leaves "
        "a tenth, times up to 2.5 for the steep near field. Ignoring the pickup gains 1 to 2 dB.",
    ),
    cases=listed({"head": head} for head in range(3)),
)
def gain_on_another_field(subject: Subject, head: int) -> Comparison:
    trial = experiments.calibration_trial(subject, head)
    before, after = (norm((s - trial.perfect)[..., :2]) for s in (trial.raw, trial.corrected))
    return at_least(10 * np.log10(before / after), 6)
