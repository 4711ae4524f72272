"""The rules that join a wire, its mesh, its ports and its observer, and drawing that keeps them.

The wire lies on the z axis, centred on the origin. N unknowns cut it into N + 1 equal segments.
All lengths are in metres.
"""

import math

import numpy as np

from nearfield_conformance.declare.draw import Draw, shortened
from nearfield_conformance.declare.operation import Rule
from nearfield_conformance.declare.parameters import Arguments

from ...free_space import LIGHT_SPEED
from ..closed_forms import Array
from .multiport import draw_switched_states

# A case that lies on a rule's boundary must not be put outside it by rounding.
_ROUNDING = 1e-9
_FARTHEST_OBSERVER = 1e6  # wavelengths
_TYPICAL_PORT_IMPEDANCE = 300  # ohm


def wavelength(case: Arguments) -> float:
    return float(LIGHT_SPEED / case["frequency"])


def segment_count(case: Arguments) -> int:
    """N + 1. `incident_field` has no argument `unknowns`: there N is the length of the current."""
    unknowns = int(case["unknowns"]) if "unknowns" in case else len(case["current"])
    return unknowns + 1


def segment_length(case: Arguments) -> float:
    return float(case["length"] / segment_count(case))


def _segments_are_long_enough(case: Arguments) -> bool:
    """The reduced kernel has no limit as the segments become shorter than the radius."""
    return bool(segment_length(case) >= 2 * case["wire_radius"] * (1 - _ROUNDING))


def gaps_on_the_wire(centres: str) -> Rule:
    """The rule for gaps that are centred at the argument named `centres`."""

    def holds(case: Arguments) -> bool:
        outermost_edge = np.abs(case[centres]).max() + case["gap_width"] / 2
        return bool(outermost_edge <= case["length"] * (0.5 + 1e-10))  # it may touch the end

    return Rule("every gap wholly on the wire", holds)


def _ports_are_apart(case: Arguments) -> bool:
    least_spacing = np.diff(np.sort(case["port_position"])).min(initial=np.inf)
    gap_width = case.get("gap_width", 0)
    return bool(least_spacing > 0 and least_spacing >= gap_width * (1 - _ROUNDING))


def _observer_is_in_range(case: Arguments) -> bool:
    x, y, z = case["observer"]
    beyond_the_end = max(abs(z) - case["length"] / 2, 0)
    distance = math.hypot(x, y, beyond_the_end)  # to the nearest point of the wire's axis
    return bool(2 * case["wire_radius"] <= distance <= _FARTHEST_OBSERVER * wavelength(case))


def _no_port_is_at_an_end(case: Arguments) -> bool:
    return bool(np.abs(case["port_position"]).max() < case["length"] / 2)


def _free_spline_has_two_ports(case: Arguments) -> bool:
    return case["method"] != "free-spline" or len(case["port_position"]) >= 2


def _knots_are_determined(case: Arguments) -> bool:
    ports, states = len(case["port_position"]), len(case["field"])
    return bool(case["knots"] <= min(ports, states - 1))


THIN_WIRE = Rule("segments at least 2 wire radii long", _segments_are_long_enough)
PORT_RULES = (
    THIN_WIRE,
    gaps_on_the_wire("port_position"),
    Rule("ports distinct and at least gap_width apart", _ports_are_apart),
)
OBSERVER_IN_RANGE = Rule(
    "observer from 2 wire radii to 1e6 wavelengths from the wire's axis", _observer_is_in_range
)
INTERPOLATION_RULES = (
    Rule("ports distinct", _ports_are_apart),
    Rule("no port at an end", _no_port_is_at_an_end),
    Rule("M at least 2 for a free spline", _free_spline_has_two_ports),
)
KNOTS_DETERMINED = Rule("knots at most M and at most P - 1", _knots_are_determined)


def _draw_port_positions(draw: Draw, length: float, ports: int) -> Array:
    """One port in the middle half of each of `ports` equal parts of the wire, in random order."""
    offsets = draw.reals((ports,), -0.25, 0.25)
    z_over_length = (np.arange(ports) + 0.5 + offsets) / ports - 0.5
    order = np.argsort(draw.reals((ports,)))
    return shortened(length * z_over_length[order], digits=6)


def _draw_observer(draw: Draw, length: float, wire_radius: float) -> Array:
    """A point 0.02 to 10 lengths from the axis, clear of the planes in which E_x or E_y is zero."""
    rho = max(3 * wire_radius, draw.log_uniform(0.02, 10) * length)
    angle_in_quadrant = draw.uniform(0.2, 1.3)
    quadrant = draw.integer(0, 3)
    azimuth = angle_in_quadrant + quadrant * math.pi / 2
    z = draw.uniform(-1, 1) * (length + rho)
    return shortened([rho * math.cos(azimuth), rho * math.sin(azimuth), z], digits=5)


def make_consistent(draw: Draw, drawn: Arguments) -> Arguments:
    """Rework arguments that were drawn one by one, so that together they keep the rules.

    This serves every operation on the wire, so each step applies only if its argument is there.
    """
    case = dict(drawn)
    length = case["length"]

    if "wire_radius" in case:
        thickest = float(shortened(0.49 * segment_length(case), digits=3))
        case["wire_radius"] = min(case["wire_radius"], thickest)

    # A drawn gap may be as wide as the wire is long.
    if "port_position" in case:
        ports = len(case["port_position"])
        case["port_position"] = _draw_port_positions(draw, length, ports)
        if "gap_width" in case:
            # Neighbouring ports are at least 0.5 length/ports apart.
            case["gap_width"] = float(shortened(0.45 * case["gap_width"] / ports, digits=3))
    elif "gap_width" in case:
        # The factors sum to less than 1, so no gap passes an end.
        case["gap_width"] = float(shortened(0.3 * case["gap_width"], digits=3))
        case["position"] = shortened(0.69 * case["position"], digits=6)

    if "observer" in case:
        case["observer"] = _draw_observer(draw, length, case["wire_radius"])

    if "knots" in case:
        states, ports = case["load_impedance"].shape
        case["knots"] = min(case["knots"], ports, states - 1)
        case["load_impedance"] = draw_switched_states(draw, ports, states, _TYPICAL_PORT_IMPEDANCE)
    return case
