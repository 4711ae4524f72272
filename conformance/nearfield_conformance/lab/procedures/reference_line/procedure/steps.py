"""A scanner over a wire above ground: H, E and the Poynting vector, with probe calibration."""

from dataclasses import replace

import numpy as np
from nearfield_reports.certificate.record import Finding

from nearfield_conformance.lab.plans.chain import Chain
from nearfield_conformance.lab.plans.keys import SCAN, TEXT, Key, quantity, several
from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.uncertainty.quantities import Input, Quantity, over

from ...citations import HIRAYAMA
from ...declaration import Outcome, Procedure
from ...suspects import blame
from ..diagnosis import diagnose
from ..example import example
from ..model import (
    TERMS,
    CutModel,
    GridError,
    Line,
    Volume,
    X,
    Y,
    field_level,
    power_along_line,
    power_angle,
    response_on_line,
)
from .calibration import calibration_budget, dead_probe, read_calibration
from .calibration_findings import calibration_findings, poor_fit
from .evidence import changed_hy_probe, hy_probe_findings, scan_stretches, whole_scan_findings
from .maps import field_maps, map_without_phase
from .noise import lost_in_noise, noise_findings, scan_noise
from .recordings import probe_chains, probes_have_phase, read_volume

# In wire radii. A wire whose axis is no higher than this all but touches the ground.
_LOWEST_LINE = 1.002

KEYS = (
    Key(
        "recording",
        several(SCAN),
        "Hx, Hy and Hz with phase, on an even grid of at least 7 x 3 x 3 points, in one file or "
        "several. The line runs along y at x = 0, and z counts from the ground plane.",
        "line.csv",
    ),
    Key(
        "components",
        several(TEXT, 3),
        "The three probes' columns, if not Hx, Hy and Hz.",
        ["S21", "S31", "S41"],
        optional=True,
    ),
    Key("frequency", quantity("Hz"), "The frequency to evaluate.", "3 GHz"),
    Key("wire_radius", quantity("m"), "Half the diameter of the line's wire.", "1.05 mm"),
    Key("line_height", quantity("m"), "Of the wire's axis above the ground plane.", "1.437 mm"),
    Key("line_power", quantity("W"), "What the matched line carries towards +y.", "10 mW"),
    Key(
        "calibration",
        several(SCAN),
        "Three or more further scans of the line, turned about x = y = 0. Without them the "
        "recording must be in A/m, as peak values.",
        ["turned-000.csv", "turned-090.csv", "turned-180.csv"],
        optional=True,
    ),
    Key(
        "calibration_angles",
        several(quantity("deg", signed=True)),
        "How far the line is turned in each, from x towards y.",
        ["0 deg", "90 deg", "180 deg"],
        optional=True,
    ),
    Key(
        "dynamic_range",
        quantity("dB"),
        "Points are decided down to this far below the line's peak H.",
        "10 dB",
        default="10 dB",
    ),
    Key("h_tolerance", quantity("dB"), "Of the size of H.", "1 dB"),
    Key("e_tolerance", quantity("dB"), "Of the size of E.", "2 dB"),
    Key(
        "power_tolerance",
        quantity("%"),
        "Of the power density along the line, in percent of the line's own.",
        "30 %",
    ),
    Key(
        "angle_tolerance",
        quantity("deg"),
        "Of the direction in which the power flows.",
        "10 deg",
        optional=True,
    ),
)


def run(measurement: Measurement) -> Outcome:
    """Decide the cut across the line at the middle of the scan, and map the middle plane."""
    file_count = len(measurement["recording"])
    scans = [measurement.scan("recording", index) for index in range(file_count)]
    if not probes_have_phase(measurement, scans):
        return map_without_phase(measurement, scans)
    volume = read_volume(measurement, scans)
    if not volume.readings.any():
        measurement.refuse("recording", "is zero everywhere. Check the recording")
    if measurement["line_height"] <= _LOWEST_LINE * measurement["wire_radius"]:
        measurement.refuse("line_height", "must exceed wire_radius: it is the axis's height")
    line = Line(measurement)
    calibration = read_calibration(measurement, line, volume.unit)
    if calibration and (dead := dead_probe(measurement, calibration)):
        return Outcome(inputs={}, quantities=[], findings=dead)

    cut = volume.cut()
    inputs = _inputs(measurement, cut, probe_chains(measurement, scans))
    model = CutModel(line, calibration, cut, measurement["dynamic_range"], inputs)
    response, grid_error = model.stated_response, model.grid_error()
    quantities = _quantities(measurement, model)
    coarse_grid = _coarse_grid(measurement, grid_error)
    if coarse_grid:  # H needs no curl, so it can still fail
        quantities = _without_limits(quantities, quantities[1:])
    noise = scan_noise(volume)
    sound = line.fields(line.stated, cut.points).h @ response_on_line(response).T
    lost = lost_in_noise(quantities, inputs, sound, noise)
    quantities = _without_limits(quantities, lost)

    findings = scan_stretches(volume)
    if not findings:  # or else they are the cause
        quantities = blame(quantities, inputs, lambda: diagnose(line, volume, response))
    if not findings and not any(quantity.fault for quantity in quantities):
        findings = whole_scan_findings(measurement, line, volume, response, model.weakest)
        if calibration and not findings and not poor_fit(calibration):
            findings = changed_hy_probe(line, volume, calibration, noise[Y])
    findings += hy_probe_findings(line, volume, calibration is not None)
    if calibration:
        findings += calibration_findings(measurement, line, calibration, cut)
    return Outcome(
        inputs=inputs,
        quantities=quantities,
        findings=[*noise_findings(lost), *findings, *coarse_grid, _describe_cut(cut, grid_error)],
        unproven=poor_fit(calibration) if calibration else [],
        plots=field_maps(line.frequency, volume, response),
        uncertainty=calibration_budget(calibration),
    )


