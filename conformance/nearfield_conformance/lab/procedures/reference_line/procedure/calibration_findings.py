"""What the probes' calibration shows, and how far it can be trusted."""

from typing import Any

import numpy as np
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED
from nearfield_conformance.lab.plans.measurement import Measurement

from ...stretches import stretch_findings
from ...suspects import size
from ..model import (
    E_TERMS,
    H_TERMS,
    IDEAL_RESPONSE,
    TERMS,
    CalibrationScan,
    Line,
    LineInputs,
    ProbeCalibration,
    Volume,
    Z,
    rotation,
)
from .recordings import PROBES

# If the fit leaves more than this share of a probe's readings, the probes or the line are not what
# the calibration takes them for.
_POOR_FIT = 0.1
# A probe that reads E/eta at more than this share of H, 12 dB down, is no magnetic probe.
_MOST_PICKUP = 0.25
# Another geometry is looked for if the fit leaves more than this share, which a probe's own size
# can cause. It counts if it leaves less than the second share of that.
_USUAL_MISFIT = 0.015
_BETTER_FIT = 0.5
# Positions that round alike to this many decimals of a metre lie on one grid line.
_POSITION_DECIMALS = 5


def poor_fit(calibration: ProbeCalibration) -> list[Finding]:
    """A doubt if the calibration cannot be used, so that the results show nothing either way."""
    misfit = calibration.unexplained.max()
    if misfit <= _POOR_FIT:
        return []
    fact = f"The calibration leaves {100 * misfit:.0f} % of a probe's readings unexplained."
    advice = "Check calibration_angles, the scanner's origin and the line's load."
    return [Finding.of("doubt", fact, advice)]


def calibration_findings(
    measurement: Measurement, line: Line, calibration: ProbeCalibration, cut: Volume
) -> list[Finding]:
    """The probes' factors, and what the calibration on this same line could hide."""
    response = calibration.stated_response
    misfit = size(calibration.residuals) / size(calibration.readings)
    findings = [_describe_probes(response, misfit)]
    for name, turned in zip(measurement["calibration"], calibration.scans, strict=True):
        findings += _stretches(name, turned)
    if poor_fit(calibration):
        return findings
    tolerance = measurement["h_tolerance"]
    if misfit > _USUAL_MISFIT:
        findings += _other_geometry(line, calibration, tolerance)
    return [*findings, _common_level(response, cut.unit, tolerance), *_pickup(line, response, cut)]


def _stretches(name: str, turned: CalibrationScan) -> list[Finding]:
    """Only points on a grid have neighbours. Elsewhere a stretch shows in the fit alone."""
    in_line_axes = (turned.points @ rotation(turned.turn).T).round(_POSITION_DECIMALS)
    lines = [np.unique(positions) for positions in in_line_axes.T]
    shape = [positions.size for positions in lines]
    if not np.prod(shape) == len(in_line_axes) == len(np.unique(in_line_axes, axis=0)):
        return []
    readings = turned.readings[np.lexsort(in_line_axes.T[::-1])].reshape(*shape, 3)
    title = f'In the line\'s own axes, the calibration "{name}"'
    return stretch_findings(title, readings, dict(zip("xyz", lines, strict=True)), PROBES)


def _common_level(response: NDArray[Any], unit: str, tolerance: float) -> Finding:
    """Only probes that have factors of their own can show an error in the line's level."""
    decibels = 20 * np.log10(np.linalg.norm(response[:, H_TERMS], axis=1))
    if unit == "A/m" and (decibels.min() > tolerance or decibels.max() < -tolerance):
        fact = (
            f"By their own factors all three probes read the line {decibels.mean():+.1f} dB off. "
            "The calibration would hide that."
        )
        return Finding.of("doubt", fact, "Check line_power, line_height and the probes' factors.")
    fact = (
        "The probes were calibrated on this same line, so the verdict does not cover their "
        "absolute level: an error in the line's power or height cancels in the deviations, but "
        "not in the fields."
    )
    return Finding.of("warning", fact, "Measure the line's power and height independently.")


