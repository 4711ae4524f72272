"""Read the probes' calibration scans, and make sure that a response can be fitted to them."""

import numpy as np
from nearfield.instruments.amounts import Amount
from nearfield_reports.certificate.record import Finding

from nearfield_conformance.lab.plans.channels import frequency_index
from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.uncertainty.budget import Entry

from ..model import (
    H_TERMS,
    TERMS,
    CalibrationScan,
    Line,
    ProbeCalibration,
    response_on_line,
)
from .recordings import PROBES, probe_names

# A matrix with a larger condition number does not tell its columns apart. The library's own check
# is looser: a line that is turned by only a few degrees would pass it.
_MAX_CONDITION = 100
# A probe is dead if the fit leaves more than this share of its readings, as it does of noise, while
# it leaves less than the second share of the others'.
_NOISE_ONLY = 0.7
_WELL_EXPLAINED = 0.1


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
    return calibration


def dead_probe(measurement: Measurement, calibration: ProbeCalibration) -> list[Finding]:
    """A fault if a probe did not sense the turned line. Probes that sense alike are refused."""
    is_dead = calibration.unexplained > _NOISE_ONLY
    if is_dead.sum() == 1 and (calibration.unexplained[~is_dead] < _WELL_EXPLAINED).all():
        fact = f"The {PROBES[is_dead.argmax()]} probe does not sense the line in the calibration."
        return [Finding.of("fault", fact, "Check that probe and its cable.")]
    response = calibration.stated_response
    for matrix in (response[:, H_TERMS], response_on_line(response)):
        gains = np.linalg.norm(matrix, axis=1, keepdims=True)
        if not gains.all() or np.linalg.cond(matrix / gains) > _MAX_CONDITION:
            reason = "shows probes that do not tell Hx, Hy and Hz apart"
            measurement.refuse("calibration", f"{reason}. Look for a dead or doubled channel")
    return []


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