def _inputs(measurement: Measurement, cut: Volume, chain: Chain) -> dict[str, Input]:
    """What a budget may move."""
    return {
        "readings": Input(cut.readings, cut.unit, measurand=True, chain=chain),
        # A change in each probe's gain since the calibration.
        "probe_gain": Input(np.ones(3, complex), ""),
        # The errors of the calibration's terms, in standard deviations of its fit.
        "calibration_fit": Input(np.zeros((3, TERMS), complex), ""),
        "wire_radius": Input(measurement["wire_radius"], "m"),
        "line_height": Input(measurement["line_height"], "m"),
        "line_power": Input(measurement["line_power"], "W"),
        # The errors of the scanner's origin.
        "probe_x": Input(0.0, "m"),
        "probe_y": Input(0.0, "m"),
        "probe_z": Input(0.0, "m"),
    }


def _quantities(measurement: Measurement, model: CutModel) -> list[Quantity]:
    axis = over("Position across the line", "m", model.points[:, X])
    return [
        Quantity(
            name="h_level",
            title="Magnetic field",
            unit="dBA/m",
            axis=axis,
            measure=lambda values: field_level(model.measured(values).h),
            nominal=lambda values: field_level(model.nominal(values).h),
            **measurement.within("h_tolerance"),
        ),
        Quantity(
            name="e_level",
            title="Electric field from the curl of H",
            unit="dBV/m",
            axis=axis,
            measure=lambda values: field_level(model.measured(values).e),
            nominal=lambda values: field_level(model.nominal(values).e),
            **measurement.within("e_tolerance"),
        ),
        Quantity(
            name="power_density",
            title="Poynting vector along the line",
            unit="W/m^2",
            axis=axis,
            measure=lambda values: power_along_line(model.measured(values)),
            nominal=lambda values: power_along_line(model.nominal(values)),
            relative=True,
            **measurement.within("power_tolerance"),
            power=True,
        ),
        Quantity(
            name="power_angle",
            title="Angle between the Poynting vector and the line",
            unit="deg",
            axis=axis,
            measure=lambda values: power_angle(model.measured(values)),
            is_size=True,
            **measurement.at_most("angle_tolerance"),
        ),
    ]


def _without_limits(quantities: list[Quantity], undecided: list[Quantity]) -> list[Quantity]:
    names = {quantity.name for quantity in undecided}
    return [
        replace(q, lower=None, upper=None, stated_limits="") if q.name in names else q
        for q in quantities
    ]


def _coarse_grid(measurement: Measurement, grid_error: GridError) -> list[Finding]:
    """A doubt if the grid alone takes up a whole tolerance. A pass would rest on its correction."""
    if (
        grid_error.e_db <= measurement["e_tolerance"]
        and grid_error.power_percent <= measurement["power_tolerance"]
    ):
        return []
    fact = (
        "The scan is on a grid too coarse for the curl: its steps alone cause an error beyond the "
        "tolerance. So E and the Poynting vector are reported, but not decided."
    )
    return [Finding.of("doubt", fact, "Use smaller steps, or scan higher above the line.")]


def _describe_cut(cut: Volume, grid_error: GridError) -> Finding:
    _, y, _ = cut.y
    _, z, _ = cut.z
    # Rounding, and adding zero, print a y that is all but zero as "0", and not as "-1e-15" or "-0".
    y_in_mm = round(y * 1e3, 6) + 0
    return Finding(
        "note",
        f"The cut at y = {y_in_mm:.4g} mm and z = {z * 1e3:.4g} mm is "
        "decided, as peak values. On this grid even perfect probes would err by up to "
        f"{grid_error.e_db:.2f} dB in E and {grid_error.power_percent:.1f} % in the power density. "
        "The results are corrected for that, and the maps are not.",
    )


PROCEDURE = Procedure(
    title="Scanner over the reference line",
    method="Three magnetic probes are scanned over a matched wire above a ground plane, whose TEM "
    "field is known exactly. Further scans with the line turned give each probe's response to "
    "all six components of H and E, which is taken out of the readings with the ratio of E to H "
    "in a TEM wave. E follows from the curl of H, and the Poynting vector from both (Hirayama and "
    "others, eqs. 2 and 6). They are corrected for the grid's steps, and compared with the line's "
    "own on a cut across it. H is also checked over the whole scan.",
    paper=HIRAYAMA,
    keys=KEYS,
    operations=(
        "scan.grid_field",
        "scan.line_field",
        "scan.line_impedance",
        "scan.poynting",
        "scan.probe_calibration",
    ),
    run=run,
    example=example,
)
