"""The unloaded wire's impedance matrix and currents."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ...free_space import ETA
from .. import cases
from .. import operations as op
from ..cases import RAMP, SMALL, STUBBY, Cases, K, corners, short_wires, variants
from ..domains.multiport import short
from ..experiments import CONVERGES, END_MODEL, REAL_PART, converges, matches_on_thin_wires


def impedance_cases(draw: Draw) -> Cases:
    yield from corners(draw, op.WIRE_IMPEDANCE)
    for count in (1, 2, 3):
        yield Case(cases.wire(0.45, 1e-3, count), "too few unknowns for a slice")
    yield Case(cases.wire(0.02002, 5e-4, 19), "segments of two radii")
    yield Case(cases.wire(24.9, 1e-3, 100), "distant elements approximated or dropped")
    yield Case(cases.WIRE, "the paper's wire")


frozen_cases("SCATTERER-022", op.WIRE_IMPEDANCE, impedance_cases)
fresh_cases("SCATTERER-023", op.WIRE_IMPEDANCE, count=3)
refusals("SCATTERER-024", op.WIRE_IMPEDANCE, variants(SMALL, STUBBY))
frozen_cases(
    "SCATTERER-049",
    op.WIRE_IMPEDANCE,
    partial(short_wires, operation=op.WIRE_IMPEDANCE),
    statement="The radiation resistance of short segments matches the reference",
    part=REAL_PART,
)


@requirement(
    "SCATTERER-075",
    "One sinusoid on a thin half-wave wire has the induced-EMF impedance, 73.079 + 42.515j ohm",
    operation=op.WIRE_IMPEDANCE,
    evidence="closed-form",
    source="The induced-EMF method: eta/(4 pi) (Cin(2 pi) + j Si(2 pi))",
    limit=Limit(1e-5, "The closed form has no thickness. This wire differs by about 1e-6."),
)
def half_wave_dipole(subject: Subject) -> Comparison:
    got = subject(op.WIRE_IMPEDANCE, **cases.wire(0.49999999, 2e-7, 1))
    return close(got[0], ETA / (4 * math.pi) * (2.4376533930572244 + 1.4181515761326284j))


@requirement(
    "SCATTERER-076",
    "A short wire's triangular current has the radiation resistance eta (kL)^2/(24 pi)",
    operation=op.WIRE_IMPEDANCE,
    evidence="closed-form",
    source="The short dipole",
    limit=Limit(2e-3, "The next term is (kL)^2/30 of it, which is 1.2e-3 at 0.03 wavelengths."),
    cases=listed({"length": length} for length in (0.01, 0.03)),
)
def short_dipole(subject: Subject, length: float) -> Comparison:
    got = subject(op.WIRE_IMPEDANCE, **cases.wire(length, 1e-4, 1))
    return close(got[0].real, ETA * (K * length) ** 2 / (24 * math.pi))


def wave_cases(draw: Draw) -> Cases:
    yield from corners(draw, op.PLANE_WAVE_CURRENT)
    position = [-0.4, -0.37, -0.1, 0, 0.123, 0.39, 0.4]
    for theta, mistake in (
        (np.pi / 2, "the current at the wire's ends, at nodes and between them"),
        (1e-6, "0 over 0 towards grazing incidence"),
        (np.pi - 1e-3, "0 over 0 towards grazing incidence"),
        (2.2, "the wave's direction reversed"),
        (-0.9, "sin(theta) taken as positive"),
        (7.5, "an angle beyond a turn"),
    ):
        yield Case({**SMALL, "theta": theta, "position": position}, mistake)
    for count in (1, 2):
        few = {**cases.wire(0.47, 1e-3, count), "theta": 1.0, "position": [0, 0.1]}
        yield Case(few, "too few unknowns for a recursion")
    along = {"theta": np.pi / 2, "position": [0, 0.25, 1.3, -2.4]}
    yield Case({**cases.WIRE, **along}, "the paper's wire")


frozen_cases("SCATTERER-025", op.PLANE_WAVE_CURRENT, wave_cases)
fresh_cases("SCATTERER-026", op.PLANE_WAVE_CURRENT, count=3)
refusals("SCATTERER-027", op.PLANE_WAVE_CURRENT, [{**SMALL, **STUBBY, "theta": 1, "position": [0]}])


matches_on_thin_wires("SCATTERER-051", op.PLANE_WAVE_CURRENT, END_MODEL)


@requirement(
    "SCATTERER-083",
    "The current vanishes at both ends, and a mirrored wave drives the mirrored current",
    operation=op.PLANE_WAVE_CURRENT,
    evidence="property",
    source="The wire's symmetry",
    limit=NUMERICAL,
    cases=drawn(op.PLANE_WAVE_CURRENT.sample, 4),
)
def current_is_mirrored(subject: Subject, theta: float, **case: Any) -> Iterator[Comparison]:
    case["position"] = case["length"] * np.linspace(-0.5, 0.5, 12)
    current = subject(op.PLANE_WAVE_CURRENT, **case, theta=theta)
    yield close(subject(op.PLANE_WAVE_CURRENT, **case, theta=math.pi - theta), current[::-1])
    yield close(current[[0, -1]], np.zeros(2), scale=current)


@requirement(
    "SCATTERER-085",
    "The current under a plane wave converges as the segments are halved",
    operation=op.PLANE_WAVE_CURRENT,
    evidence="property",
    source="Convergence of the moment method",
    limit=CONVERGES,
    cases=listed({"length": length} for length in (0.5, 1.0)),
)
def current_converges(subject: Subject, length: float) -> Iterator[Comparison]:
    wave = {"theta": 1.0, "position": cases.nodes(length, 4)}
    wires = [cases.wire(length, 1e-4, count) for count in (9, 19, 39, 79)]
    yield from converges([subject(op.PLANE_WAVE_CURRENT, **wire, **wave) for wire in wires])


def induced_cases(draw: Draw) -> Cases:
    yield from corners(draw, op.INDUCED_CURRENT)
    base = {**SMALL, "position": [-0.21, 0, 0.1], "gap_width": 0, "incident_field": RAMP}
    for count in (2, 3, 4, 9, 60):
        samples = short(draw.phasors((count,)))
        yield Case({**base, "incident_field": samples}, "another spline, or samples taken as nodes")
    for width in (1e-9, 0.03, 0.35):
        yield Case(
            {**base, "gap_width": width}, "the gap's mean taken as its centre, or cancelling"
        )
    yield Case({**base, "position": [0], "gap_width": 0.8}, "a gap as long as the wire")
    diodes = {"position": cases.DIODES, "gap_width": 0.05}
    yield Case({**cases.WIRE, **diodes, "incident_field": cases.SAMPLES}, "the paper's")


frozen_cases("SCATTERER-028", op.INDUCED_CURRENT, induced_cases)
fresh_cases("SCATTERER-029", op.INDUCED_CURRENT, count=3)
refusals(
    "SCATTERER-030",
    op.INDUCED_CURRENT,
    variants(
        {**SMALL, "position": [0], "gap_width": 0.04, "incident_field": RAMP},
        {"position": [0.39]},
        {"incident_field": [1]},
    ),
)
matches_on_thin_wires("SCATTERER-052", op.INDUCED_CURRENT, END_MODEL)


@requirement(
    "SCATTERER-084",
    "A sampled plane wave induces the plane wave's current",
    operation=op.INDUCED_CURRENT,
    also=[op.PLANE_WAVE_CURRENT],
    evidence="property",
    source=f"{op.PAPER}, section 2",
    limit=Limit(1e-6, "A cubic spline at steps of 0.01 wavelengths is within (kh)^4/35 = 5e-7."),
    cases=listed({"theta": theta} for theta in (0.6, 2.0)),
)
def samples_stand_for_the_wave(subject: Subject, theta: float) -> Comparison:
    wire = {**cases.wire(0.9, 1e-3, 14), "position": [-0.31, 0, 0.2]}
    wave = math.sin(theta) * np.exp(1j * K * math.cos(theta) * np.linspace(-0.45, 0.45, 91))
    sampled = subject(op.INDUCED_CURRENT, **wire, gap_width=0, incident_field=wave)
    return close(sampled, subject(op.PLANE_WAVE_CURRENT, **wire, theta=theta))
