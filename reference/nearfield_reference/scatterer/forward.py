"""From the incident field to the wire's currents and its scattered field (eq. 1)."""

from itertools import pairwise
from typing import Any

from mpmath import cos, fdot, sin

from ..domain import as_phasors, as_real, demand
from ..precision import guarded
from .algebra import GUARD_DIGITS, Matrix, Vector
from .loads import as_states, responses
from .wire import Wire, as_positions


class Ports:
    """The gaps in a wire, and the currents that 1 V across each one drives."""

    def __init__(self, wire: Wire, port_position: Any, gap_width: Any) -> None:
        width = as_real("gap_width", gap_width, 0)
        centres = as_positions("port_position", port_position, wire.length, width)
        self.count = len(centres)
        demand(self.count <= 64, "port_position", "hold at most 64 ports", self.count)
        for z, after in pairwise(sorted(centres)):
            apart = after > z and after - z >= width * (1 - 1e-8)
            demand(apart, "port_position", "be distinct and at least gap_width apart", after)
        gaps = [wire.gap(z, width) for z in centres]
        self.currents = [wire.driven(gap) for gap in gaps]
        self.admittance = [
            [fdot((mean, current[n]) for n, mean in gap.items()) for current in self.currents]
            for gap in gaps
        ]

    def react(self, vector: Vector) -> Vector:
        """The ports' share of Y . vector: i_sc for a tested field, and b for g."""
        return [fdot(current, vector) for current in self.currents]


@guarded(GUARD_DIGITS)
def wire_impedance(frequency: Any, length: Any, wire_radius: Any, unknowns: Any) -> Vector:
    """The first row of Z in ohms."""
    return Wire(frequency, length, wire_radius, unknowns).impedance_row()


@guarded(GUARD_DIGITS)
def plane_wave_current(
    frequency: Any, length: Any, wire_radius: Any, unknowns: Any, theta: Any, position: Any
) -> Vector:
    """i_sc = Y e in amperes, for E_z = sin(theta) exp(+jkz cos(theta))."""
    wire = Wire(frequency, length, wire_radius, unknowns)
    theta = as_real("theta", theta)
    points = as_positions("position", position, wire.length)
    tested = wire.tested_wave(cos(theta))
    return [sin(theta) * wire.current(wire.gap(z, 0), tested) for z in points]


@guarded(GUARD_DIGITS)
def induced_current(
    frequency: Any,
    length: Any,
    wire_radius: Any,
    unknowns: Any,
    position: Any,
    gap_width: Any,
    incident_field: Any,
) -> Vector:
    """i_sc = Y e in amperes, as its mean over a gap at each position."""
    wire = Wire(frequency, length, wire_radius, unknowns)
    width = as_real("gap_width", gap_width, 0)
    centres = as_positions("position", position, wire.length, width)
    tested = _tested(wire, incident_field)
    return [wire.current(wire.gap(z, width), tested) for z in centres]


@guarded(GUARD_DIGITS)
def port_admittance(
    frequency: Any, length: Any, wire_radius: Any, unknowns: Any, port_position: Any, gap_width: Any
) -> Matrix:
    """Y_M of eq. 2 in siemens."""
    wire = Wire(frequency, length, wire_radius, unknowns)
    return Ports(wire, port_position, gap_width).admittance


@guarded(GUARD_DIGITS)
def coupling(
    frequency: Any,
    length: Any,
    wire_radius: Any,
    unknowns: Any,
    port_position: Any,
    gap_width: Any,
    observer: Any,
    component: Any,
) -> Vector:
    """b of eq. 4 in 1/m: the ports' entries of g Y."""
    wire = Wire(frequency, length, wire_radius, unknowns)
    g = wire.radiated(observer, component)
    return Ports(wire, port_position, gap_width).react(g)


@guarded(GUARD_DIGITS)
def scattered_field(
    frequency: Any,
    length: Any,
    wire_radius: Any,
    unknowns: Any,
    port_position: Any,
    gap_width: Any,
    observer: Any,
    component: Any,
    load_impedance: Any,
    incident_field: Any,
) -> Vector:
    """Eq. 1 in V/m for each state: g Y e + b . v."""
    wire = Wire(frequency, length, wire_radius, unknowns)
    g, e = wire.radiated(observer, component), _tested(wire, incident_field)
    ports = Ports(wire, port_position, gap_width)
    states = as_states(load_impedance, ports.count)
    unloaded, b, i_sc = wire.reaction(g, e), ports.react(g), ports.react(e)
    return [unloaded + fdot(row, i_sc) for row in responses(ports.admittance, b, states)]


def _tested(wire: Wire, incident_field: Any) -> Vector:
    samples = as_phasors("incident_field", incident_field, None)
    demand(len(samples) >= 2, "incident_field", "hold at least 2 samples", len(samples))
    return wire.tested_spline(wire.spline(samples))
