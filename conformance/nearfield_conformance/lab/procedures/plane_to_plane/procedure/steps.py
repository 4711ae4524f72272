"""A scanner's consistency: one plane, carried forward, must give the other."""

from dataclasses import replace
from typing import Any

import numpy as np
from nearfield.instruments import Grid, Scan
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.plots import Plot
from numpy.typing import NDArray

from nearfield_conformance.lab.plans.chain import Chain
from nearfield_conformance.lab.plans.corrections import SAME_FREQUENCY, covers, frequency_range
from nearfield_conformance.lab.plans.keys import SCAN, TEXT, Key, quantity, span
from nearfield_conformance.lab.plans.measurement import Measurement
from nearfield_conformance.lab.uncertainty.quantities import Input, Quantity, over

from ...budget_lines import method_error
from ...declaration import Outcome, Procedure
from ...planes import SAME_PLACE, even_step, level, map_plot
from ...suspects import blame
from ..diagnosis import diagnose
from ..example import example
from ..model import Agreement, Planes, measurement_models
from .evidence import dropped_rows, method_doubts, recording_findings, sampling_findings

_FEWEST_GRID_LINES = 8

KEYS = (
    Key("near", SCAN, "The scan nearer to the source, with phase.", "near.csv"),
    Key("far", SCAN, "The same points and frequencies, further away.", "far.csv"),
    Key("component", TEXT, "The component, if the scans have several.", "Ex", optional=True),
    Key(
        "distance",
        quantity("m"),
        "Between the planes, by the scanner, if not the difference of the files' z.",
        "50 mm",
        optional=True,
    ),
    Key("band", span("Hz"), "The frequencies, if not all.", ["9 GHz", "11 GHz"], optional=True),
    Key(
        "dynamic_range",
        quantity("dB"),
        "Points are compared down to this far below the far plane's peak.",
        "20 dB",
        default="20 dB",
    ),
    Key("distance_tolerance", quantity("m"), "Of the distance that the phase shows.", "0.5 mm"),
    Key("level_tolerance", quantity("dB"), "Of the far plane's level.", "0.5 dB"),
    Key(
        "max_residual",
        quantity("%"),
        "The largest r.m.s. difference in shape, in percent of the far plane's r.m.s. field.",
        "5 %",
    ),
)


def run(measurement: Measurement) -> Outcome:
    """Find the distance at which the planes agree best, and compare them there."""
    frequency, near, far, unit, chains = _read_scans(measurement)
    planes = _fit_planes(measurement, frequency, near, far)
    recorded = planes.compare(planes.predicted)
    inputs = {
        "near": Input(planes.near, unit, chain=chains["near"]),
        "far": Input(planes.far, unit, chain=chains["far"]),
        "drift": Input(1 + 0j, "", measurand=True),
        "distance": Input(planes.stated_distance, "m"),
        "truncation": Input(0.0, ""),
    }
    quantities = _quantities(measurement, frequency, measurement_models(planes, recorded))
    findings = recording_findings("near", frequency, near)
    findings += recording_findings("far", frequency, far)
    if not findings:  # or else they are the cause
        quantities = blame(quantities, inputs, lambda: diagnose(planes))
    keys = Agreement("distance_tolerance", "level_tolerance", "max_residual")
    limits = Agreement(*(measurement[key] for key in keys))
    edges = method_error("edges of the scan", "truncation", "0.3 of what lies beyond them")
    return Outcome(
        inputs=inputs,
        quantities=quantities,
        findings=(findings or dropped_rows(planes)) + sampling_findings(planes),
        unproven=method_doubts(planes, recorded, limits),
        plots=_maps(planes, near, int(np.argmax(recorded.shape))),
        uncertainty=[edges],
    )


def _read_scans(measurement: Measurement) -> tuple[NDArray[Any], Grid, Grid, str, dict[str, Chain]]:
    """The frequencies in the band, the near and the far plane at those, their unit and chains."""
    near_scan, far_scan = measurement.scan("near"), measurement.scan("far")
    _refuse_unusable_scan(measurement, "near", near_scan)
    _refuse_unusable_scan(measurement, "far", far_scan)

    frequency = near_scan.frequencies
    if far_scan.frequencies.shape != frequency.shape or not np.allclose(
        far_scan.frequencies, frequency, rtol=SAME_FREQUENCY, atol=0
    ):
        measurement.refuse("far", "has other frequencies than near. Use the same sweep for both")
    component = measurement["component"]
    unit = near_scan.component(component).unit
    if far_scan.component(component).unit != unit:
        measurement.refuse("far", "has another unit than near. Save and correct both alike")
    near, far = near_scan.grid(component), far_scan.grid(component)
    for near_lines, far_lines in ((near.x, far.x), (near.y, far.y)):
        slack = SAME_PLACE * np.ptp(near_lines) / near_lines.size
        if near_lines.shape != far_lines.shape or np.abs(near_lines - far_lines).max() > slack:
            measurement.refuse("far", "has other x and y than near. Scan the same points in both")

    in_band = _in_band(measurement, frequency)
    near = replace(near, values=near.values[in_band])
    far = replace(far, values=far.values[in_band])
    chains = {}
    for key, scan in (("near", near_scan), ("far", far_scan)):
        chain = measurement.scan_chain(key, scan.component(component).name).at(in_band)
        chains[key] = chain.map(lambda array: array[..., None, None])
    return frequency[in_band], near, far, unit, chains


