"""The field at the observer: each port's coupling b (eqs. 3 and 4), and the loaded wire's (eq. 1).

The fixed cases have a wavelength of 1 m, so their lengths are in wavelengths.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, listed
from nearfield_conformance.declare.comparison import Comparison, apart, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ...free_space import ETA
from ..cases import paper_probe, wires
from ..closed_forms import OPEN, SHORT, WAVENUMBER, Array
from ..experiments import far_field, simulation, thin_wires
from ..operations import (
    COUPLING,
    INDUCED_CURRENT,
    LOAD_VOLTAGES,
    PAPER,
    PLANE_WAVE_CURRENT,
    PORT_ADMITTANCE,
    SCATTERED_FIELD,
)

_BREACHES_OF_THE_RULES = (
    *wires.BREACHES_OF_PORT_RULES,
    {"observer": [1e-3, 0, 0.1]},  # inside the wire
    {"observer": [0, 2e6, 0]},  # too far away
)

# scatterer.coupling


def _coupling_cases(draw: Draw) -> Iterator[Case]:
    yield from wires.corners_of_the_domain(draw, COUPLING)
    for observer, components, mistake in (
        ([0.003, -0.004, 0.13], ["x", "z"], "the far field, or too few points, beside the wire"),
        ([0.01, 0.02, 0.1], ["y"], "an observer level with a node"),
        ([0, 0, 0.45], ["z"], "division by rho on the axis beyond the end"),
        ([3e-4, 4e-4, -0.47], ["x", "y"], "E_rho near the axis"),
        ([-0.3, 0.4, 0], ["x", "y", "z"], "the components swapped"),
        ([300, -400, 200], ["y", "z"], "the near terms dropped far away"),
    ):
        for component in components:
            yield Case({**wires.TWO_PORT, "observer": observer, "component": component}, mistake)
    yield Case({**paper_probe.PROBE, **paper_probe.OBSERVER}, "the paper's probe")

    past_the_end = {"observer": [3e-7, 4e-7, -0.45], "component": "x"}
    yield Case({**wires.TWO_PORT, **past_the_end}, "terms in 1/rho that cancel beside the axis")
    far_away = {"observer": [5.4e5, -7.2e5, 3e5]}
    yield Case({**wires.OBSERVED_TWO_PORT, **far_away}, "the farthest observer refused")
    crowded = {"port_position": (np.arange(64) - 31.5) / 100, "gap_width": 0.005}
    yield Case({**wires.OBSERVED_TWO_PORT, **crowded}, "the largest number of ports refused")


def _observed_thin_wires() -> Iterator[Arguments]:
    near_observer = {"observer": [0.15, 0.1, -0.2], "component": "x"}
    for wire in thin_wires.WIRES:
        for observer in (thin_wires.OBSERVER, near_observer):
            yield {**thin_wires.with_ports(wire), **observer}


frozen_cases("SCATTERER-034", COUPLING, _coupling_cases)
thin_wires.require_reference_answers(
    "SCATTERER-054", COUPLING, _observed_thin_wires, physical=thin_wires.END_MODEL
)
fresh_cases("SCATTERER-035", COUPLING, count=3)
refusals(
    "SCATTERER-036",
    COUPLING,
    [{**wires.OBSERVED_TWO_PORT, **breach} for breach in _BREACHES_OF_THE_RULES],
)


@requirement(
    "SCATTERER-080",
    "The far field that a port sends in a direction follows, by reciprocity, from the current that "
    "a plane wave from that direction induces at the port",
    operation=COUPLING,
    also=[PLANE_WAVE_CURRENT],
    evidence="property",
    source="Lorentz reciprocity",
    limit=far_field.FAR_ZONE,
    cases=listed(
        {**antenna, "gap_width": 0, "theta": theta}
        for antenna in wires.ANTENNAS
        for theta in (1, 2.3)
    ),
)
def transmits_as_it_receives(
    subject: Subject, theta: float, port_position: Array, gap_width: float, **wire: Any
) -> Comparison:
    """1 V across a port gives E_z = -j eta k exp(-jkr)/(4 pi r) sin(theta) I at the distance r.

    I is the current at the port under a wave of 1 V/m. It is the current at a point, so the gaps
    are delta gaps.
    """
    ports = {"port_position": port_position, "gap_width": gap_width}
    sent = subject(COUPLING, **wire, **ports, **far_field.observer_at(theta))
    received = subject(PLANE_WAVE_CURRENT, **wire, theta=theta, position=port_position)
    k, r = WAVENUMBER, far_field.DISTANCE
    spherical_wave = -1j * ETA * k * np.exp(-1j * k * r) / (4 * math.pi * r)
    return close(sent, spherical_wave * math.sin(theta) * received)


# scatterer.scattered_field


def _lit_two_port(states: Any) -> Arguments:
    return {
        **wires.OBSERVED_TWO_PORT,
        "load_impedance": states,
        "incident_field": wires.UNEVEN_FIELD,
    }


def _scattered_field_cases(draw: Draw) -> Iterator[Case]:
    yield from wires.corners_of_the_domain(draw, SCATTERED_FIELD)
    yield Case(_lit_two_port([[SHORT, SHORT]]), "the unloaded wire's own field left out")
    with_opens = [[OPEN, OPEN], [SHORT, OPEN], [OPEN, SHORT]]
    yield Case(_lit_two_port(with_opens), "a large resistance standing in for an open")
    with_reactances = [[2 + 6j, 21 - 630j], [300j, 50]]
    yield Case(_lit_two_port(with_reactances), "loads conjugated, or at the wrong ports")
    in_every_fifth_state = {
        **paper_probe.PROBE,
        **paper_probe.OBSERVER,
        "load_impedance": paper_probe.IDEAL_STATES[::5],
        "incident_field": paper_probe.FIELD_SAMPLES,
    }
    yield Case(in_every_fifth_state, "the paper's case")


def _loaded_thin_wires() -> Iterator[Arguments]:
    states = np.array([[SHORT, SHORT, SHORT], [100, 50j, SHORT], [30 - 150j, SHORT, 200]])
    for wire in thin_wires.WIRES:
        ports = len(wire.port_segments)
        yield {
            **thin_wires.with_ports(wire),
            **thin_wires.OBSERVER,
            "load_impedance": states[:, :ports],
            "incident_field": thin_wires.oblique_wave(wire),
        }


frozen_cases("SCATTERER-037", SCATTERED_FIELD, _scattered_field_cases)
thin_wires.require_reference_answers(
    "SCATTERER-055", SCATTERED_FIELD, _loaded_thin_wires, physical=thin_wires.GAP_MODEL
)
fresh_cases("SCATTERER-038", SCATTERED_FIELD, count=2)
refusals(
    "SCATTERER-039",
    SCATTERED_FIELD,
    [{**_lit_two_port([[SHORT, OPEN]]), **breach} for breach in _BREACHES_OF_THE_RULES],
)


@requirement(
    "SCATTERER-081",
    "With lossless loads, the power that the wire scatters equals the power that it takes from a "
    "plane wave",
    operation=SCATTERED_FIELD,
    evidence="property",
    source="The optical theorem",
    # This has no physical limit. It reads a phase 1e4 wavelengths away, which NEC-2's rounded
    # speed of light would spoil.
    limit=far_field.FAR_ZONE,
)
def optical_theorem(subject: Subject) -> Comparison:
    """The power taken from a wave of 1 V/m is -2 pi r Im(E_z exp(jkr))/(eta k).

    E_z is the field that is scattered forwards to the distance r. The wave arrives from broadside,
    and the wire scatters alike at every azimuth, so any broadside observer sees that field.
    """
    lossless_states = [[SHORT, SHORT], [OPEN, SHORT], [-90j, 150j]]

    def field_at(observer: Arguments) -> Any:
        return subject(
            SCATTERED_FIELD,
            **wires.RESONANT_ANTENNA,
            **observer,
            load_impedance=lossless_states,
            incident_field=[1, 1],  # the same from end to end
        )

    scattered = far_field.radiated_power(field_at)
    k, r = WAVENUMBER, far_field.DISTANCE
    forward = field_at(far_field.observer_at(math.pi / 2)) * np.exp(1j * k * r)
    taken = -2 * math.pi / (ETA * k) * r * forward.imag
    return close(scattered, taken)


@requirement(
    "SCATTERER-082",
    "The loaded wire's scattered field equals the unloaded wire's plus b . v, with the load "
    "voltages v of eq. 2",
    operation=SCATTERED_FIELD,
    also=[PORT_ADMITTANCE, COUPLING, INDUCED_CURRENT, LOAD_VOLTAGES],
    evidence="property",
    source=f"{PAPER}, eqs. 1 to 3",
    limit=NUMERICAL,
    cases=listed(
        [
            {**wires.RESONANT_ANTENNA, "loads": [60 - 25j, OPEN]},
            {**wires.LONG_ANTENNA, "loads": [60 - 25j, OPEN, SHORT]},
        ]
    ),
)
def field_is_a_superposition(
    subject: Subject, loads: list[complex], port_position: Array, gap_width: float, **wire: Any
) -> Comparison:
    antenna = {**wire, "port_position": port_position, "gap_width": gap_width}
    observer = {"observer": [0.3, -0.2, 0.4], "component": "y"}
    incident = [1, 2j, -0.5, 0.3 - 1j]
    states = [[SHORT] * len(loads), loads]
    unloaded, loaded = subject(
        SCATTERED_FIELD, **antenna, **observer, load_impedance=states, incident_field=incident
    )

    admittance = subject(PORT_ADMITTANCE, **antenna)
    short_circuit_current = subject(
        INDUCED_CURRENT,
        **wire,
        position=port_position,
        gap_width=gap_width,
        incident_field=incident,
    )
    voltage = subject(
        LOAD_VOLTAGES,
        port_admittance=admittance,
        load_impedance=loads,
        short_circuit_current=short_circuit_current,
    )
    coupling = subject(COUPLING, **antenna, **observer)
    return close(loaded, unloaded + coupling @ voltage, scale=[loaded, unloaded])


@requirement(
    "SCATTERER-104",
    "The loads must be known: with lossy diodes taken as ideal the error is larger than the field, "
    "and an off impedance that is 1 % wrong costs 11 dB",
    operation=SCATTERED_FIELD,
    also=simulation.steps_other_than(SCATTERED_FIELD),
    evidence="simulated",
    source=f"{PAPER}, section 4",
    limit=simulation.AT_REFERENCE_LEVEL,
)
def misjudged_diodes(subject: Subject) -> Iterator[Comparison]:
    """With the true loads, the error is -42.5 dB."""
    field = simulation.measure(subject, paper_probe.PIN_DIODE_STATES)

    assuming_ideal = simulation.Inversion.modelled_by(subject, paper_probe.IDEAL_STATES)
    yield apart(simulation.error_db(assuming_ideal.recover(field)), 4.6)

    nearly_true_states = paper_probe.states_with(
        on=paper_probe.PIN_DIODE_ON, off=1.01 * paper_probe.PIN_DIODE_OFF
    )
    assuming_nearly_true = replace(assuming_ideal, states=nearly_true_states)
    yield apart(simulation.error_db(assuming_nearly_true.recover(field)), -31.3)
