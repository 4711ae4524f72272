"""The maps of a scan over the reference line, with phase or without."""

from typing import Any

import numpy as np
from nearfield.instruments import Component, Grid, Scan
from nearfield_reports.certificate.numbers import prefixed
from nearfield_reports.certificate.record import Finding
from nearfield_reports.plots import Plot
from numpy.typing import NDArray

from nearfield_conformance.lab.plans.channels import frequency_index
from nearfield_conformance.lab.plans.measurement import Measurement

from ...declaration import Outcome
from ...planes import level, map_plot
from ..model import Fields, Volume, fields_from_readings, power_along_line
from .recordings import split_into_planes

# The curl takes the outer two rows, and fewer than three that are left make no map.
_FEWEST_ROWS = 5


def field_maps(frequency: float, volume: Volume, response: NDArray[Any]) -> list[Plot]:
    """H and the power density in the middle plane, if the scan is more than a cut."""
    if volume.y.size < _FEWEST_ROWS:
        return []
    slab = volume.slab()
    fields = fields_from_readings(frequency, slab.steps, slab.readings, response)
    plane = Fields(h=_as_map(fields.h), e=_as_map(fields.e))
    h_level = level(np.linalg.norm(plane.h, axis=-1))
    power = power_along_line(plane)
    x, y = slab.x[1:-1], slab.y[1:-1]
    height = f"z = {slab.z[1] * 1e3:.4g} mm"
    return [
        map_plot(f"Magnetic field, at {height}", "dBA/m", x, y, h_level),
        map_plot(f"Poynting vector along the line, at {height}", "W/m^2", x, y, power),
    ]


def _as_map(field: NDArray[Any]) -> NDArray[Any]:
    """From [x][y][one z][3] to [y][x][3]."""
    return field.squeeze(axis=2).swapaxes(0, 1)


def map_without_phase(measurement: Measurement, scans: list[Scan]) -> Outcome:
    """A scan without phase shows where the field is strong, and no more.

    The lowest plane of each file is mapped.
    """
    frequency = prefixed(measurement["frequency"], "Hz")
    plots, peaks = [], []
    for scan in scans:
        index = frequency_index(measurement, "recording", scan.frequencies)
        lowest_plane = split_into_planes(scan)[0]
        for component in lowest_plane.components:
            grid = lowest_plane.grid(component.name)
            levels, unit = _in_decibels(component, grid.values[index])
            title = f'Level of "{component.name}" at {frequency} and z = {grid.z * 1e3:.4g} mm'
            plots.append(map_plot(title, unit, grid.x, grid.y, levels))
            peaks.append(_describe_peak(component.name, grid, levels, unit))
    text = (
        "The scan has no phase, so it is mapped but gives no E and no Poynting vector: both come "
        "from differences of complex H between neighbouring points. Record Hx, Hy and Hz with a "
        "network analyser, or with a receiver that has a phase reference."
    )
    findings = [Finding("doubt", text), Finding("note", " ".join(peaks))]
    return Outcome(inputs={}, quantities=[], findings=findings, plots=plots)


def _in_decibels(component: Component, values: NDArray[Any]) -> tuple[NDArray[Any], str]:
    """These values of a component as levels, and the levels' unit."""
    if component.unit.startswith("dB"):
        return values, component.unit
    return level(values), f"dB({component.unit or 1})"


def _describe_peak(name: str, grid: Grid, levels: NDArray[Any], unit: str) -> str:
    row, column = np.unravel_index(np.argmax(levels), levels.shape)
    return (
        f'"{name}" peaks at {levels.max():.1f} {unit}, at '
        f"x = {grid.x[column] * 1e3:.4g} mm and y = {grid.y[row] * 1e3:.4g} mm."
    )
