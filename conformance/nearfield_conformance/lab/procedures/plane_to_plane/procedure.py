"""A scanner's consistency: one plane, carried forward, must give the other."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from nearfield.instruments import Grid
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from nearfield_reports.plots import Plot
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED

from ...plans.corrections import SAME_FREQUENCY, covers, frequency_range
from ...plans.keys import FILE, TEXT, Key, quantity, span
from ...plans.measurement import Measurement
from ...uncertainty.first_order import TRIALS
from ...uncertainty.quantities import Input, Model, Quantity, over
from ..budget_lines import method_error
from ..declaration import Outcome, Procedure
from ..planes import SAME_PLACE, even_step, level, map_plot
from ..suspects import blame
from .diagnosis import diagnose
from .example import example
from .model import Pair

# The wave from a scan's edge is about a tenth of the edge's field: 1 % of the peak at this level.
_EDGE_DB = -20

KEYS = (
    Key("near", FILE, "The scan nearer to the source, with phase.", "near.csv"),
    Key("far", FILE, "The same points and frequencies, further away.", "far.csv"),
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
    Key("max_residual", quantity("%"), "The largest r.m.s. difference in shape.", "5 %"),
)


def run(measurement: Measurement) -> Outcome:
    """Find the distance at which the planes agree best, and compare them there."""
    frequency, near, far, unit = _read(measurement)
    stated = measurement["distance"] or abs(far.z - near.z)
    steps = [even_step(measurement, "near", *axis, 8) for axis in (("x", near.x), ("y", near.y))]
    if stated < SAME_PLACE * min(steps):
        measurement.refuse("distance", "is missing, and both scans have the same z. State it")
    pair = Pair.of(frequency, steps, near.values, far.values, stated, measurement["dynamic_range"])
    found = pair.compare(pair.near)
    truncation = pair.compare(pair.trimmed()) - found
    by_near, by_far = pair.slopes()
    inputs = {
        "near": Input(pair.near, unit),
        "far": Input(pair.far, unit),
        "drift": Input(1 + 0j, "", measurand=True),
        "distance": Input(stated, "m"),
        "truncation": Input(0.0, ""),
    }

    def model(row: int) -> Model:
        # Two sums in place of a Fourier transform for each trial.
        def moved(x: Mapping[str, Any]) -> Any:
            change = by_near[row] @ (x["near"] - pair.near).reshape(frequency.size, -1, 1)
            change += by_far[row] @ (x["far"] - pair.far).reshape(frequency.size, -1, 1)
            drift = np.log(x["drift"]) * drifts[row]
            return found[row] + (change.ravel() + drift).real + x["truncation"] * truncation[row]

        return moved

    drifts = (by_far @ pair.far.reshape(frequency.size, -1, 1))[..., 0, 0]
    axis = over("Frequency", "Hz", frequency)
    quantities = [
        Quantity(
            name="plane_distance",
            title="Distance between the planes by their phase",
            unit="m",
            axis=axis,
            measure=model(0),
            nominal=lambda x: x["distance"],
            lower=-measurement["distance_tolerance"],
            upper=measurement["distance_tolerance"],
            trials=TRIALS,
        ),
        Quantity(
            name="level",
            title="Level of the far plane over its prediction",
            unit="dB",
            axis=axis,
            measure=model(1),
            lower=-measurement["level_tolerance"],
            upper=measurement["level_tolerance"],
            trials=TRIALS,
        ),
        Quantity(
            name="residual",
            title="Difference in shape",
            unit="%",
            axis=axis,
            measure=model(2),
            upper=measurement["max_residual"],
            trials=TRIALS,
        ),
    ]
    return Outcome(
        inputs=inputs,
        quantities=blame(quantities, inputs, lambda: diagnose(pair)),
        findings=_sampling(pair),
        plots=_maps(pair, near, int(np.argmax(found[2]))),
        uncertainty=[method_error("edges of the scan", "truncation", "a smaller scan's change")],
    )


def _read(measurement: Measurement) -> tuple[NDArray[Any], Grid, Grid, str]:
    """The frequencies in the band, and both planes at those."""
    scans = {key: measurement.scan(key) for key in ("near", "far")}
    name, frequency = measurement["component"], scans["near"].frequencies
    for key, scan in scans.items():
        if not scan.component(name).has_phase:
            measurement.refuse(key, "has no phase, so it cannot be carried to another plane")
        if not scan.frequencies.size:
            measurement.refuse(key, 'states no frequency. Add layout = { frequency = "10 GHz" }')
        if not np.abs(scan.component(name).values).max(axis=0).all():
            measurement.refuse(key, "is zero everywhere at some frequency. Check the recording")
    other, unit = scans["far"].frequencies, scans["near"].component(name).unit
    if other.shape != frequency.shape or not np.allclose(other, frequency, SAME_FREQUENCY, 0):
        measurement.refuse("far", "has other frequencies than near. Use the same sweep for both")
    if scans["far"].component(name).unit != unit:
        measurement.refuse("far", "has another unit than near. Save and correct both alike")
    near, far = (scan.grid(name) for scan in scans.values())
    for first, second in ((near.x, far.x), (near.y, far.y)):
        slack = SAME_PLACE * np.ptp(first) / first.size
        if first.shape != second.shape or np.abs(first - second).max() > slack:
            measurement.refuse("far", "has other x and y than near. Scan the same points in both")
    low, high = measurement["band"] or (frequency[0], frequency[-1])
    inside = (frequency >= low / (1 + SAME_FREQUENCY)) & (frequency <= high * (1 + SAME_FREQUENCY))
    if not covers(frequency, low, high) or not inside.any():
        recorded = f"{frequency.size} frequencies, {frequency_range(frequency)}"
        measurement.refuse("band", f"must lie within the scans' {recorded}, and hold one")
    near, far = (Grid(g.x, g.y, g.z, g.values[inside], g.largest_offset) for g in (near, far))
    return frequency[inside], near, far, unit


def _sampling(pair: Pair) -> list[Finding]:
    """Whether the near plane holds the whole field."""
    findings, sizes = [], np.abs(pair.near)
    edges = np.maximum(sizes[:, [0, -1]].max(axis=(1, 2)), sizes[..., [0, -1]].max(axis=(1, 2)))
    edge = 20 * np.log10(np.max(edges / sizes.max(axis=(1, 2))) + 1e-30)
    if edge > _EDGE_DB:
        text = (
            f"At the near scan's edge the field is only {-edge:.0f} dB below its peak. What lies "
            "beyond is missing from the prediction, and may look like a fault. Scan a wider area."
        )
        findings.append(Finding("warning", text))
    if pair.frequency[-1] > (highest := LIGHT_SPEED / (2 * max(pair.steps))):
        text = (
            f"Above {prefixed(highest, 'Hz', 4)} the step exceeds half a wavelength, so waves at "
            "wide angles are aliased."
        )
        findings.append(Finding("warning", text))
    if not pair.wideband:
        text = (
            "In so narrow a band, the phase gives the distance only to within whole wavelengths, "
            "and a drift of phase cannot be told from an error of position."
        )
        findings.append(Finding("note", text))
    return findings


def _maps(pair: Pair, grid: Grid, index: int) -> list[Plot]:
    """Both planes and their difference, where that is largest."""
    at, peak = prefixed(pair.frequency[index], "Hz", 4), np.abs(pair.far[index]).max()
    shown = {
        "Near plane": pair.near[index],
        "Far plane": pair.far[index],
        "Far plane less its fitted prediction": pair.residual()[index],
    }
    label = "dB from the far plane's peak"
    return [
        map_plot(f"{title}, at {at}", label, grid.x, grid.y, level(values / peak))
        for title, values in shown.items()
    ]


PROCEDURE = Procedure(
    title="Plane-to-plane consistency of a scanner",
    method="One source is scanned in two parallel planes. The nearer scan is carried to the "
    "further plane by its spectrum of plane waves. The distance that brings the prediction into "
    "phase with the further scan is compared with the scanner's own. At that distance the two are "
    "compared in level and, with one complex factor taken out, in shape. No known field is needed, "
    "so an error that both planes share, such as the probe's factor, is not seen.",
    keys=KEYS,
    operations=("scan.propagate",),
    run=run,
    example=example,
)
