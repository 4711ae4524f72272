"""Make the drawn arguments of a wire fit each other."""

import math

import numpy as np

from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.operation import Rule
from nearfield_conformance.declare.parameters import Arguments

from ...free_space import LIGHT_SPEED
from ..closed_forms import Array
from .multiport import short, switched


def wavelength(arguments: Arguments) -> float:
    """In metres."""
    return float(LIGHT_SPEED / arguments["frequency"])


def unknowns(arguments: Arguments) -> int:
    """N, which `incident_field` takes from the length of its current."""
    return int(arguments["unknowns"]) if "unknowns" in arguments else len(arguments["current"])


def segment(arguments: Arguments) -> float:
    """d in metres."""
    return float(arguments["length"] / (unknowns(arguments) + 1))


def clearance(arguments: Arguments) -> float:
    """The distance from the observer to the nearest point of the wire's axis."""
    x, y, z = arguments["observer"]
    return math.hypot(x, y, max(abs(z) - arguments["length"] / 2, 0))


THIN = Rule(
    "segments at least 2 wire radii long",
    lambda a: segment(a) >= 2 * a["wire_radius"] * (1 - 1e-9),
)


def gaps_on_wire(name: str) -> Rule:
    return Rule(
        "every gap wholly on the wire",
        lambda a: np.abs(a[name]).max() + a["gap_width"] / 2 <= a["length"] * (0.5 + 1e-10),
    )


def ports_apart(case: Arguments) -> bool:
    nearest = np.diff(np.sort(case["port_position"])).min(initial=np.inf)
    return bool(nearest > 0 and nearest >= case.get("gap_width", 0) * (1 - 1e-9))


PORT_RULES = (
    THIN,
    gaps_on_wire("port_position"),
    Rule("ports distinct and at least gap_width apart", ports_apart),
)
OBSERVED_RULES = (
    *PORT_RULES,
    Rule(
        "observer from 2 wire radii to 1e6 wavelengths from the wire's axis",
        lambda a: 2 * a["wire_radius"] <= clearance(a) <= 1e6 * wavelength(a),
    ),
)


def spread_ports(draw: Draw, length: float, count: int) -> Array:
    """One port in each of `count` equal parts of the wire, out of order."""
    centres = (np.arange(count) + 0.5 + draw.reals((count,), -0.25, 0.25)) / count - 0.5
    return short(length * centres[np.argsort(draw.reals((count,)))], 6)


def fit_together(draw: Draw, drawn: Arguments) -> Arguments:
    """Thin the wire to its mesh, keep the gaps apart and on it, and put the observer beside it."""
    case, length = dict(drawn), drawn["length"]
    if "wire_radius" in case:
        case["wire_radius"] = min(case["wire_radius"], float(short(0.49 * segment(case))))
    if "port_position" in case:
        count = len(case["port_position"])
        case["port_position"] = spread_ports(draw, length, count)
        if "gap_width" in case:
            case["gap_width"] = float(short(0.45 * case["gap_width"] / count))
    elif "gap_width" in case:
        case["gap_width"] = float(short(0.3 * case["gap_width"]))
        case["position"] = short(0.69 * case["position"], 6)
    if "observer" in case:
        rho = max(3 * case["wire_radius"], draw.log_uniform(0.02, 10) * length)
        azimuth = draw.uniform(0.2, 1.3) + draw.integer(0, 3) * math.pi / 2
        height = draw.uniform(-1, 1) * (length + rho)
        case["observer"] = short([rho * math.cos(azimuth), rho * math.sin(azimuth), height], 5)
    if "knots" in case:
        states, ports = case["load_impedance"].shape
        case["knots"] = min(case["knots"], ports, states - 1)
        case["load_impedance"] = switched(draw, ports, states, 300)
    return case
