"""The domains' rules that join several arguments, and the drawing of cases that keep them.

An operation first draws each argument by itself. Its `adjust` function, one of those below, then
reworks the case so that the arguments fit each other.
"""

import math
from typing import Any

import numpy as np

from ...declare.draw import Draw, shortened
from ...declare.operation import Rule
from ...declare.parameters import Arguments
from .closed_forms import multipole_flux


def to_12_digits(values: Any) -> Any:
    """Round away the last bits, in which maths libraries differ.

    Twelve digits are enough to keep a point that lies 1e-9 radii from a wire where it was put.
    """
    return shortened(values, 12)


def _shuffled(draw: Draw, values: Any) -> Any:
    sort_keys = draw.reals((len(values),))
    return values[np.argsort(sort_keys, kind="stable")]


# One loop


def radii_from_wire(case: Arguments) -> float:
    """The distance from `point` to the filament, in units of the filament's radius."""
    x, y, z = case["point"] / case["radius"]
    return math.hypot(math.hypot(x, y) - 1, z)


POINT_CLEARS_THE_WIRE = Rule(
    "point from 1e-9 to 2e6 radii from the filament",
    lambda case: 1e-9 <= radii_from_wire(case) <= 2e6,
)
POINT_CLEARS_THE_ORIGIN = Rule(
    "|point| from 1e-4 to 1e4 m", lambda case: 1e-4 <= np.linalg.norm(case["point"]) <= 1e4
)
WIRE_HAS_THICKNESS = Rule("wire_radius above 0", lambda case: case["wire_radius"] > 0)


def scale_point_to_loop(draw: Draw, case: Arguments) -> Arguments:
    """Take the drawn point to be in units of the loop's radius."""
    return {**case, "point": to_12_digits(case["point"] * case["radius"])}


def scale_height_to_loop(draw: Draw, case: Arguments) -> Arguments:
    """Take the drawn height to be in units of the loop's radius.

    A height of zero is replaced, because every even order vanishes there.
    """
    height_in_radii = case["height"] if case["height"] != 0 else 0.5
    return {**case, "height": float(to_12_digits(height_in_radii * case["radius"]))}


# Two filaments


def filament_gap(case: Arguments) -> float:
    """The least distance between two filaments in any position, in units of the smaller radius.

    It is sought at 512 points of the smaller filament, measured from the larger one's centre.
    """
    axis_1 = np.array([0.0, 0.0, 1.0])
    axis_2 = case["axis"] / np.linalg.norm(case["axis"])
    small_radius, large_radius = sorted((case["radius_1"], case["radius_2"]))
    if case["radius_2"] > case["radius_1"]:
        small_centre, small_axis, large_axis = -case["centre"], axis_1, axis_2
    else:
        small_centre, small_axis, large_axis = case["centre"], axis_2, axis_1

    # The right singular vectors of an axis are that axis and two unit vectors across it.
    _, across_1, across_2 = np.linalg.svd(small_axis[None]).Vh
    angles = np.linspace(0, 2 * math.pi, 512, endpoint=False)[:, None]
    points = small_centre + small_radius * (across_1 * np.cos(angles) + across_2 * np.sin(angles))

    # The points' cylindrical coordinates about the larger filament's axis.
    z = points @ large_axis
    rho = np.linalg.norm(points - z[:, None] * large_axis, axis=1)
    return float(np.hypot(rho - large_radius, z).min() / small_radius)


# Each bound has a slack of 1e-9, so that a case which lies on it is still inside after rounding.
COAXIAL_PAIR_RULES = (
    Rule(
        "|distance| at most 1e6 of the larger radius",
        lambda case: (
            abs(case["distance"]) <= 1.000000001e6 * max(case["radius_1"], case["radius_2"])
        ),
    ),
    Rule(
        "|distance| at least 1e-8 radii if the radii are equal",
        lambda case: (
            case["radius_1"] != case["radius_2"]
            or abs(case["distance"]) >= 0.999999999e-8 * case["radius_1"]
        ),
    ),
)
OFFSET_PAIR_RULES = (
    Rule("axis not zero", lambda case: case["axis"].any()),
    Rule(
        "|centre| at most 1000 of the smaller radius",
        lambda case: (
            np.linalg.norm(case["centre"]) <= 1000 * min(case["radius_1"], case["radius_2"])
        ),
    ),
    Rule(
        "filaments at least 0.01 of the smaller radius apart",
        lambda case: filament_gap(case) >= 0.01,
    ),
)


def _comparable_radius(draw: Draw, radius: float) -> float:
    """Another radius within a factor of 10, and within the domain's 0.1 mm to 10 m."""
    other_radius = radius * draw.log_uniform(0.1, 10)
    return float(to_12_digits(min(10, max(1e-4, other_radius))))


def bring_coaxial_pair_together(draw: Draw, case: Arguments) -> Arguments:
    """Make the radii comparable, and take the drawn distance to be in units of the larger."""
    radius_2 = _comparable_radius(draw, case["radius_1"])
    distance = case["distance"] * max(case["radius_1"], radius_2)
    return {**case, "radius_2": radius_2, "distance": float(to_12_digits(distance))}


def bring_offset_pair_together(draw: Draw, case: Arguments) -> Arguments:
    """Make the radii comparable, and take the drawn centre to be in units of the larger."""
    radius_2 = _comparable_radius(draw, case["radius_1"])
    centre = case["centre"] * max(case["radius_1"], radius_2)
    return {**case, "radius_2": radius_2, "centre": to_12_digits(centre)}


# A set of coaxial loops


