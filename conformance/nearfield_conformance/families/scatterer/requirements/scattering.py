"""The field at the observer."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, listed
from nearfield_conformance.declare.comparison import Comparison, apart, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.requirement import NUMERICAL, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ...free_space import ETA
from .. import cases
from .. import operations as op
from ..cases import (
    ANTENNAS,
    BAD_PORTS,
    OFF,
    ON,
    PORTS,
    RAMP,
    REAL_DIODES,
    SEEN,
    STATES,
    Cases,
    K,
    corners,
    variants,
)
from ..closed_forms import OPEN, Array
from ..experiments import (
    CHAIN,
    END_MODEL,
    FAR,
    FAR_ZONE,
    FINDING,
    GAP_MODEL,
    SECTION_4,
    Inversion,
    error_db,
    far_observer,
    matches_on_thin_wires,
    measure,
    radiated_power,
)


def coupling_cases(draw: Draw) -> Cases:
    yield from corners(draw, op.COUPLING)
    for observer, components, mistake in (
        ([0.003, -0.004, 0.13], "xz", "the far field, or too few points, beside the wire"),
        ([0.01, 0.02, 0.1], "y", "an observer level with a node"),
        ([0, 0, 0.45], "z", "division by rho on the axis beyond the end"),
        ([3e-4, 4e-4, -0.47], "xy", "E_rho near the axis"),
        ([-0.3, 0.4, 0], "xyz", "the components swapped"),
        ([300, -400, 200], "yz", "the near terms dropped far away"),
    ):
        for component in components:
            yield Case({**PORTS, "observer": observer, "component": component}, mistake)
    yield Case({**cases.probe(), **cases.OBSERVER}, "the paper's probe")
    past_the_end = {"observer": [3e-7, 4e-7, -0.45], "component": "x"}
    yield Case({**PORTS, **past_the_end}, "terms in 1/rho that cancel beside the axis")
    yield Case({**SEEN, "observer": [5.4e5, -7.2e5, 3e5]}, "the farthest observer refused")
    crowded = {"port_position": (np.arange(64) - 31.5) / 100, "gap_width": 0.005}
    yield Case({**SEEN, **crowded}, "the largest number of ports refused")


_BAD_OBSERVERS = (*BAD_PORTS, {"observer": [1e-3, 0, 0.1]}, {"observer": [0, 2e6, 0]})
frozen_cases("SCATTERER-034", op.COUPLING, coupling_cases)
fresh_cases("SCATTERER-035", op.COUPLING, count=3)
refusals("SCATTERER-036", op.COUPLING, variants(SEEN, *_BAD_OBSERVERS))
matches_on_thin_wires("SCATTERER-054", op.COUPLING, END_MODEL)


@requirement(
    "SCATTERER-080",
    "A port transmits towards a direction as it receives from it",
    operation=op.COUPLING,
    also=[op.PLANE_WAVE_CURRENT],
    evidence="property",
    source="Lorentz reciprocity",
    limit=FAR_ZONE,
    cases=listed({**antenna, "gap_width": 0, "theta": t} for antenna in ANTENNAS for t in (1, 2.3)),
)
def transmits_as_it_receives(
    subject: Subject, theta: float, port_position: Array, gap_width: float, **wire: Any
) -> Comparison:
    ports = {"port_position": port_position, "gap_width": gap_width}
    sent = subject(op.COUPLING, **wire, **ports, **far_observer(theta))
    received = subject(op.PLANE_WAVE_CURRENT, **wire, theta=theta, position=port_position)
    spreading = -1j * ETA * K * np.exp(-1j * K * FAR) / (4 * math.pi * FAR)
    return close(sent, spreading * math.sin(theta) * received)


def scattered_cases(draw: Draw) -> Cases:
    yield from corners(draw, op.SCATTERED_FIELD)
    for states, mistake in (
        ([[0, 0]], "the unloaded wire's own field left out"),
        ([[OPEN, OPEN], [0, OPEN], [OPEN, 0]], "a large resistance standing in for an open"),
        ([[2 + 6j, 21 - 630j], [300j, 50]], "loads conjugated, or at the wrong ports"),
    ):
        yield Case({**SEEN, "load_impedance": states, "incident_field": RAMP}, mistake)
    lit = {"load_impedance": cases.STATES[::5], "incident_field": cases.SAMPLES}
    yield Case({**cases.probe(), **cases.OBSERVER, **lit}, "the paper's case")


_LIT = {**SEEN, "load_impedance": [[0, OPEN]], "incident_field": RAMP}
frozen_cases("SCATTERER-037", op.SCATTERED_FIELD, scattered_cases)
fresh_cases("SCATTERER-038", op.SCATTERED_FIELD, count=2)
refusals("SCATTERER-039", op.SCATTERED_FIELD, variants(_LIT, *_BAD_OBSERVERS))
matches_on_thin_wires("SCATTERER-055", op.SCATTERED_FIELD, GAP_MODEL)


@requirement(
    "SCATTERER-081",
    "With lossless loads, the power taken from a wave is the power scattered",
    operation=op.SCATTERED_FIELD,
    evidence="property",
    source="The optical theorem",
    # Not physical: it reads a phase 1e4 wavelengths away, which NEC-2's rounded c would spoil.
    limit=FAR_ZONE,
)
def optical_theorem(subject: Subject) -> Comparison:
    states = [[0, 0], [OPEN, 0], [-90j, 150j]]
    lit = {**ANTENNAS[0], "load_impedance": states, "incident_field": [1, 1]}
    scattered = radiated_power(lambda far: subject(op.SCATTERED_FIELD, **lit, **far))
    forward = subject(op.SCATTERED_FIELD, **lit, **far_observer(math.pi / 2)) * np.exp(1j * K * FAR)
    taken = -2 * math.pi / (ETA * K) * FAR * forward.imag
    return close(scattered, taken)


@requirement(
    "SCATTERER-082",
    "The scattered field is the unloaded wire's plus b . v, with the v of eq. 2",
    operation=op.SCATTERED_FIELD,
    also=[op.PORT_ADMITTANCE, op.COUPLING, op.INDUCED_CURRENT, op.LOAD_VOLTAGES],
    evidence="property",
    source=f"{op.PAPER}, eqs. 1 to 3",
    limit=NUMERICAL,
    cases=listed(
        {**antenna, "loads": [60 - 25j, OPEN, 0][: len(antenna["port_position"])]}
        for antenna in ANTENNAS
    ),
)
def field_is_a_superposition(
    subject: Subject, loads: list[complex], port_position: Array, **wire: Any
) -> Comparison:
    ports = {**wire, "port_position": port_position}
    seen = {**ports, "observer": [0.3, -0.2, 0.4], "component": "y"}
    lit = {"incident_field": [1, 2j, -0.5, 0.3 - 1j]}
    shorted, loaded = subject(
        op.SCATTERED_FIELD, **seen, load_impedance=[[0] * len(loads), loads], **lit
    )
    voltages = subject(
        op.LOAD_VOLTAGES,
        port_admittance=subject(op.PORT_ADMITTANCE, **ports),
        load_impedance=loads,
        short_circuit_current=subject(op.INDUCED_CURRENT, **wire, position=port_position, **lit),
    )
    return close(loaded, shorted + subject(op.COUPLING, **seen) @ voltages, scale=[loaded, shorted])


@requirement(
    "SCATTERER-104",
    "The loads must be known: diodes taken as ideal lose the field, and 1 % off costs 11 dB",
    operation=op.SCATTERED_FIELD,
    also=CHAIN[1:],
    evidence="simulated",
    source=SECTION_4,
    limit=FINDING,
)
def misjudged_diodes(subject: Subject) -> Iterator[Comparison]:
    field, ideal = measure(subject, REAL_DIODES), Inversion.of(subject)

    def error_assuming(states: Array) -> float:
        return error_db(Inversion(subject, {**ideal.network, "load_impedance": states})(field))

    yield apart(error_assuming(STATES), 4.6)
    yield apart(error_assuming(np.where(STATES == 0, ON, 1.01 * OFF)), -31.3)
