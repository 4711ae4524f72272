"""Read the probes' calibration scans, and report what they show and how far they can be trusted."""

from typing import Any

import numpy as np
from nearfield.instruments.amounts import Amount
from nearfield_reports.certificate.record import Finding
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED
from nearfield_conformance.lab.plans.channels import frequency_index
from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.uncertainty.budget import Entry

from ...suspects import size
from ..model import E_TERMS, H_TERMS, IDEAL_RESPONSE, TERMS, CalibrationScan, Line, ProbeCalibration
from .recordings import probe_names

# A matrix with a larger condition number does not tell its columns apart. The library's own check
# is looser: a line that is turned by only a few degrees would pass it.
_MAX_CONDITION = 100
# If the fit leaves more than this share of the readings, the probes or the line are not what the
# calibration takes them for.
_POOR_FIT = 0.1


def read_calibration(measurement: Measurement, line: Line, unit: str) -> ProbeCalibration | None:
    """The calibration, if the plan has one. `unit` is that of the recording."""
    files = measurement["calibration"] or []
    angles = measurement["calibration_angles"] or []
    if len(angles) != len(files):
        reason = f"must give one angle for each of the {len(files)} files of calibration"
        measurement.refuse("calibration_angles", reason)
    if not files:
        if unit != "A/m":
            reason = f"is in {unit or 'ratios'}, not A/m"
            measurement.refuse("recording", f"{reason}. Add calibration, or a probe's correction")
        return None
    if set(files) & set(measurement["recording"]):
        measurement.refuse("calibration", "holds the recording, which would then check itself")

    scans = [_read_scan(measurement, index, angle, unit) for index, angle in enumerate(angles)]
    calibration = ProbeCalibration(line, scans)
    too_few_points = len(calibration.readings) < 2 * TERMS
    if too_few_points or np.linalg.cond(calibration.known_terms) > _MAX_CONDITION:
        remedy = "Scan across the line, and turn it by 0, 90 and 180 degrees"
        measurement.refuse("calibration", f"does not fix all six responses. {remedy}")
    if np.linalg.cond(calibration.stated_response[:, H_TERMS]) > _MAX_CONDITION:
        reason = "shows probes that do not tell Hx, Hy and Hz apart"
        measurement.refuse("calibration", f"{reason}. Look for a dead or doubled channel")
    return calibration


def _read_scan(measurement: Measurement, index: int, angle: float, unit: str) -> CalibrationScan:
    scan = measurement.scan("calibration", index)
    probes = [scan.component(name) for name in probe_names(measurement)]
    if any(probe.unit != unit or not probe.has_phase for probe in probes):
        measurement.refuse("calibration", "must have phase, and the recording's unit")
    column = frequency_index(measurement, "calibration", scan.frequencies)
    readings = np.column_stack([probe.values[:, column] for probe in probes])
    return CalibrationScan(scan.positions, angle, readings)


def calibration_budget(calibration: ProbeCalibration | None) -> list[Entry]:
    """The calibration's own line of the budget, on each of its 18 terms independently."""
    if calibration is None:
        return []
    entry = Entry(
        source="probe calibration",
        standard=Amount(1.0, ""),
        applies_to="calibration_fit",
        type="A",
        dof=calibration.degrees_of_freedom,
        stated="the fit's scatter",
        noise=True,
    )
    return [entry]


def calibration_findings(
    calibration: ProbeCalibration | None, frequency: float, steps: list[float]
) -> list[Finding]:
    """What the calibration found, and whether it can be relied on for a grid with these steps."""
    if calibration is None:
        text = "The probes are taken as ideal. The line has no Hy, so that probe is not checked."
        return [Finding("note", text)]
    response = calibration.stated_response
    misfit = size(calibration.residuals) / size(calibration.readings)
    findings = [_describe_probes(response, misfit)]
    if misfit > _POOR_FIT:
        text = (
            f"The calibration leaves {100 * misfit:.0f} % of its scans unexplained. Check "
            "calibration_angles, the scanner's origin and the line's load."
        )
        findings.append(Finding("doubt", text))
    # The largest false H that a unit of E/eta gives. `scan.probe_correction` converges only if
    # that is well below the wavenumber times the step.
    pickup = np.linalg.norm(np.linalg.solve(response[:, H_TERMS], response[:, E_TERMS]), 2)
    wavenumber = 2 * np.pi * frequency / LIGHT_SPEED
    if pickup > wavenumber * min(steps):
        text = (
            "The probes pick up too much E for so fine a grid, so correcting for it magnifies "
            "noise. Use a larger step, or better shielded probes."
        )
        findings.append(Finding("warning", text))
    return findings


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
        f"{100 * misfit:.1f} %. They were calibrated on this same line, so an error in its power "
        "cancels in the deviations, but not in the fields.",
    )


def _three_levels(decibels: NDArray[Any]) -> str:
    x_probe, y_probe, z_probe = decibels
    return f"{x_probe:.1f}, {y_probe:.1f} and {z_probe:.1f} dB"
