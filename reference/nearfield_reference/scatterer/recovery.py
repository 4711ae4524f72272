"""From the port currents, or from the observer's fields, to the incident field (eq. 6)."""

from typing import Any

from mpmath import fdot, mpc, tan

from ..domain import as_choice, as_integer, as_phasors, as_positive, demand
from ..precision import guarded
from .algebra import GUARD_DIGITS, Vector
from .forward import Ports
from .loads import as_states, responses
from .spline import Spline
from .states import fit
from .wire import Wire, as_positions


@guarded(GUARD_DIGITS)
def interpolate_current(
    length: Any, port_position: Any, port_current: Any, position: Any, method: Any
) -> Vector:
    """The estimate of i_sc in amperes, from its values at the ports."""
    span = as_positive("length", length)
    ports = as_positions("port_position", port_position, span)
    currents = as_phasors("port_current", port_current, len(ports))
    points = as_positions("position", position, span)
    as_choice("method", method, "spline", "linear", "free-spline")
    demand(len(ports) <= 64, "port_position", "hold at most 64 ports", len(ports))
    demand(max(map(abs, ports)) < span / 2, "port_position", "lie between the wire's ends", ports)
    samples = dict(zip(ports, currents, strict=True))
    demand(len(samples) == len(ports), "port_position", "be distinct", ports)
    if method != "free-spline":
        samples |= {-span / 2: mpc(0), span / 2: mpc(0)}
    demand(len(samples) >= 2, "port_position", "hold at least 2 ports", len(ports))
    knots = sorted(samples)
    spline = Spline(knots, [samples[z] for z in knots], straight=method == "linear")
    return [spline(z) for z in points]


@guarded(GUARD_DIGITS)
def incident_field(frequency: Any, length: Any, wire_radius: Any, current: Any) -> Vector:
    """Eq. 6 in V/m: Z i over the area of a basis function."""
    values = as_phasors("current", current, None)
    wire = Wire(frequency, length, wire_radius, len(values))
    row, area = wire.impedance_row(), 2 * tan(wire.kd / 2) / wire.k
    return [fdot(row[m:0:-1] + row[: wire.size - m], values) / area for m in range(wire.size)]


@guarded(GUARD_DIGITS)
def fit_field(
    frequency: Any,
    length: Any,
    wire_radius: Any,
    unknowns: Any,
    port_position: Any,
    gap_width: Any,
    observer: Any,
    component: Any,
    load_impedance: Any,
    field: Any,
    knots: Any,
    regularisation: Any,
    position: Any,
) -> Vector:
    """The spline of `knots` samples, in V/m, whose scattered fields (eq. 1) fit best."""
    wire = Wire(frequency, length, wire_radius, unknowns)
    g = wire.radiated(observer, component)
    ports = Ports(wire, port_position, gap_width)
    states = as_states(load_impedance, ports.count)
    count = as_integer("knots", knots, 2, ports.count)
    points = as_positions("position", position, wire.length)

    cardinals = [wire.spline([mpc(m == n) for n in range(count)]) for m in range(count)]
    i_sc = [ports.react(wire.tested_spline(cardinal)) for cardinal in cardinals]
    per_ampere = responses(ports.admittance, ports.react(g), states)
    rows = [[fdot(row, currents) for currents in i_sc] for row in per_ampere]
    fitted = wire.spline(fit(rows, field, regularisation))
    return [fitted(z) for z in points]
