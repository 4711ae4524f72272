"""Rules of the domains that join several arguments, and the drawing of cases that keep them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...declare.draw import Draw, shortened
from ...declare.parameters import Arguments
from ..free_space import ETA, LIGHT_SPEED, wavenumber
from .closed_forms import Array

IDEAL_PROBES = np.eye(3, 6)


def direction(draw: Draw) -> Array:
    """A real unit vector."""
    z, azimuth = draw.uniform(-1, 1), draw.uniform(-np.pi, np.pi)
    ring = np.sqrt(1 - z * z)
    return np.array([ring * np.cos(azimuth), ring * np.sin(azimuth), z])


def short(values: Any) -> Array:
    """Six digits, which read well."""
    return shortened(values, 6)


def in_air(line: Arguments, points: Array) -> bool:
    """Whether all points lie outside the ground, the wire and any risers."""
    x, y, z = np.moveaxis(points, -1, 0)
    beyond, above = np.abs(y) - line.get("length", np.inf) / 2, z - line["height"]
    in_plane = np.minimum(
        np.hypot(np.maximum(beyond, 0), above), np.hypot(beyond, np.maximum(above, 0))
    )
    return bool(z.min() >= 0 and np.hypot(x, in_plane).min() >= line["wire_radius"])


def cells_in_air(case: Arguments) -> bool:
    """The same for the cells of an error budget, with the probes in and out of place."""
    half = np.diag(case["spacing"]) / 2
    faces = case["points"][:, None] + np.concatenate([half, -half])
    places = (case["points"], faces, faces[:, :, None] + case["offsets"])
    return all(in_air(case, points) for points in places)


def is_determined(case: Arguments, worst_condition: float = 1e6) -> bool:
    """Whether a calibration's fields and regularisation fix all six terms of a probe."""
    squares = np.linalg.svd(np.hstack([case["h"], case["e"] / ETA]), compute_uv=False) ** 2
    damped = squares + case["regularisation"] ** 2 * squares.sum()
    return bool(0 < damped[0] <= worst_condition**2 * damped[-1])


def alike(first: str, *others: str) -> Callable[[Draw, Arguments], Arguments]:
    """Draw fields of like size, so that none hides a mistake in another's part."""

    def adjust(draw: Draw, case: Arguments) -> Arguments:
        size = float(f"{np.abs(case[first]).max():.1g}")
        return case | {
            name: draw.phasors(case[name].shape, size * (400 if name == "e" else 1))
            for name in others
        }

    return adjust


def probes(draw: Draw, cross_axis: float = 0.2, pickup: float = 0.2) -> Array:
    """The response of probes with errors of every kind."""
    return short(IDEAL_PROBES + draw.phasors((3, 6)) * np.repeat([cross_axis, pickup], 3))


def fit_grid(draw: Draw, case: Arguments) -> Arguments:
    order = case["order"] // 2 * 2
    counts = np.add(case["h"].shape[:3], order - 2)
    spacing = _like_spacing(draw, case)
    return case | {"order": order, "spacing": spacing, "h": draw.phasors((*counts, 3))}


def fit_yee(draw: Draw, case: Arguments) -> Arguments:
    order = case["order"] // 2 * 2
    edges = {
        name: draw.phasors(tuple(np.add(case[name].shape, order - 2)))
        for name in ("h_x", "h_y", "h_z")
    }
    return case | edges | {"order": order, "spacing": _like_spacing(draw, case)}


def place_in_wave(draw: Draw, case: Arguments) -> Arguments:
    reach = min(1e3, 3 / (wavenumber(case["frequency"]) * max(1, case["sine"])))
    points = draw.reals(case["points"].shape, -reach, reach)
    points[:, 2] = np.abs(points[:, 2])
    return case | {"points": points}


def place_around_dipole(draw: Draw, case: Arguments) -> Arguments:
    k = wavenumber(case["frequency"])
    r = np.clip(draw.log_uniform(1e-3, 30) / k, 2e-6, 400)
    points = [r * draw.uniform(1, 2) * direction(draw) for _ in case["points"]]
    # The two moments give fields of like size when p = k m.
    magnetic = draw.phasors((3,)) * np.abs(case["electric_moment"]).max() / k
    return case | {"points": short(points), "magnetic_moment": short(magnetic)}


def place_over_line(draw: Draw, case: Arguments) -> Arguments:
    height, count = case["height"], len(case["points"])
    length = case.get("length", 20 * height)
    reach = height * draw.log_uniform(2, 20)
    points = draw.reals((count, 3)) * [reach, 0.6 * length, reach]
    points[:, 2] = np.abs(points[:, 2])
    # A line of many wavelengths would test little but the last digits of c.
    frequency = max(9e3, min(case["frequency"], float(f"{3 * LIGHT_SPEED / length:.3g}")))
    return case | {"points": short(points), "frequency": frequency}


def fit_calibration(draw: Draw, case: Arguments) -> Arguments:
    case = alike("h", "e", "readings")(draw, case)
    return case | {"regularisation": draw.choice((0.0, case["regularisation"]))}


def fit_correction(draw: Draw, case: Arguments) -> Arguments:
    spacing = _like_spacing(draw, case)
    pickup = 0.1 * min(1, wavenumber(case["frequency"]) * spacing.min())
    return case | {"spacing": spacing, "response": probes(draw, pickup=pickup)}


def fit_budget(draw: Draw, case: Arguments) -> Arguments:
    # A scan as a lab would make it: cells well below the distance to the wire and the wavelength.
    height = case["height"]
    cell = min(0.7, height * draw.uniform(0.3, 1.5))
    points = height * (draw.reals(case["points"].shape, -3, 3) + np.array([0, 0, 7]))
    frequency = draw.log_uniform(0.01, 0.5) / cell / wavenumber(1.0)
    return case | {
        "frequency": min(100e9, float(short(frequency))),
        "spacing": short(cell * draw.reals((3,), 0.6, 1.4)),
        "points": short(points),
        "response": probes(draw, 0.1, 0.1),
        "offsets": short(draw.reals((3, 3)) * cell / 20),
        "noise": float(short(case["noise"] * 1e-4 / height)),
    }


def fit_propagation(draw: Draw, case: Arguments) -> Arguments:
    k = wavenumber(case["frequency"])
    step = min(0.7, draw.log_uniform(0.3, 5) / k)
    return case | {
        "spacing": short(step * draw.reals((2,), 0.6, 1.4)),
        "distance": float(short(step * draw.uniform(-3, 3))),
    }


def _like_spacing(draw: Draw, case: Arguments) -> Array:
    """Unequal steps of like size, so that every axis counts in the result."""
    return np.clip(short(case["spacing"][0] * draw.reals((3,), 0.5, 2)), 1e-6, 1)
