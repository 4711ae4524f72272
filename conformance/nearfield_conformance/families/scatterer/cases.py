"""Where the cases lie."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...declare.cases import Case
from ...declare.draw import Draw
from ...declare.operation import Operation
from ...declare.parameters import Arguments
from ..free_space import LIGHT_SPEED
from . import operations as op
from .closed_forms import OPEN, Array
from .domains import multiport
from .domains.multiport import short

Cases = Iterator[Case | Arguments]

# The frequency at which metres are wavelengths.
ONE_METRE = LIGHT_SPEED

K = 2 * math.pi  # rad/m, at a wavelength of 1 m


def nodes(length: float, count: int) -> Array:
    """The inner nodes of a wire with `count` unknowns."""
    return length * (np.arange(1, count + 1) / (count + 1) - 0.5)


def wire(length: float, wire_radius: float, count: int) -> Arguments:
    """A wire whose sizes are in wavelengths."""
    return {"frequency": ONE_METRE, "length": length, "wire_radius": wire_radius, "unknowns": count}


def one_shorted(ports: int) -> Array:
    """The paper's states: every diode on, then one on at a time."""
    return np.vstack([np.zeros(ports), np.where(np.eye(ports), 0, OPEN)]).astype(complex)


LENGTH = 5.0
# With 209 unknowns the 20 equally spaced diodes fall on nodes.
WIRE = wire(LENGTH, 1e-3, 209)
NODES = nodes(LENGTH, 209)
DIODES = NODES[9::10]
OBSERVER = {"observer": [0, 5, 0], "component": "z"}
STATES = one_shorted(20)


def true_field(z: Array) -> Array:
    """cos^2(pi z/5) exp(j 0.4 kz) in V/m, with z in wavelengths."""
    return np.asarray(np.cos(np.pi * z / LENGTH) ** 2 * np.exp(0.8j * np.pi * z))


# A spline through these is within 1e-5 of the formula.
SAMPLES = multiport.short(true_field(np.linspace(-LENGTH / 2, LENGTH / 2, 101)), 9)


def probe(**changes: Any) -> Arguments:
    """The paper's wire and ports. It states no gap width, so the gaps are delta gaps."""
    return {**WIRE, "port_position": DIODES, "gap_width": 0.0, **changes}


# A small PIN diode at 10 GHz: 2 ohm and 0.1 nH when on; 25 fF beside 20 kohm when off.
ON, OFF = 2 + 6.3j, 21 - 630j
REAL_DIODES = np.where(STATES == 0, ON, OFF)

# Admittances from a tiny probe's to a busbar's: no fixed impedance can stand for an ideal state.
LEVELS = (
    (1e-12, "a large resistance standing in for an open, or a large load taken as one"),
    (1e-7, "a large resistance standing in for an open"),
    (1e3, "a small resistance standing in for a short"),
    (1e9, "a small resistance standing in for a short, or a small load taken as one"),
)

# Symmetric, so that a neighbour with one entry changed is nearly so.
NEARLY_SYMMETRIC = np.array(
    [[0.02 + 0.01j, 0.004j, 0.002], [0.004j, 0.03, -0.003j], [0.002, -0.003j, 0.01 - 0.01j]]
)
SMALL = wire(0.8, 2e-3, 7)
PORTS = {**SMALL, "port_position": [0.23, -0.1], "gap_width": 0.04}
SEEN = {**PORTS, "observer": [0.6, -0.8, 0.3], "component": "z"}
RAMP = [1, 0.5 - 1j, -0.3j, 2, 0.25 + 0.5j]


STUBBY = {"wire_radius": 0.015, "unknowns": 39}
BAD_PORTS: tuple[Arguments, ...] = (
    STUBBY,
    {"port_position": [0.1, 0.1], "gap_width": 0},
    {"port_position": [0.1, 0.12]},
    {"port_position": [0.39, 0]},
)


def variants(base: Arguments, *changes: Arguments) -> list[Arguments]:
    return [{**base, **change} for change in changes]


