"""The wire as a multiport: the admittance matrix Y_M of its gaps (eq. 2).

The fixed cases have a wavelength of 1 m, so their lengths are in wavelengths.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, at_least, below, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import Part, fresh_cases, frozen_cases, refusals

from ..cases import paper_probe, wires
from ..experiments import convergence, far_field, thin_wires
from ..operations import COUPLING, PORT_ADMITTANCE

_POINT_MATCHING = Limit(
    0.03,
    "A code that matches the field at points is reciprocal, and conserves power, only to the "
    "accuracy of its mesh.",
)


def _admittance_cases(draw: Draw) -> Iterator[Case]:
    yield from wires.corners_of_the_domain(draw, PORT_ADMITTANCE)
    for port_position, gap_width, mistake in (
        ([0], 0, "a delta gap on a node"),
        ([0.23, -0.13], 0, "ports moved to the nearest node, or sorted"),
        ([0.23, -0.1], 1e-9, "cancellation in a narrow gap"),
        ([0.2, -0.2], 0.3, "a gap over several segments"),
        ([0.125, 0], 0.125, "gaps that touch"),
        ([0.375, -0.375], 0.05, "gaps that reach the ends"),
    ):
        ports = {"port_position": port_position, "gap_width": gap_width}
        yield Case({**wires.SMALL_WIRE, **ports}, mistake)
    every_third_diode = {"port_position": paper_probe.DIODE_POSITIONS[::3], "gap_width": 0.1}
    yield Case({**paper_probe.WIRE, **every_third_diode}, "the paper's wire")


def _short_wires_with_a_port(draw: Draw) -> Iterator[Case]:
    for case in wires.electrically_short_wires(draw):
        yield Case({**case.inputs, "port_position": [0.003], "gap_width": 0.002}, case.exposes)


def _thin_wires_with_ports() -> list[Arguments]:
    return [thin_wires.with_ports(wire) for wire in thin_wires.WIRES]


frozen_cases("SCATTERER-031", PORT_ADMITTANCE, _admittance_cases)
frozen_cases(
    "SCATTERER-050",
    PORT_ADMITTANCE,
    _short_wires_with_a_port,
    statement="The radiation conductance of a short wire matches the reference",
    part=Part("real part", np.real),
)
thin_wires.require_reference_answers(
    "SCATTERER-053", PORT_ADMITTANCE, _thin_wires_with_ports, physical=thin_wires.GAP_MODEL
)
fresh_cases("SCATTERER-032", PORT_ADMITTANCE, count=3)
refusals(
    "SCATTERER-033",
    PORT_ADMITTANCE,
    [{**wires.TWO_PORT, **breach} for breach in wires.BREACHES_OF_PORT_RULES],
)


@requirement(
    "SCATTERER-077",
    "The ports are reciprocal: Y_M equals its transpose",
    operation=PORT_ADMITTANCE,
    evidence="property",
    source="Lorentz reciprocity",
    limit=NUMERICAL,
    physical=_POINT_MATCHING,
    cases=listed(wires.ANTENNAS),
)
def admittance_is_symmetric(subject: Subject, **antenna: Any) -> Comparison:
    admittance = subject(PORT_ADMITTANCE, **antenna)
    return close(admittance, admittance.T)


@requirement(
    "SCATTERER-078",
    "At any ports, Y_M is reciprocal and passive, and stays the same if the wire and the "
    "wavelength are scaled together",
    operation=PORT_ADMITTANCE,
    evidence="property",
    source="Poynting's theorem, reciprocity and similitude",
    limit=NUMERICAL,
    cases=drawn(PORT_ADMITTANCE.sample, count=4),
)
def admittance_is_physical(subject: Subject, **case: Any) -> Iterator[Comparison]:
    admittance = subject(PORT_ADMITTANCE, **case)
    yield close(admittance, admittance.T)

    # Voltages v deliver the power v^H (Y_M + Y_M^H) v/4, so no eigenvalue may be negative.
    least_eigenvalue = np.linalg.eigvalsh(admittance + admittance.conj().T).min()
    yield below(-least_eigenvalue / np.linalg.norm(admittance))

    scale = 4
    enlarged = {**case, "frequency": case["frequency"] / scale}
    for dimension in ("length", "wire_radius", "port_position", "gap_width"):
        enlarged[dimension] = scale * case[dimension]
    yield close(subject(PORT_ADMITTANCE, **enlarged), admittance)


@requirement(
    "SCATTERER-079",
    "The power that the ports deliver equals the power that crosses a far sphere",
    operation=PORT_ADMITTANCE,
    also=[COUPLING],
    evidence="property",
    source="Poynting's theorem",
    limit=far_field.FAR_ZONE,
    physical=_POINT_MATCHING,
    cases=listed(wires.ANTENNAS),
)
def power_balances(subject: Subject, **antenna: Any) -> Comparison:
    ports = len(antenna["port_position"])
    voltage = np.array([1, 0.5j, -0.7])[:ports]
    current = subject(PORT_ADMITTANCE, **antenna) @ voltage
    delivered = np.vdot(voltage, current).real / 2

    def field_at(observer: Arguments) -> Any:
        return subject(COUPLING, **antenna, **observer) @ voltage

    return close(far_field.radiated_power(field_at), delivered)


@requirement(
    "SCATTERER-086",
    "With a stated gap width, the self-admittance converges as the segments are halved",
    operation=PORT_ADMITTANCE,
    evidence="property",
    source="Convergence of the moment method",
    limit=convergence.CONVERGES,
)
def finite_gap_converges(subject: Subject) -> Iterator[Comparison]:
    admittances = convergence.self_admittance_by_mesh(subject, gap_width=0.1)
    yield from convergence.check_convergence(admittances[:, np.newaxis])


@requirement(
    "SCATTERER-087",
    "A delta gap does not converge: each halving of the segments adds to its susceptance",
    operation=PORT_ADMITTANCE,
    evidence="property",
    source="The infinite capacitance of a delta gap",
    limit=Limit(
        1,
        "On a tube of radius a, each halving adds 4 a omega eps0 ln 2, which is 0.046 mS here. "
        "Segments that are many radii long resolve only part of that charge, so each halving must "
        "add at least 0.02 mS.",
    ),
)
def delta_gap_drifts(subject: Subject) -> Iterator[Comparison]:
    least_increase = 2e-5  # S
    susceptances = convergence.self_admittance_by_mesh(subject, gap_width=0).imag
    for increase in np.diff(susceptances):
        yield at_least(increase, least_increase)
