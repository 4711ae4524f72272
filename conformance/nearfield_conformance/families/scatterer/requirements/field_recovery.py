"""The way back to the incident field."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, apart, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from .. import cases
from .. import operations as op
from ..cases import SEEN, Cases, corners, variants
from ..closed_forms import OPEN, Array
from ..experiments import CHAIN, SECTION_4, Inversion, at_most, error_db, fit, measure


def interpolation_cases(draw: Draw) -> Cases:
    for method in ("spline", "linear", "free-spline"):
        for count in (1, 2, 3, 4, 5, 20, 64)[method == "free-spline" :]:
            case = op.INTERPOLATE_CURRENT.sample(draw, length=2.0, M=count, K=6, method=method)
            case["position"][:4] = -1, 1, -0.999, case["port_position"][0]
            yield Case(case, "another end condition, or ports assumed sorted or evenly spaced")
    yield from (draw.case(op.INTERPOLATE_CURRENT.sample) for _ in range(8))


frozen_cases("SCATTERER-040", op.INTERPOLATE_CURRENT, interpolation_cases)
fresh_cases("SCATTERER-041", op.INTERPOLATE_CURRENT)
refusals(
    "SCATTERER-042",
    op.INTERPOLATE_CURRENT,
    variants(
        {"length": 1, "port_current": [1, 2], "position": [0], "method": "spline"},
        {"port_position": [0.1, 0.1]},
        {"port_position": [0.1, 0.5]},
        {"port_position": [0.1], "port_current": [1], "method": "free-spline"},
    ),
)


@requirement(
    "SCATTERER-088",
    "Every interpolant passes through the currents at the ports",
    operation=op.INTERPOLATE_CURRENT,
    evidence="property",
    source=f"{op.PAPER}, Fig. 2",
    limit=NUMERICAL,
    cases=drawn(op.INTERPOLATE_CURRENT.sample, 5),
)
def passes_through_the_ports(subject: Subject, **case: Any) -> Comparison:
    got = subject(op.INTERPOLATE_CURRENT, **{**case, "position": case["port_position"]})
    return close(got, case["port_current"])


@requirement(
    "SCATTERER-089",
    "The spline is exact for a cubic current that vanishes at both ends",
    operation=op.INTERPOLATE_CURRENT,
    evidence="closed-form",
    source=f"{op.PAPER}, section 3",
    limit=NUMERICAL,
    cases=drawn(lambda draw: op.INTERPOLATE_CURRENT.sample(draw, method="spline"), 4),
)
def spline_keeps_cubics(subject: Subject, **case: Any) -> Comparison:
    def cubic(z: Array) -> Array:
        x = z / case["length"]
        return np.asarray((1 - 4 * x**2) * (1 + 3j * x))

    got = subject(op.INTERPOLATE_CURRENT, **{**case, "port_current": cubic(case["port_position"])})
    return close(got, cubic(case["position"]), scale=1.0)


def incident_cases(draw: Draw) -> Cases:
    yield from corners(draw, op.INCIDENT_FIELD)
    for count in (1, 2, 65):
        yield Case(op.INCIDENT_FIELD.sample(draw, N=count), "a circular product with Z")


frozen_cases("SCATTERER-043", op.INCIDENT_FIELD, incident_cases)
fresh_cases("SCATTERER-044", op.INCIDENT_FIELD, count=3)
refusals("SCATTERER-045", op.INCIDENT_FIELD)


@requirement(
    "SCATTERER-090",
    "Eq. 6 turns a plane wave's current back into the wave, as its mean under each basis function",
    operation=op.INCIDENT_FIELD,
    also=[op.PLANE_WAVE_CURRENT],
    evidence="closed-form",
    source=f"{op.PAPER}, eq. 6",
    limit=NUMERICAL,
    cases=listed(
        {**cases.wire(length, 1e-3, count), "theta": theta}
        for length, count, theta in ((0.5, 9, math.pi / 2), (1.7, 12, 0.8), (3.0, 30, 2.4))
    ),
)
def current_gives_back_the_wave(
    subject: Subject, theta: float, unknowns: int, **wire: float
) -> Comparison:
    z = cases.nodes(wire["length"], unknowns)
    current = subject(op.PLANE_WAVE_CURRENT, **wire, unknowns=unknowns, theta=theta, position=z)
    kd, cosine = 2 * math.pi * wire["length"] / (unknowns + 1), math.cos(theta)
    mean = (math.cos(kd * cosine) - math.cos(kd)) / (math.sin(theta) * (1 - math.cos(kd)))
    wave = mean * np.exp(2j * math.pi * cosine * z)
    return close(subject(op.INCIDENT_FIELD, **wire, current=current), wave)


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


def field_fit_cases(draw: Draw) -> Cases:
    yield from corners(draw, op.FIT_FIELD, 4)

    def sample(**given: Any) -> Arguments:
        return draw.case(partial(op.FIT_FIELD.sample, unknowns=15, regularisation=0, **given))

    yield Case(sample(M=2, P=3, knots=2), "the smallest fit")
    yield Case(sample(M=6, P=7, knots=6, K=8), "another spline, or knots put at the ports")
    yield Case(sample(M=6, P=12, knots=4), "the reference state's noise counted in every row")
    fixed = sample(M=5, P=9, knots=4)
    fixed["load_impedance"][:, 4] = -160j
    yield Case(fixed, "a fixed load ignored, or refused as a port that is never switched")


_FITTED = {
    **SEEN,
    "load_impedance": cases.one_shorted(2),
    "field": [1, 2, 3j],
    "knots": 2,
    "regularisation": 0,
    "position": [0],
}
frozen_cases("SCATTERER-046", op.FIT_FIELD, field_fit_cases)
fresh_cases("SCATTERER-047", op.FIT_FIELD, count=2)
refusals(
    "SCATTERER-048",
    op.FIT_FIELD,
    variants(_FITTED, {"knots": 3}, {"load_impedance": [[0, 50], [OPEN, 50], [75, 50]]}),
)


@requirement(
    "SCATTERER-091",
    "A cubic field is fitted exactly, past a known fixed load and a constant at the observer",
    operation=op.FIT_FIELD,
    also=[op.SCATTERED_FIELD],
    evidence="closed-form",
    source=f"Beyond {op.PAPER}, eq. 6",
    limit=NUMERICAL,
    cases=listed({"knots": knots} for knots in (4, 5)),
)
def fit_inverts_the_scattering(subject: Subject, knots: int) -> Comparison:
    cubic = np.polynomial.Polynomial([1, -2j, 0.5, 1 + 1j])
    probe = {
        **cases.wire(1.6, 1e-3, 23),
        "port_position": [-0.62, -0.3, 0.05, 0.33, 0.6, 0.2],
        "gap_width": 0.05,
        "observer": [1.5, 1, 0.4],
        "component": "z",
        "load_impedance": np.column_stack([cases.one_shorted(5), np.full(6, -160j)]),
    }
    field = subject(op.SCATTERED_FIELD, **probe, incident_field=cubic(np.linspace(-0.8, 0.8, 7)))
    z = np.linspace(-0.8, 0.8, 9)
    fitted = subject(
        op.FIT_FIELD, **probe, field=field + 0.1j, knots=knots, regularisation=0, position=z
    )
    return close(fitted, cubic(z))


@requirement(
    "SCATTERER-096",
    "Fitting a spline of the field itself recovers the paper's field to -50 dB",
    operation=op.FIT_FIELD,
    also=[op.SCATTERED_FIELD],
    evidence="simulated",
    source=f"Beyond {SECTION_4}",
    limit=Limit(1, "A fit escapes the interpolated current's error, so it must do 10 dB better."),
)
def fitted_field(subject: Subject) -> Comparison:
    return at_most(error_db(fit(subject, measure(subject))), -50)