def corners(draw: Draw, operation: Operation, count: int = 8) -> Cases:
    """The corners of the mesh's domain, then random wires."""

    def sample(**given: Any) -> Arguments:
        return draw.case(partial(operation.sample, **given))

    yield Case(sample(d_over_wavelength=0.25), "triangles standing in for sinusoids")
    yield Case(sample(d_over_wavelength=1e-3), "too few digits for the shortest segments")
    yield Case(sample(a_over_wavelength=1e-7), "sqrt(z^2 + a^2) - z cancelling on a thin wire")
    thick = sample(a_over_wavelength=0.02, d_over_wavelength=0.042)
    yield Case(thick, "the radius dropped from the kernel, or from its phase")
    for frequency in (1.0, 1e15):
        yield Case(sample(frequency=frequency), "a wavelength of 1 m, or an absolute tolerance")
    yield from (sample() for _ in range(count))


def short_wires(draw: Draw, operation: Operation) -> Cases:
    for count in (1, 1, 2, 3, 4):
        case = wire(draw.uniform(0.015, 0.02) * (count + 1), 1e-4, count)
        if operation is op.PORT_ADMITTANCE:
            case |= {"port_position": [0.003], "gap_width": 0.002}
        yield Case(case, "the small radiating part lost beside the reactance")


# Length and radius in wavelengths, segments, and the segments that are ports.
_DEVICES = (
    (0.25, 1e-4, 21, (10, 6)),
    (0.48, 5e-4, 21, (10, 4, 15)),
    (0.75, 1e-3, 25, (12,)),
    (1.3, 2e-4, 39, (8, 19, 25)),
    (2.2, 1e-3, 55, (12, 27, 40)),
)


def _devices() -> Iterator[tuple[Arguments, Arguments, Array]]:
    """Each wire, its ports, and the centres of some segments along it."""
    for length, radius, segments, ports in _DEVICES:
        centres = short(length * ((np.arange(segments) + 0.5) / segments - 0.5), 12)
        gaps = {"port_position": centres[list(ports)], "gap_width": length / segments}
        yield wire(length, radius, 2 * segments - 1), gaps, centres[2:-2:3]


def wave_samples(length: float, theta: float) -> Array:
    z = np.linspace(-length / 2, length / 2, 61)
    return short(np.sin(theta) * np.exp(2j * np.pi * z * np.cos(theta)), 6)


def device_cases(draw: Draw, operation: Operation) -> Iterator[Arguments]:
    for mesh, gaps, centres in _devices():
        seen = {**mesh, **gaps, "observer": [0.6, -0.8, 0.45], "component": "z"}
        lit = {"incident_field": wave_samples(mesh["length"], 1.1)}
        if operation is op.PLANE_WAVE_CURRENT:
            yield from ({**mesh, "theta": t, "position": centres} for t in (np.pi / 2, 0.9, 2.0))
        elif operation is op.INDUCED_CURRENT:
            yield {**mesh, "position": centres, "gap_width": 0, **lit}
        elif operation is op.PORT_ADMITTANCE:
            yield {**mesh, **gaps}
        elif operation is op.COUPLING:
            yield from (seen, {**seen, "observer": [0.15, 0.1, -0.2], "component": "x"})
        else:
            states = np.array([[0, 0, 0], [100, 50j, 0], [30 - 150j, 0, 200]])
            yield {**seen, "load_impedance": states[:, : len(gaps["port_position"])], **lit}


def _ported(length: float, radius: float, segments: int, *ports: int) -> Arguments:
    centres = [length * ((port + 0.5) / segments - 0.5) for port in ports]
    gaps = {"port_position": centres, "gap_width": length / segments}
    return {**wire(length, radius, 2 * segments - 1), **gaps}


ANTENNAS = [_ported(0.47, 1e-3, 15, 7, 3), _ported(1.2, 2e-4, 31, 6, 15, 21)]
