"""Put the scans of three probes, from one file or several, on their grid in space."""

from dataclasses import replace
from typing import Any

import numpy as np
from nearfield.instruments import Component, Grid, Scan
from numpy.typing import NDArray

from nearfield_conformance.lab.plans.chain import Chain
from nearfield_conformance.lab.plans.channels import frequency_index
from nearfield_conformance.lab.plans.measurement import Measurement

from ...planes import SAME_PLACE, even_step
from ..model import Volume, X, Z

PROBES = ("Hx", "Hy", "Hz")
# A rise in z of more than this share of the grid's step starts a new plane.
_NEW_PLANE = 0.05


def probe_names(measurement: Measurement) -> list[str]:
    """The columns of the probes for H_x, H_y and H_z."""
    names = list(measurement["components"] or PROBES)
    if len({name.casefold() for name in names}) < 3:
        measurement.refuse("components", "must be three different columns")
    return names


def probes_have_phase(measurement: Measurement, scans: list[Scan]) -> bool:
    """Whether the probes' columns are complex. If no column is a probe's, all columns count."""
    names = [name.casefold() for name in probe_names(measurement)]
    components = _all_components(scans)
    of_probes = [component for component in components if component.name.casefold() in names]
    return all(component.has_phase for component in of_probes or components)


def split_into_planes(scan: Scan) -> list[Scan]:
    """The scan's planes of constant z, from the lowest."""
    by_height = np.argsort(scan.positions[:, Z], kind="stable")
    rises = np.diff(scan.positions[by_height, Z])
    # The step along x counts too, or the jitter in z of a single plane would pass for many planes.
    step = max(_largest_gap(scan.positions[:, X]), _largest_gap(scan.positions[:, Z]))
    first_of_each_plane = np.flatnonzero(rises > _NEW_PLANE * step) + 1
    planes = []
    for points in np.split(by_height, first_of_each_plane):
        components = tuple(
            replace(component, values=component.values[points]) for component in scan.components
        )
        planes.append(replace(scan, positions=scan.positions[points], components=components))
    return planes


def read_volume(measurement: Measurement, scans: list[Scan]) -> Volume:
    """The readings at the plan's frequency. The files may be split by probe, by plane, or both."""
    stacks, unit = _planes_of_each_probe(measurement, scans)
    first_stack = stacks[0]
    x, y, z = first_stack[0].x, first_stack[0].y, _heights(first_stack)
    if (np.diff(z) == 0).any():
        measurement.refuse("recording", "holds the same plane twice. Give each plane its own z")
    # The curl needs three points along each axis, and a cut across the line seven.
    steps = [
        even_step(measurement, "recording", "x", x, fewest=7),
        even_step(measurement, "recording", "y", y, fewest=3),
        even_step(measurement, "recording", "z", z, fewest=3),
    ]
    slack = SAME_PLACE * min(steps)
    by_probe = []
    for stack in stacks:
        if _differ(_heights(stack), z, slack) or any(
            _differ(plane.x, x, slack) or _differ(plane.y, y, slack) for plane in stack
        ):
            measurement.refuse("recording", "must hold each component at the same points")
        by_probe.append([plane.values for plane in stack])
    readings = np.array(by_probe).transpose()  # from [probe][z][y][x] to [x][y][z][probe]
    return Volume(x, y, z, steps, readings, unit)


def probe_chains(measurement: Measurement, scans: list[Scan]) -> Chain:
    """The chain [probe] at the plan's frequency. A probe's files all have the same corrections."""
    chains = {}
    for file_index, scan in enumerate(scans):
        index = frequency_index(measurement, "recording", scan.frequencies)
        for component in scan.components:
            chain = measurement.scan_chain("recording", component.name, file_index)
            chains[component.name.casefold()] = chain.at(index)
    return Chain.stack([chains[name.casefold()] for name in probe_names(measurement)])


def _planes_of_each_probe(
    measurement: Measurement, scans: list[Scan]
) -> tuple[list[list[Grid]], str]:
    """[probe][plane] from the lowest plane, each with its values [y][x], and their one unit."""
    names = probe_names(measurement)
    stacks: dict[str, list[Grid]] = {name.casefold(): [] for name in names}
    units = set()
    for scan in scans:
        index = frequency_index(measurement, "recording", scan.frequencies)
        for plane in split_into_planes(scan):
            for component in plane.components:
                name = component.name.casefold()
                if name in stacks:
                    grid = plane.grid(component.name)
                    stacks[name].append(replace(grid, values=grid.values[index]))
                    units.add(component.unit)
    for name in names:
        if not stacks[name.casefold()]:
            saved = dict.fromkeys(component.name for component in _all_components(scans))
            reason = f'has no "{name}", and the curl needs all three components'
            remedy = f"Set components to three of: {', '.join(saved)}"
            measurement.refuse("recording", f"{reason}. {remedy}")
    if len(units) > 1:
        measurement.refuse("recording", "has its components in different units. Use one")
    return [sorted(stack, key=lambda grid: grid.z) for stack in stacks.values()], units.pop()


def _all_components(scans: list[Scan]) -> list[Component]:
    return [component for scan in scans for component in scan.components]


def _largest_gap(coordinates: NDArray[Any]) -> float:
    return float(np.diff(np.unique(coordinates)).max(initial=0))


def _heights(stack: list[Grid]) -> NDArray[Any]:
    return np.array([plane.z for plane in stack])


def _differ(grid_lines: NDArray[Any], others: NDArray[Any], slack: float) -> bool:
    return grid_lines.shape != others.shape or bool(np.abs(grid_lines - others).max() > slack)
