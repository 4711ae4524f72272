"""The scans of three probes, from one file or several, on their grid in space."""

from dataclasses import replace

import numpy as np
from nearfield.instruments import Component, Grid, Scan

from nearfield_conformance.lab.plans.channels import frequency_index
from nearfield_conformance.lab.plans.measurement import Measurement

from ...planes import SAME_PLACE, even_step
from ..model import Line, Probes, Volume

_FEWEST = {"x": 7, "y": 3, "z": 3}


def probe_names(measurement: Measurement) -> list[str]:
    """The columns of the probes for H_x, H_y and H_z."""
    names = list(measurement["components"] or ("Hx", "Hy", "Hz"))
    if len({name.casefold() for name in names}) < 3:
        measurement.refuse("components", "must be three different columns")
    return names


def read_volume(measurement: Measurement, scans: list[Scan]) -> Volume:
    """The files may be split by probe, by plane, or both."""
    planes: dict[str, list[Grid]] = {name.casefold(): [] for name in probe_names(measurement)}
    units = set()
    for scan in scans:
        index = frequency_index(measurement, "recording", scan.frequencies)
        for layer in layers(scan):
            for part in layer.components:
                if part.name.casefold() in planes:
                    grid = layer.grid(part.name)
                    planes[part.name.casefold()].append(replace(grid, values=grid.values[index]))
                    units.add(part.unit)
    for name in probe_names(measurement):
        if not planes[name.casefold()]:
            found = ", ".join(dict.fromkeys(c.name for scan in scans for c in scan.components))
            reason = f'has no "{name}", and the curl needs all three components'
            measurement.refuse("recording", f"{reason}. Set components to three of: {found}")
    if len(units) > 1:
        measurement.refuse("recording", "has its components in different units. Use one")
    stacks = [sorted(grids, key=lambda grid: grid.z) for grids in planes.values()]
    first = stacks[0][0]
    lines = {"x": first.x, "y": first.y, "z": np.array([grid.z for grid in stacks[0]])}
    if np.diff(lines["z"]).min(initial=1) == 0:
        measurement.refuse("recording", "holds the same plane twice. Give each plane its own z")
    steps = [even_step(measurement, "recording", a, lines[a], _FEWEST[a]) for a in "xyz"]
    for stack in stacks:
        pairs = [(np.array([grid.z for grid in stack]), lines["z"])]
        pairs += [pair for grid in stack for pair in ((grid.x, first.x), (grid.y, first.y))]
        if any(
            a.shape != b.shape or np.abs(a - b).max() > SAME_PLACE * min(steps) for a, b in pairs
        ):
            measurement.refuse("recording", "must hold each component at the same points")
    readings = np.array([[grid.values for grid in stack] for stack in stacks]).transpose(3, 2, 1, 0)
    return Volume(lines["x"], lines["y"], lines["z"], steps, readings, units.pop())


def layers(scan: Scan) -> list[Scan]:
    """The scan's planes of constant z, from the lowest."""
    order = np.argsort(scan.positions[:, 2], kind="stable")
    rises = np.diff(scan.positions[order, 2])
    # Against the step in the plane too, or one plane's jitter would pass for many planes.
    step = max(np.diff(np.unique(scan.positions[:, axis])).max(initial=0) for axis in (0, 2))
    return [
        replace(
            scan,
            positions=scan.positions[chosen],
            components=tuple(
                Component(part.name, part.values[chosen], part.unit) for part in scan.components
            ),
        )
        for chosen in np.split(order, np.flatnonzero(rises > 0.05 * step) + 1)
    ]


def read_probes(measurement: Measurement, line: Line, unit: str) -> Probes:
    """Read the calibration, and refuse one that does not fix every term."""
    files, angles = measurement["calibration"] or [], measurement["calibration_angles"] or []
    stated = {name: item.value for name, item in line.inputs().items()}
    if len(angles) != len(files):
        reason = f"must give one angle for each of the {len(files)} files of calibration"
        measurement.refuse("calibration_angles", reason)
    if not files and unit != "A/m":
        reason = f"is in {unit or 'ratios'}, not A/m"
        measurement.refuse("recording", f"{reason}. Add calibration, or a probe's correction")
    if set(files) & set(measurement["recording"]):
        measurement.refuse("calibration", "holds the recording, which would then check itself")
    scans, readings = [], [np.empty((0, 3), complex)]
    for index, angle in enumerate(angles):
        found = measurement.scan("calibration", index)
        parts = [found.component(name) for name in probe_names(measurement)]
        if any(part.unit != unit or not part.has_phase for part in parts):
            measurement.refuse("calibration", "must have phase, and the recording's unit")
        column = frequency_index(measurement, "calibration", found.frequencies)
        scans.append((found.positions, angle))
        readings.append(np.column_stack([part.values[:, column] for part in parts]))
    probes = Probes(line, stated, scans, np.concatenate(readings))
    if files:
        known = probes.known(stated)
        # A line that is turned by a few degrees only would pass the library's own check.
        if len(known) < 12 or np.linalg.cond(known) > 100:
            remedy = "Scan across the line, and turn it by 0, 90 and 180 degrees"
            measurement.refuse("calibration", f"does not fix all six responses. {remedy}")
        if np.linalg.cond(probes.fit(stated)[:, :3]) > 100:
            reason = "shows probes that do not tell Hx, Hy and Hz apart"
            measurement.refuse("calibration", f"{reason}. Look for a dead or doubled channel")
    return probes
