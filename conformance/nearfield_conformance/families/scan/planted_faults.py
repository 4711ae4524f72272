"""Mistakes that a hurried implementer of the scan would make."""

from collections.abc import Callable
from typing import Any

import numpy as np
from nearfield import scan

from ...declare.fault import fault
from ...declare.operation import Operation
from ..free_space import ETA, LIGHT_SPEED, wavenumber
from .closed_forms import Array
from .operations import (
    CELL_FIELD,
    DIPOLE_FIELD,
    ERROR_BUDGET,
    GRID_FIELD,
    GRID_POYNTING,
    LINE_FIELD,
    LINE_IMPEDANCE,
    PLANE_WAVE,
    POYNTING,
    PROBE_CALIBRATION,
    PROBE_CORRECTION,
    PROBE_READINGS,
    PROPAGATE,
    RISER_LINE_FIELD,
    YEE_FIELD,
    YEE_POYNTING,
)


def misread(operation: Operation, mistake: str, **wrong: Callable[[dict[str, Any]], Any]) -> None:
    """Plant the library's own function, with some arguments replaced by wrong ones."""

    @fault(operation, mistake)
    def replacement(**case: Any) -> Any:
        changed = {name: value(case) for name, value in wrong.items()}
        return getattr(scan, operation.function)(**case | changed)


def spoiled(operation: Operation, mistake: str, wrong: Callable[[Any], Any]) -> None:
    """Plant the library's own function, with its answer changed."""
    fault(operation, mistake)(lambda **case: wrong(getattr(scan, operation.function)(**case)))


def _single(values: Any) -> Array:
    return np.asarray(values, np.complex64)


spoiled(CELL_FIELD, "eqs. 3 to 5 as printed", np.negative)
spoiled(CELL_FIELD, "eps0 = 8.854187e-12", lambda e: e * 8.8541878188 / 8.854187)
spoiled(CELL_FIELD, "differences over twice the spacing", lambda e: e / 2)
spoiled(
    CELL_FIELD, "components 80 dB down set to zero", lambda e: e * (abs(e) > 1e-4 * abs(e).max())
)
misread(CELL_FIELD, "a cubic cell assumed", spacing=lambda a: [a["spacing"][0]] * 3)
misread(CELL_FIELD, "dy taken for dx", spacing=lambda a: np.asarray(a["spacing"])[[1, 1, 2]])
misread(CELL_FIELD, "spacing kept above 10 um", spacing=lambda a: np.maximum(a["spacing"], 1e-5))
misread(CELL_FIELD, "samples in single precision", h_plus=lambda a: _single(a["h_plus"]))
misread(
    CELL_FIELD,
    "axis and component swapped",
    h_plus=lambda a: np.transpose(a["h_plus"]),
    h_minus=lambda a: np.transpose(a["h_minus"]),
)

spoiled(POYNTING, "the half left out", lambda s: 2 * s)
spoiled(POYNTING, "E conjugated instead of H", np.conj)
spoiled(POYNTING, "only the real part returned", np.real)
spoiled(POYNTING, "the middle cofactor's sign", lambda s: s * [1, -1, 1])
spoiled(
    POYNTING, "inward flow along z taken for outward", lambda s: s * [1, 1, np.sign(s[2].real) or 1]
)
spoiled(POYNTING, "rounded to 1e-20 W/m^2", lambda s: np.round(s, 20))
misread(POYNTING, "the conjugate left out", h=lambda a: np.conj(a["h"]))