def _least_loop_gap(case: Arguments) -> float:
    """The least distance between two loops of the set, in metres. For one loop it is infinite."""
    wires = case["radii"] + 1j * case["heights"]  # as points of the (rho, z) plane
    distances = np.abs(wires[:, None] - wires)
    each_pair_once = np.triu_indices(len(wires), 1)
    return float(distances[each_pair_once].min(initial=math.inf))


def flux_matrix_condition(case: Arguments) -> float:
    """How badly N loops tell orders 1 to N apart: the 1-norm condition number of their fluxes."""
    nearest_wire = np.hypot(case["radii"], case["heights"]).min()
    radii = case["radii"] / nearest_wire
    heights = case["heights"] / nearest_wire
    fluxes = [multipole_flux(order, radii, heights) for order in range(1, len(radii) + 1)]
    return float(np.linalg.cond(fluxes, 1))


WIRED_SET_RULES = (
    WIRE_HAS_THICKNESS,
    Rule(
        "loops at least 2 wire radii apart",
        lambda case: _least_loop_gap(case) >= 2 * case["wire_radius"],
    ),
)
SET_PROJECTION_RULES = (
    Rule("order at most N", lambda case: case["order"] <= len(case["radii"])),
    Rule(
        "the matrix of the fluxes of order n through loop i, with lengths in units of the "
        "nearest wire's distance from the origin, has a 1-norm condition number of at most 1e8",
        lambda case: flux_matrix_condition(case) <= 1e8,
    ),
)

_POLAR_CAP = 0.3  # rad; no drawn loop lies closer to the axis than this


def spread_loops(draw: Draw, case: Arguments) -> Arguments:
    """Place a case's loops one to a band of latitude, in any order, on spheres of about one size.

    The order, the wire and the loads, where the operation has them, are then fitted to the loops.
    """
    count = len(case["radii"])
    size = draw.log_uniform(2e-3, 7)  # m
    place_in_bands = np.arange(count) + draw.reals((count,), 0.2, 0.8)
    theta = _shuffled(draw, _POLAR_CAP + place_in_bands * (math.pi - 2 * _POLAR_CAP) / count)
    r = size * draw.reals((count,), 1, 1.3)
    placed = {
        **case,
        "radii": to_12_digits(r * np.sin(theta)),
        "heights": to_12_digits(r * np.cos(theta)),
    }
    if "order" in case:
        placed["order"] = 1 + (case["order"] - 1) % count
    if "wire_radius" in case:
        # The domain allows 0.2 of the least radius and 0.5 of the least gap.
        thickest = min(0.19 * placed["radii"].min(), 0.45 * _least_loop_gap(placed))
        placed["wire_radius"] = float(to_12_digits(thickest * draw.log_uniform(1e-2, 1)))
    if "load" in case:
        placed["load"] = _loads_near_reactance(draw, case, size)
    return placed


def typical_reactance(frequency: float, radius: float) -> float:
    """A loop's omega L in ohms, roughly. It is right for a radius of about 150 wire radii."""
    return 4e-5 * frequency * radius


def _loads_near_reactance(draw: Draw, case: Arguments, size: float) -> Any:
    """The drawn loads, scaled to the reactance of loops of this size so that neither is hidden.

    They are made resistive or inductive, which keeps the circuit away from resonance.
    """
    loads = case["load"].real + 1j * np.abs(case["load"].imag)
    loads = loads * typical_reactance(case["frequency"], size) * draw.log_uniform(1e-3, 30)
    largest_drawn = np.abs(case["load"]).max()
    if largest_drawn > 0:
        loads /= largest_drawn
    return to_12_digits(loads)


# Three sensors on nested spheres


def _spheres_are_nested(case: Arguments) -> bool:
    radii = case["sphere_radii"]
    least_log_ratio = np.diff(np.log(np.sort(radii))).min()
    return bool(least_log_ratio >= math.log(1.05) and radii.max() <= 2 * radii.min())


THREE_SENSOR_RULES = (
    WIRE_HAS_THICKNESS,
    Rule("any two sphere_radii differ by a factor of 1.05 to 2", _spheres_are_nested),
)


def nest_spheres(draw: Draw, case: Arguments) -> Arguments:
    """Give a case three nested spheres in any order, and a wire and loads that fit them."""
    least_radius = draw.log_uniform(1e-3, 5)
    radii = least_radius * np.cumprod([1, draw.uniform(1.15, 1.4), draw.uniform(1.15, 1.4)])
    return {
        **case,
        "sphere_radii": to_12_digits(_shuffled(draw, radii)),
        "wire_radius": float(to_12_digits(least_radius * draw.log_uniform(2e-4, 0.019))),
        "load": _loads_near_reactance(draw, case, least_radius),
    }


# Two known sources


def sine_between_currents(case: Arguments) -> float:
    """The sine of the angle between the two sources' currents, as complex vectors of length 4."""
    dipole = case["dipole_currents"] / np.linalg.norm(case["dipole_currents"])
    quadrupole = case["quadrupole_currents"] / np.linalg.norm(case["quadrupole_currents"])
    across_dipole = quadrupole - np.vdot(dipole, quadrupole) * dipole
    return float(np.linalg.norm(across_dipole))


BOTH_SOURCES_ACT = Rule(
    "neither source's moment is zero, nor all of its currents",
    lambda case: all(
        np.any(case[name])
        for name in ("dipole_currents", "quadrupole_currents", "dipole", "quadrupole")
    ),
)
SOURCES_ARE_INDEPENDENT = Rule(
    "the two sets of currents differ in direction by at least 1e-8 rad",
    lambda case: sine_between_currents(case) >= 1e-8,
)
