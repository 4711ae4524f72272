"""Cases in which the way back to the incident field is exact."""

import math
from typing import Any

import numpy as np

from ...declare import NUMERICAL, Comparison, Subject, close, drawn, listed, requirement
from . import layouts, networks
from . import operations as op
from .networks import Array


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


@requirement(
    "SCATTERER-090",
    "Eq. 6 turns a plane wave's current back into the wave, as its mean under each basis function",
    operation=op.INCIDENT_FIELD,
    also=[op.PLANE_WAVE_CURRENT],
    evidence="closed-form",
    source=f"{op.PAPER}, eq. 6",
    limit=NUMERICAL,
    cases=listed(
        {**layouts.wire(length, 1e-3, count), "theta": theta}
        for length, count, theta in ((0.5, 9, math.pi / 2), (1.7, 12, 0.8), (3.0, 30, 2.4))
    ),
)
def current_gives_back_the_wave(
    subject: Subject, theta: float, unknowns: int, **wire: float
) -> Comparison:
    z = layouts.nodes(wire["length"], unknowns)
    current = subject(op.PLANE_WAVE_CURRENT, **wire, unknowns=unknowns, theta=theta, position=z)
    kd, cosine = 2 * math.pi * wire["length"] / (unknowns + 1), math.cos(theta)
    mean = (math.cos(kd * cosine) - math.cos(kd)) / (math.sin(theta) * (1 - math.cos(kd)))
    wave = mean * np.exp(2j * math.pi * cosine * z)
    return close(subject(op.INCIDENT_FIELD, **wire, current=current), wave)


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
        **layouts.wire(1.6, 1e-3, 23),
        "port_position": [-0.62, -0.3, 0.05, 0.33, 0.6, 0.2],
        "gap_width": 0.05,
        "observer": [1.5, 1, 0.4],
        "component": "z",
        "load_impedance": np.column_stack([networks.one_shorted(5), np.full(6, -160j)]),
    }
    field = subject(op.SCATTERED_FIELD, **probe, incident_field=cubic(np.linspace(-0.8, 0.8, 7)))
    z = np.linspace(-0.8, 0.8, 9)
    fitted = subject(
        op.FIT_FIELD, **probe, field=field + 0.1j, knots=knots, regularisation=0, position=z
    )
    return close(fitted, cubic(z))