misread(GRID_FIELD, "dx and dy swapped", spacing=lambda a: np.asarray(a["spacing"])[[1, 0, 2]])
misread(GRID_POYNTING, "samples in single precision", h=lambda a: _single(a["h"]))
spoiled(
    GRID_FIELD,
    "the middle layer's answer used for all",
    lambda e: 0 * e + e[:, :, [e.shape[2] // 2]],
)
spoiled(YEE_FIELD, "eqs. 3 to 5 as printed", np.negative)
spoiled(
    YEE_POYNTING,
    "rows after the first strip of 64 left empty",
    lambda s: s * (np.arange(len(s)) < 64)[:, None, None, None],
)


@fault(GRID_FIELD, "order 4 computed to second order")
def order_ignored(order: int, **case: Any) -> Array:
    e = scan.grid_field(**case, order=2)
    return e if order == 2 else e[1:-1, 1:-1, 1:-1]


@fault(GRID_POYNTING, "H taken from the bottom layer")
def wrong_layer(h: Array, order: int, **case: Any) -> Array:
    margin = order // 2
    beside = np.asarray(h)[margin:-margin, margin:-margin, :-order]
    return scan.poynting(scan.grid_field(**case, h=h, order=order), beside)


@fault(YEE_FIELD, "E_z from the lower layer alone")
def e_z_not_averaged(**case: Any) -> Array:
    lower = {name: np.roll(case[name], 1, axis=2) for name in ("h_x", "h_y")}
    for values in lower.values():
        values[..., 0] = values[..., 1]
    e = scan.yee_field(**case)
    e[..., 2] = scan.yee_field(**case | lower)[..., 2]
    return e


def _centred(case: dict[str, Any], far_edges: float) -> Array:
    """H at the cells' centres, as a weighted mean of their near and far edges."""
    parts = []
    for own, name in enumerate(("h_x", "h_y", "h_z")):
        h = np.asarray(case[name])
        for axis in {0, 1, 2} - {own}:
            h = (1 - far_edges) * np.delete(h, -1, axis) + far_edges * np.delete(h, 0, axis)
        parts.append(h if case["order"] == 2 else h[1:-1, 1:-1, 1:-1])
    return np.stack(parts, axis=-1)


@fault(YEE_POYNTING, "H half a cell away from E, as in eqs. 7 to 9")
def not_averaged(**case: Any) -> Array:
    return scan.poynting(scan.yee_field(**case), _centred(case, 0))


@fault(YEE_POYNTING, "H averaged to second order at order 4")
def averaged_coarsely(**case: Any) -> Array:
    return scan.poynting(scan.yee_field(**case), _centred(case, 0.5))


@fault(CELL_FIELD, "the derivative along z dropped below 1 MHz")
def flat_at_low_frequency(**case: Any) -> Array:
    e = scan.cell_field(**case)
    if case["frequency"] < 1e6:
        slope = np.subtract(case["h_plus"], case["h_minus"])[2] / case["spacing"][2]
        e -= ETA * np.cross([0, 0, 1], slope) / (1j * wavenumber(case["frequency"]))
    return e


misread(PLANE_WAVE, "evanescent waves taken for grazing", sine=lambda a: min(a["sine"], 1))
misread(PLANE_WAVE, "the sign of TM", amplitudes=lambda a: np.multiply(a["amplitudes"], [1, -1]))
misread(
    PLANE_WAVE, "no azimuth at normal incidence", azimuth=lambda a: a["azimuth"] * (a["sine"] > 0)
)
misread(
    DIPOLE_FIELD,
    "a charge moment for the current moment",
    electric_moment=lambda a: np.multiply(a["electric_moment"], 2j * np.pi * a["frequency"]),
)
misread(
    DIPOLE_FIELD,
    "the magnetic moment conjugated",
    magnetic_moment=lambda a: np.conj(a["magnetic_moment"]),
)


@fault(DIPOLE_FIELD, "only the far field beyond kr = 100")
def far_field_too_soon(points: Array, **case: Any) -> Array:
    field = scan.dipole_field(points=points, **case)
    r = np.linalg.norm(points, axis=1, keepdims=True)
    radial = points * np.sum(points * field, axis=1, keepdims=True) / r**2
    return np.asarray(field - radial * (wavenumber(case["frequency"]) * r > 100))


@fault(LINE_IMPEDANCE, "ln(2h/a) for wires more than 50 radii up")
def thin_wire_form(wire_radius: float, height: float) -> Any:
    if height > 50 * wire_radius:
        return ETA / (2 * np.pi) * np.log(2 * height / wire_radius)
    return scan.line_impedance(wire_radius, height)


spoiled(LINE_IMPEDANCE, "60 ohm for eta/(2 pi)", lambda z: z * 120 * np.pi / ETA)
misread(
    LINE_FIELD,
    "the filament on the wire's axis",
    wire_radius=lambda a: max(1e-6, a["height"] / 9999),
)
misread(
    LINE_FIELD, "c = 2.998e8", frequency=lambda a: max(9e3, a["frequency"] * LIGHT_SPEED / 2.998e8)
)
spoiled(LINE_FIELD, "the wave travels towards -y", np.conj)
misread(
    RISER_LINE_FIELD,
    "the risers counted in the length",
    length=lambda a: max(2 * a["height"], a["length"] - 2 * a["height"]),
)


@fault(RISER_LINE_FIELD, "zero straight above a riser, to avoid 0/0")
def zero_on_the_axis(**case: Any) -> Array:
    x, y, _ = np.transpose(case["points"])
    return np.asarray(
        scan.riser_line_field(**case) * ((x != 0) | (abs(y) != case["length"] / 2))[:, None]
    )


misread(PROBE_READINGS, "eta = 377 ohm", e=lambda a: np.multiply(a["e"], ETA / 377))
misread(
    PROBE_READINGS, "all probes where the first is", h=lambda a: np.asarray(a["h"])[:, [0, 0, 0]]
)
misread(
    PROBE_READINGS, "the response conjugated, as by vdot", response=lambda a: np.conj(a["response"])
)
spoiled(PROBE_CALIBRATION, "a conjugate transpose for a transpose", np.conj)
misread(
    PROBE_CALIBRATION,
    "the regularisation not squared",
    regularisation=lambda a: a["regularisation"] ** 0.5,
)
misread(
    PROBE_CALIBRATION,
    "always a little regularisation",
    regularisation=lambda a: max(a["regularisation"], 1e-6),
)
misread(PROBE_CORRECTION, "at most three steps", steps=lambda a: min(a["steps"], 3))
misread(PROBE_CORRECTION, "at least one step", steps=lambda a: max(a["steps"], 1))
misread(
    PROBE_CORRECTION,
    "the pickup added, not taken away",
    response=lambda a: a["response"] * np.repeat([1, -1], 3),
)
misread(ERROR_BUDGET, "offsets transposed", offsets=lambda a: np.transpose(a["offsets"]))
misread(ERROR_BUDGET, "noise taken for that of each part", noise=lambda a: a["noise"] * 2**0.5)
spoiled(ERROR_BUDGET, "no interaction", lambda rows: rows * (np.arange(9) != 7)[:, None])
spoiled(ERROR_BUDGET, "gain and phase swapped", lambda rows: rows[:, [0, 1, 3, 2, 4, 5, 6, 7, 8]])
misread(PROPAGATE, "no padding", padding=lambda a: 1)
misread(PROPAGATE, "evanescent waves always dropped", max_gain=lambda a: 0.0)
misread(
    PROPAGATE,
    "the cap only on the way back",
    max_gain=lambda a: a["max_gain"] if a["distance"] < 0 else 1.0,
)
misread(PROPAGATE, "the distance's sign ignored", distance=lambda a: abs(a["distance"]))
misread(PROPAGATE, "dx and dy swapped", spacing=lambda a: a["spacing"][::-1])
