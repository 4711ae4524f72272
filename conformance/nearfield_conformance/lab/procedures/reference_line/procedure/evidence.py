"""What the rest of the scan shows, beyond the cut that is decided."""

from typing import Any

import numpy as np
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED
from nearfield_conformance.lab.plans.measurement import Measurement

from ...stretches import stretch_findings
from ...suspects import size
from ..model import (
    Line,
    ProbeCalibration,
    Volume,
    X,
    Y,
    Z,
    field_level,
    magnetic_field,
    response_on_line,
)
from .recordings import PROBES

# Anywhere in the scan, H may differ from the line's by this share of it in phase and direction: by
# 14 degrees. A line with ends and a usual load stays within half of that.
_MOST_DIFFERENCE = 0.25
# A probe is silent if it varies by less than this share of the other probes' noise.
_SILENT = 0.1
# A sound Hy probe's stray response may change by this share: a load that reflects 15 % changes its
# pickup of E so much.
_STRAY_CHANGE = 1 / 3
# The line's own Hy may be this share of its H, 60 dB down, from its ends and its sag.
_OWN_HY = 1e-3
# Noise exceeds this many times its r.m.s. size once in 8000 times.
_BEYOND_NOISE = 3
# Noise is the receiver's if it keeps this share of its size where the field is weakest, and is
# above this share of the peak, which is more than a file's rounding gives.
_EVEN_NOISE = 0.4
_LEAST_NOISE = 3e-5


def scan_stretches(volume: Volume) -> list[Finding]:
    """A doubt if any part of the scan is dead or frozen."""
    axes = {"x": volume.x, "y": volume.y, "z": volume.z}
    return stretch_findings("The scan", volume.readings, axes, PROBES)


def whole_scan_findings(
    measurement: Measurement, line: Line, volume: Volume, response: NDArray[Any], weakest: float
) -> list[Finding]:
    """A doubt if H is not the line's at some point of the scan.

    `weakest` is the least H that is decided on the cut, in A/m. Where the line's is weaker still,
    only a difference that would matter at that strength counts.
    """
    points = volume.points.reshape(-1, 3)
    known = line.fields(line.stated, points).h
    found = magnetic_field(volume.readings, response).reshape(-1, 3)
    strength = np.linalg.norm(known, axis=-1)
    common_phase = np.exp(1j * np.angle(np.vdot(known, found)))
    difference = np.linalg.norm(found - common_phase * known, axis=-1) / strength.clip(weakest)
    decibels = np.where(strength >= weakest, field_level(found) - field_level(known), 0)
    tolerance = measurement["h_tolerance"]
    if np.abs(decibels).max() > tolerance:
        worst = np.abs(decibels).argmax()
        amount = f"{decibels[worst]:+.2f} dB, which is beyond h_tolerance"
    elif difference.max() > _MOST_DIFFERENCE + 10 ** (tolerance / 20) - 1:
        worst = difference.argmax()
        amount = "far more than h_tolerance allows, in size, phase or direction"
    else:
        return []
    x, y, z = np.round(1e3 * points[worst], 6) + 0
    fact = f"At x = {x:.4g}, y = {y:.4g} and z = {z:.4g} mm, H differs from the line's by {amount}."
    return [
        Finding.of("doubt", fact, "Look for drift, a bad sample, the line's load and its ends.")
    ]


def hy_probe_findings(line: Line, volume: Volume, is_calibrated: bool) -> list[Finding]:
    """The line has no Hy, so no scan proves that probe sound. But a live one reads noise."""
    readings = volume.readings[..., Y]
    if _rms(readings - readings.mean()) < _SILENT * _receiver_noise(line, volume):
        fact = "The Hy probe is silent or frozen: it lacks the noise of a live probe."
        return [Finding.of("doubt", fact, "Check that probe and its cable.")]
    if is_calibrated:
        fact = (
            "The line has no Hy, so the Hy probe is not checked in the scan, and the verdict does "
            "not cover a change in it since the calibration."
        )
        advice = "Repeat the calibration after the scan, and compare that probe's factor."
        return [Finding.of("warning", fact, advice)]
    fact = (
        "The probes are taken as ideal. The line has no Hy, so the Hy probe is not checked, and "
        "the verdict does not cover it."
    )
    return [Finding.of("warning", fact, "Calibrate with the line turned, to measure all three.")]


def changed_hy_probe(
    line: Line, volume: Volume, calibration: ProbeCalibration, noise: float
) -> list[Finding]:
    """A doubt if the Hy probe, with this r.m.s. `noise`, no longer reads its share of Hx and Hz.

    The calibration takes that stray response out. So if it has changed, a false Hy of its shape is
    left. The other two probes must be sound.
    """
    response = calibration.stated_response
    h = magnetic_field(volume.readings, response).reshape(-1, 3)
    hy_probe = response_on_line(response)[Y]
    stray = h[:, [X, Z]] @ hy_probe[[X, Z]]
    # A fixture that is set back a little askew gives a true Hy in phase with Hx. That is left out.
    askew = hy_probe[Y] * h[:, X]
    stray -= askew * np.vdot(askew, stray).real / size(askew) ** 2
    false_hy = hy_probe[Y] * h[:, Y]
    false_hy -= askew * np.vdot(askew, false_hy).real / size(askew) ** 2

    terms = line.fields(line.stated, volume.points.reshape(-1, 3)).terms()
    # What the fit leaves may be a flaw of the line, which does not average out as noise does.
    fit_error = max(
        _BEYOND_NOISE * calibration.error_of_readings(terms)[Y],
        calibration.scatter[Y] * np.sqrt(len(h)),
    )
    own_hy = _OWN_HY * size(hy_probe[Y] * h)
    allowed = _STRAY_CHANGE * size(stray) + size([fit_error, own_hy, _BEYOND_NOISE * noise])
    if abs(np.vdot(stray, false_hy)) <= allowed * size(stray):
        return []
    fact = "The Hy probe does not have the stray response that it had in the calibration."
    advice = "It may be dead, frozen, reversed or off in gain. Check it, and calibrate again."
    return [Finding.of("doubt", fact, advice)]


def _receiver_noise(line: Line, volume: Volume) -> float:
    """The r.m.s. noise that both other probes show even without a field, or zero if they show none.

    Along the line only the phase may change. Errors of position do not turn it, so they are left
    out by taking only the part of each step that does.
    """
    turn = np.exp(2j * np.pi * line.frequency / LIGHT_SPEED * volume.y)
    floors = []
    for probe in (X, Z):
        rows = volume.readings[..., probe] * turn[:, None]
        mean = rows.mean(axis=1, keepdims=True)
        turning = np.diff((rows * np.exp(-1j * np.angle(mean))).imag, n=2, axis=1) / np.sqrt(3)
        by_strength = np.linalg.norm(turning, axis=1).ravel()[np.argsort(np.abs(mean), axis=None)]
        weak, *_, strong = map(_rms, np.array_split(by_strength / np.sqrt(turning.shape[1]), 4))
        is_noise = weak > max(_EVEN_NOISE * strong, _LEAST_NOISE * np.abs(rows).max())
        floors.append(weak if is_noise else 0.0)
    return min(floors)


def _rms(values: NDArray[Any]) -> float:
    return float(size(values) / np.sqrt(values.size))
