"""The admittance matrix of the wire's ports."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, at_least, below, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from .. import cases
from .. import operations as op
from ..cases import ANTENNAS, BAD_PORTS, PORTS, SMALL, Cases, corners, short_wires, variants
from ..experiments import (
    CONVERGES,
    FAR_ZONE,
    GAP_MODEL,
    REAL_PART,
    converges,
    matches_on_thin_wires,
    radiated_power,
    self_admittances,
)


def admittance_cases(draw: Draw) -> Cases:
    yield from corners(draw, op.PORT_ADMITTANCE)
    for ports, width, mistake in (
        ([0], 0, "a delta gap on a node"),
        ([0.23, -0.13], 0, "ports moved to the nearest node, or sorted"),
        ([0.23, -0.1], 1e-9, "cancellation in a narrow gap"),
        ([0.2, -0.2], 0.3, "a gap over several segments"),
        ([0.125, 0], 0.125, "gaps that touch"),
        ([0.375, -0.375], 0.05, "gaps that reach the ends"),
    ):
        yield Case({**SMALL, "port_position": ports, "gap_width": width}, mistake)
    diodes = cases.probe(port_position=cases.DIODES[::3], gap_width=0.1)
    yield Case(diodes, "the paper's wire")


frozen_cases("SCATTERER-031", op.PORT_ADMITTANCE, admittance_cases)
fresh_cases("SCATTERER-032", op.PORT_ADMITTANCE, count=3)
refusals("SCATTERER-033", op.PORT_ADMITTANCE, variants(PORTS, *BAD_PORTS))
frozen_cases(
    "SCATTERER-050",
    op.PORT_ADMITTANCE,
    partial(short_wires, operation=op.PORT_ADMITTANCE),
    statement="The radiation conductance of a short wire matches the reference",
    part=REAL_PART,
)
matches_on_thin_wires("SCATTERER-053", op.PORT_ADMITTANCE, GAP_MODEL)
_POINT_MATCHING = Limit(
    0.03, "A code that matches at points keeps reciprocity and power only as well as its mesh."
)


@requirement(
    "SCATTERER-077",
    "The port admittance is reciprocal",
    operation=op.PORT_ADMITTANCE,
    evidence="property",
    source="Lorentz reciprocity",
    limit=NUMERICAL,
    physical=_POINT_MATCHING,
    cases=listed(ANTENNAS),
)
def admittance_is_symmetric(subject: Subject, **antenna: Any) -> Comparison:
    admittance = subject(op.PORT_ADMITTANCE, **antenna)
    return close(admittance, admittance.T)


@requirement(
    "SCATTERER-078",
    "The wire is passive and reciprocal at any ports, and has no scale but the wavelength",
    operation=op.PORT_ADMITTANCE,
    evidence="property",
    source="Poynting's theorem, reciprocity and similitude",
    limit=NUMERICAL,
    cases=drawn(op.PORT_ADMITTANCE.sample, 4),
)
def admittance_is_physical(subject: Subject, **case: Any) -> Iterator[Comparison]:
    admittance = subject(op.PORT_ADMITTANCE, **case)
    yield close(admittance, admittance.T)
    least = np.linalg.eigvalsh(admittance + admittance.conj().T)[0]
    yield below(-least / np.linalg.norm(admittance))
    sizes = {
        name: 4 * case[name] for name in ("length", "wire_radius", "port_position", "gap_width")
    }
    larger = {**case, **sizes, "frequency": case["frequency"] / 4}
    yield close(subject(op.PORT_ADMITTANCE, **larger), admittance)


@requirement(
    "SCATTERER-079",
    "The power that the ports deliver is the power that crosses a far sphere",
    operation=op.PORT_ADMITTANCE,
    also=[op.COUPLING],
    evidence="property",
    source="Poynting's theorem",
    limit=FAR_ZONE,
    physical=_POINT_MATCHING,
    cases=listed(ANTENNAS),
)
def power_balances(subject: Subject, **antenna: Any) -> Comparison:
    voltage = np.array([1, 0.5j, -0.7])[: len(antenna["port_position"])]
    delivered = np.vdot(voltage, subject(op.PORT_ADMITTANCE, **antenna) @ voltage).real / 2
    radiated = radiated_power(lambda far: subject(op.COUPLING, **antenna, **far) @ voltage)
    return close(radiated, delivered)


@requirement(
    "SCATTERER-086",
    "With a stated gap width, the self-admittance converges as the segments are halved",
    operation=op.PORT_ADMITTANCE,
    evidence="property",
    source="Convergence of the moment method",
    limit=CONVERGES,
)
def finite_gap_converges(subject: Subject) -> Iterator[Comparison]:
    yield from converges(self_admittances(subject, 0.1))


@requirement(
    "SCATTERER-087",
    "A delta gap does not converge: each halving of the segments adds to its susceptance",
    operation=op.PORT_ADMITTANCE,
    evidence="property",
    source="The infinite capacitance of a delta gap",
    limit=Limit(
        1,
        "On a tube, each halving adds 4 a omega eps0 ln 2, here 0.046 mS. Segments of many radii "
        "resolve only part of that charge, so the bound is 0.02 mS.",
    ),
)
def delta_gap_drifts(subject: Subject) -> Iterator[Comparison]:
    susceptance = np.ravel(self_admittances(subject, 0)).imag
    yield from (at_least(step, 2e-5) for step in np.diff(susceptance))
