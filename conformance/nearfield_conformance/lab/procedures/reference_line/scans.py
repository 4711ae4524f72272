"""The scans of three probes, from one file or several, on their grid in space."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from nearfield.instruments import Component, Grid, Scan
from numpy.typing import NDArray

from ...plans.channels import frequency_index
from ...plans.measurement import Measurement
from ..planes import SAME_PLACE, even_step

_FEWEST = {"x": 7, "y": 3, "z": 3}


@dataclass(frozen=True)
class Volume:
    """`readings` are [x][y][z][probe], at one frequency."""

    x: NDArray[Any]
    y: NDArray[Any]
    z: NDArray[Any]
    steps: list[float]
    readings: NDArray[Any]
    unit: str

    @property
    def points(self) -> NDArray[Any]:
        """[x][y][z][3] in metres."""
        return np.stack(np.meshgrid(self.x, self.y, self.z, indexing="ij"), axis=-1)

    def slab(self) -> "Volume":
        """The middle plane and its two neighbours."""
        planes = _middle(self.z)
        return replace(self, z=self.z[planes], readings=self.readings[:, :, planes])

    def cut(self) -> "Volume":
        """The middle row of the middle plane, and its eight neighbours."""
        rows, slab = _middle(self.y), self.slab()
        return replace(slab, y=self.y[rows], readings=slab.readings[:, rows].copy())

    @staticmethod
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
        for layer in Volume.layers(scan):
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


def _middle(lines: NDArray[Any]) -> slice:
    return slice((lines.size - 1) // 2 - 1, (lines.size - 1) // 2 + 2)
