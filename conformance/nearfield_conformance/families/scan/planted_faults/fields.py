"""Planted faults in the exact fields, the probes and the propagation."""

from typing import Any

import numpy as np
from nearfield import scan

from nearfield_conformance.declare import fault

from ...free_space import ETA, LIGHT_SPEED
from ..exact import Array, wavenumber
from ..operations import (
    DIPOLE_FIELD,
    ERROR_BUDGET,
    LINE_FIELD,
    LINE_IMPEDANCE,
    PLANE_WAVE,
    PROBE_CALIBRATION,
    PROBE_CORRECTION,
    PROBE_READINGS,
    PROPAGATE,
    RISER_LINE_FIELD,
)
from .from_scans import misread, spoiled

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
