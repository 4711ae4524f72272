"""Measures of a case's geometry, on which the domains rest, and ways to draw one."""

import math
from typing import Any

import numpy as np

from ...declare.draw import Draw, shortened
from ...declare.parameters import Arguments
from .closed_forms import ideal_flux


def short(values: Any) -> Any:
    """Twelve digits, which keep a point beside the wire where it was put."""
    return shortened(values, 12)


def radii_from_wire(case: Arguments) -> float:
    """The distance from `point` to the filament, in radii."""
    x, y, z = case["point"] / case["radius"]
    return math.hypot(math.hypot(x, y) - 1, z)


def filament_gap(case: Arguments) -> float:
    """The least distance between two filaments in any position, in units of the smaller radius."""
    normal = case["axis"] / np.linalg.norm(case["axis"])
    small, large = sorted((case["radius_1"], case["radius_2"]))
    start, own, other = case["centre"], normal, np.array([0.0, 0.0, 1.0])
    if case["radius_2"] > case["radius_1"]:
        start, own, other = -start, other, own
    u, v = np.linalg.svd(own[None])[2][1:]
    angle = np.linspace(0, 2 * math.pi, 512, endpoint=False)[:, None]
    points = start + small * (u * np.cos(angle) + v * np.sin(angle))
    z = points @ other
    rho = np.linalg.norm(points - z[:, None] * other, axis=1)
    return float(np.hypot(rho - large, z).min() / small)


def loop_gap(case: Arguments) -> float:
    """The least distance between two loops of a coaxial set, in metres."""
    places = case["radii"] + 1j * case["heights"]
    gaps = np.abs(places[:, None] - places)[np.triu_indices(len(places), 1)]
    return float(gaps.min(initial=math.inf))


def set_condition(case: Arguments) -> float:
    """The 1-norm condition number of the flux of order n through loop i, for n and i up to N."""
    unit = np.hypot(case["radii"], case["heights"]).min()
    radii, heights = case["radii"] / unit, case["heights"] / unit
    return float(np.linalg.cond([ideal_flux(n + 1, radii, heights) for n in range(len(radii))], 1))


def direction_sine(case: Arguments) -> float:
    """The sine of the angle between the two sources' currents."""
    u, v = (
        case[name] / np.linalg.norm(case[name])
        for name in ("dipole_currents", "quadrupole_currents")
    )
    return float(np.linalg.norm(v - np.vdot(u, v) * u))


def spread_loops(draw: Draw, case: Arguments) -> Arguments:
    """Place a case's loops one to a band of latitude, on spheres of about one size."""
    count, size = len(case["radii"]), draw.log_uniform(2e-3, 7)
    theta = 0.3 + (np.arange(count) + draw.reals((count,), 0.2, 0.8)) * (math.pi - 0.6) / count
    theta = theta[np.argsort(draw.reals((count,)), kind="stable")]
    r = size * draw.reals((count,), 1, 1.3)
    placed = {**case, "radii": short(r * np.sin(theta)), "heights": short(r * np.cos(theta))}
    if "order" in case:
        placed["order"] = 1 + (case["order"] - 1) % count
    if "wire_radius" in case:
        thickest = min(0.19 * placed["radii"].min(), 0.45 * loop_gap(placed))
        placed["wire_radius"] = float(short(thickest * draw.log_uniform(1e-2, 1)))
    return matched_load(draw, placed, size) if "load" in case else placed


def nested_spheres(draw: Draw, case: Arguments) -> Arguments:
    """Give a case three spheres in any order, and a wire that fits them."""
    size = draw.log_uniform(1e-3, 5)
    radii = size * np.cumprod([1, draw.uniform(1.15, 1.4), draw.uniform(1.15, 1.4)])
    placed = {
        **case,
        "sphere_radii": short(radii[np.argsort(draw.reals((3,)), kind="stable")]),
        "wire_radius": float(short(size * draw.log_uniform(2e-4, 0.019))),
    }
    return matched_load(draw, placed, size)


def matched_load(draw: Draw, case: Arguments, size: float) -> Arguments:
    """Scale the loads to the loops' reactance, so that neither hides the other.

    They are kept resistive or inductive, which keeps the circuit away from resonance.
    """
    load = case["load"].real + 1j * np.abs(case["load"].imag)
    load = load * reactance(case["frequency"], size) * draw.log_uniform(1e-3, 30)
    load /= np.abs(case["load"]).max() or 1
    return {**case, "load": short(load)}


def reactance(frequency: float, radius: float) -> float:
    """About that of a loop of thin wire, in ohms."""
    return 4e-5 * frequency * radius


def point_in_radii(draw: Draw, case: Arguments) -> Arguments:
    return {**case, "point": short(case["point"] * case["radius"])}


def height_in_radii(draw: Draw, case: Arguments) -> Arguments:
    return {**case, "height": float(short((case["height"] or 0.5) * case["radius"]))}


def second_loop_nearby(draw: Draw, case: Arguments) -> Arguments:
    size = case["radius_1"]
    other = float(short(min(10, max(1e-4, size * draw.log_uniform(0.1, 10)))))
    if "distance" in case:
        distance = float(short(case["distance"] * max(size, other)))
        return {**case, "radius_2": other, "distance": distance}
    return {**case, "radius_2": other, "centre": short(case["centre"] * max(size, other))}