def _refuse_unusable_scan(measurement: Measurement, key: str, scan: Scan) -> None:
    component = scan.component(measurement["component"])
    if not component.has_phase:
        measurement.refuse(key, "has no phase, so it cannot be carried to another plane")
    if not scan.frequencies.size:
        measurement.refuse(key, 'states no frequency. Add layout = { frequency = "10 GHz" }')
    peak_at_each_frequency = np.abs(component.values).max(axis=0)
    if (peak_at_each_frequency == 0).any():
        measurement.refuse(key, "is zero everywhere at some frequency. Check the recording")


def _in_band(measurement: Measurement, frequency: NDArray[Any]) -> Any:
    """Which of the scans' frequencies lie in the plan's band, or all if it states none."""
    low, high = measurement["band"] or (frequency[0], frequency[-1])
    inside = (frequency >= low / (1 + SAME_FREQUENCY)) & (frequency <= high * (1 + SAME_FREQUENCY))
    if not covers(frequency, low, high) or not inside.any():
        recorded = f"{frequency.size} frequencies, {frequency_range(frequency)}"
        measurement.refuse("band", f"must lie within the scans' {recorded}, and hold one")
    return inside


def _fit_planes(measurement: Measurement, frequency: NDArray[Any], near: Grid, far: Grid) -> Planes:
    x_step = even_step(measurement, "near", "x", near.x, _FEWEST_GRID_LINES)
    y_step = even_step(measurement, "near", "y", near.y, _FEWEST_GRID_LINES)
    stated_distance = measurement["distance"] or abs(far.z - near.z)
    if stated_distance < SAME_PLACE * min(x_step, y_step):
        measurement.refuse("distance", "is missing, and both scans have the same z. State it")
    dynamic_range = measurement["dynamic_range"]
    return Planes.fit(
        frequency, x_step, y_step, near.values, far.values, stated_distance, dynamic_range
    )


def _quantities(
    measurement: Measurement, frequency: NDArray[Any], models: Agreement
) -> list[Quantity]:
    axis = over("Frequency", "Hz", frequency)
    return [
        Quantity(
            name="plane_distance",
            title="Distance between the planes by their phase",
            unit="m",
            axis=axis,
            measure=models.distance,
            nominal=lambda values: values["distance"],
            **measurement.within("distance_tolerance"),
        ),
        Quantity(
            name="level",
            title="Level of the far plane over its prediction",
            unit="dB",
            axis=axis,
            measure=models.level,
            **measurement.within("level_tolerance"),
        ),
        Quantity(
            name="residual",
            title="Difference in shape (share of the far plane's r.m.s. field)",
            unit="%",
            axis=axis,
            measure=models.shape,
            is_size=True,
            **measurement.at_most("max_residual"),
        ),
    ]


def _maps(planes: Planes, grid: Grid, frequency_index: int) -> list[Plot]:
    """Both planes and their difference, at one frequency."""
    frequency = prefixed(planes.frequency[frequency_index], "Hz", 4)
    peak = np.abs(planes.far[frequency_index]).max()
    fields = {
        "Near plane": planes.near,
        "Far plane": planes.far,
        "Far plane less its fitted prediction": planes.residual(planes.predicted),
    }
    label = "dB from the far plane's peak"
    maps = []
    for title, field in fields.items():
        levels = level(field[frequency_index] / peak)
        maps.append(map_plot(f"{title}, at {frequency}", label, grid.x, grid.y, levels))
    return maps


PROCEDURE = Procedure(
    title="Plane-to-plane consistency of a scanner",
    method="One source is scanned in two parallel planes. The nearer scan is carried to the "
    "further plane by its spectrum of plane waves, after it is continued beyond its edges in the "
    "ratio of its last two lines. The distance that brings the prediction into "
    "phase with the further scan is compared with the scanner's own. At that distance the two are "
    "compared in level and, with one complex factor taken out, in shape. No known field is needed, "
    "so an error that both planes share, such as the probe's factor, is not seen.",
    keys=KEYS,
    operations=("scan.propagate",),
    run=run,
    example=example,
)
