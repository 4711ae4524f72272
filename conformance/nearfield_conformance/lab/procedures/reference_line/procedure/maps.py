"""The maps of a scan over the reference line."""

from typing import Any

import numpy as np
from nearfield.instruments import Scan
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from nearfield_reports.plots import Plot
from numpy.typing import NDArray

from nearfield_conformance.lab.plans.channels import frequency_index
from nearfield_conformance.lab.plans.measurement import Measurement

from ...declaration import Outcome
from ...planes import level, map_plot
from ..model import Volume, fields_from_readings, power_flow
from .recordings import layers


def field_maps(measurement: Measurement, volume: Volume, response: NDArray[Any]) -> list[Plot]:
    """The middle plane, if the scan is more than a cut."""
    if volume.y.size < 5:
        return []
    slab = volume.slab()
    h, e = (
        field[:, :, 0].swapaxes(0, 1)
        for field in fields_from_readings(measurement, slab, slab.readings, response)
    )
    shown = {
        "Magnetic field": ("dBA/m", level(np.linalg.norm(h, axis=-1))),
        "Poynting vector along the line": ("W/m^2", power_flow(np.array([h, e]))[..., 1]),
    }
    where = f"z = {slab.z[1] * 1e3:.4g} mm"
    return [
        map_plot(f"{title}, at {where}", unit, slab.x[1:-1], slab.y[1:-1], values)
        for title, (unit, values) in shown.items()
    ]


def map_only(measurement: Measurement, scans: list[Scan]) -> Outcome:
    """A scan without phase shows where the field is strong, and no more."""
    plots, peaks = [], []
    for found in scans:
        index = frequency_index(measurement, "recording", found.frequencies)
        for layer in layers(found)[:1]:
            for part in layer.components:
                grid = layer.grid(part.name)
                in_db = part.unit.startswith("dB")
                values = grid.values[index] if in_db else level(grid.values[index])
                unit = part.unit if in_db else f"dB({part.unit or 1})"
                at = f"{prefixed(measurement['frequency'], 'Hz')} and z = {grid.z * 1e3:.4g} mm"
                plots.append(
                    map_plot(f'Level of "{part.name}" at {at}', unit, grid.x, grid.y, values)
                )
                row, column = np.unravel_index(np.argmax(values), values.shape)
                peaks.append(
                    f'"{part.name}" peaks at {values.max():.1f} {unit}, at '
                    f"x = {grid.x[column] * 1e3:.4g} mm and y = {grid.y[row] * 1e3:.4g} mm."
                )
    text = (
        "The scan has no phase, so it is mapped but gives no E and no Poynting vector: both come "
        "from differences of complex H between neighbouring points. Record Hx, Hy and Hz with a "
        "network analyser, or with a receiver that has a phase reference."
    )
    findings = [Finding("doubt", text), Finding("note", " ".join(peaks))]
    return Outcome(inputs={}, quantities=[], findings=findings, plots=plots)