def _other_geometry(line: Line, calibration: ProbeCalibration, tolerance: float) -> list[Finding]:
    """The probes' factors absorb most of a wrong height, but the field's shape still shows it."""
    from scipy.optimize import least_squares

    stated = line.stated
    lowest = min(turned.points[:, Z].min() for turned in calibration.scans)
    clearance = lowest - stated.line_height - stated.wire_radius
    if clearance <= 0:
        return []

    def moved(shares: NDArray[Any]) -> LineInputs:
        rise, probe_z, probe_x, probe_y = shares * clearance
        height = stated.line_height + rise
        return stated._replace(
            line_height=height, probe_x=probe_x, probe_y=probe_y, probe_z=probe_z
        )

    def misfit(shares: NDArray[Any]) -> NDArray[Any]:
        left = calibration.misfit_for(moved(shares)) / size(calibration.residuals)
        return np.asarray(left.ravel().view(float))

    # Within these shares of the clearance, the wire touches neither the ground nor the probes.
    lowest_rise = -0.9 * (stated.line_height - stated.wire_radius) / clearance
    bounds = ([lowest_rise, -0.45, -0.45, -0.45], 0.45)
    best = least_squares(misfit, np.zeros(4), bounds=bounds, max_nfev=20)
    found = moved(best.x)
    response = calibration.response(found, np.zeros((3, TERMS)))
    change = 20 * np.log10(size(response) / size(calibration.stated_response))
    if size(best.fun) > _BETTER_FIT or abs(change) <= tolerance:
        return []
    fact = (
        "The calibration scans do not have the shape of the stated line's field. Another geometry "
        f"fits them clearly better, and changes the probes' factors by {change:+.1f} dB."
    )
    advice = (
        "Check line_height and the origin of z. The fit has the wire "
        f"{1e3 * found.line_height:.1f} mm high, and the probes "
        f"{1e3 * found.probe_z:+.1f} mm from z."
    )
    return [Finding.of("doubt", fact, advice)]


def _pickup(line: Line, response: NDArray[Any], cut: Volume) -> list[Finding]:
    """The line's E is known, so its pickup can be taken out. That of another source may not be."""
    false_h = np.linalg.solve(response[:, H_TERMS], response[:, E_TERMS])  # for a unit of E/eta
    if np.linalg.norm(false_h, axis=1).max() > _MOST_PICKUP:
        fact = "A probe rejects E by less than 12 dB, so it does not measure H by itself."
        return [Finding.of("doubt", fact, "Check the probes' shields.")]
    # The iteration of `scan.probe_correction` converges only well below this.
    if np.linalg.norm(false_h, 2) > 2 * np.pi * line.frequency / LIGHT_SPEED * min(cut.steps):
        fact = (
            "The probes' pickup of E was taken out by the line's known ratio of E to H. Over an "
            "unknown source, it is too large to be taken out by the curl on so fine a grid."
        )
        return [Finding.of("warning", fact, "There, use a larger step or better shielded probes.")]
    return []


def _describe_probes(response: NDArray[Any], misfit: float) -> Finding:
    wanted = np.abs(response.diagonal())
    # Each probe's other five terms, over the one that it is meant to have.
    unwanted = np.abs(response - IDEAL_RESPONSE * response) / wanted[:, None]
    gains = _three_levels(20 * np.log10(wanted))
    axis_rejection = _three_levels(-20 * np.log10(np.linalg.norm(unwanted[:, H_TERMS], axis=1)))
    e_rejection = _three_levels(-20 * np.log10(np.linalg.norm(unwanted[:, E_TERMS], axis=1)))
    return Finding(
        "note",
        f"The Hx, Hy and Hz probes read {gains} for 1 A/m. They reject the other axes by "
        f"{axis_rejection}, and a plane wave's E by {e_rejection}. The fit leaves "
        f"{100 * misfit:.1f} %.",
    )


def _three_levels(decibels: NDArray[Any]) -> str:
    x_probe, y_probe, z_probe = decibels
    return f"{x_probe:.1f}, {y_probe:.1f} and {z_probe:.1f} dB"
