"""A simulated scan of Hirayama's line. Unlike the procedure's, it has ends, risers and an echo."""

from typing import Any

import numpy as np
from nearfield import scan
from numpy.typing import NDArray

from .. import simulation
from ..budget_lines import bounded, scatter
from ..declaration import Example
from .model import turning

ANGLES = (0, 90, 180)
_LINE = 3e9, 1.05e-3, 1.44e-3, 0.6
_CURRENT = 0.02  # amperes, for 10 mW in 50 ohm
_ACROSS = np.linspace(-0.024, 0.024, 33)
# Gains that differ, a few percent of the other axes, and E some 35 dB down.
_RESPONSE = (np.eye(3, 6) + simulation.noise(12, np.repeat([0.02, 0.007], 3), (3, 6))) * np.array(
    [[0.050], [0.046j], [0.055 * np.exp(-0.6j)]]
)


def _grid(x: Any, y: Any, z: Any) -> NDArray[Any]:
    return np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1).reshape(-1, 3)


POINTS = _grid(_ACROSS, np.linspace(-0.009, 0.009, 13), [0.01105, 0.01255, 0.01405])


def readings(points: NDArray[Any], turn: float = 0.0, echo: complex = 0.01j) -> NDArray[Any]:
    """The transmission [point][3] from the line's input to three probes, each a little off."""
    places = (points[:, None] + simulation.noise(13, 2e-5, (3, 3)).real).reshape(-1, 3)
    e, h = (
        sum(
            size * scan.riser_line_field(*_LINE, places @ turning(angle).T, field) @ turning(angle)
            for size, angle in ((_CURRENT, turn), (_CURRENT * echo, turn + 180))
        )
        for field in ("electric", "magnetic")
    )
    shape = len(points), 3, 3
    return scan.probe_readings(np.reshape(e, shape), np.reshape(h, shape), _RESPONSE, 0 * points)


def table(what: str, points: NDArray[Any], values: NDArray[Any], unit: str = "dB") -> bytes:
    """A row for each point, with each probe's level and phase."""
    columns = {f"{axis} [mm]": 1e3 * points[:, index] for index, axis in enumerate("xyz")}
    columns["frequency [GHz]"] = np.full(len(points), _LINE[0] / 1e9)
    for axis, probe in zip("xyz", values.T, strict=True):
        columns[f"H{axis} magnitude [{unit}]"] = 20 * np.log10(np.abs(probe))
        columns[f"H{axis} phase [deg]"] = np.angle(probe, deg=True)
    return simulation.csv(what, {heading: column.round(4) for heading, column in columns.items()})


def recordings(values: NDArray[Any], seed: int = 14) -> dict[str, bytes]:
    """The scan of these `values` at POINTS, and the three calibration scans before it."""
    scans = {"line": ("The reference line", POINTS, values)}
    for angle in ANGLES:
        points = _grid(_ACROSS, [0.0], [0.010, 0.015]) @ turning(angle)
        what = f"The reference line, turned by {angle} degrees"
        scans[f"turned-{angle:03}"] = what, points, readings(points, angle)
    return {
        f"{name}.csv": table(what, at, found + simulation.noise(4 * seed + n, 1e-6, found.shape))
        for n, (name, (what, at, found)) in enumerate(scans.items())
    }


def example(faulty: bool) -> Example:
    """In the faulty scanner the Hz probe's connector came loose after the calibration."""
    loose = 10 ** (-3 / 20) * np.exp(1j * np.radians(25)) if faulty else 1
    return Example(
        item="Near-field scanner with three shielded loops",
        files=recordings(readings(POINTS) * [1, 1, loose]),
        settings={
            "calibration": [f"turned-{angle:03}.csv" for angle in ANGLES],
            "calibration_angles": [f"{angle} deg" for angle in ANGLES],
            "angle_tolerance": "10 deg",
        },
        uncertainty=[
            bounded("drift since the calibration", "0.1 dB", "readings"),
            scatter("analyser noise", 1e-6, "readings"),
            bounded("each probe's cable, level", "0.05 dB", "probe_gain", noise=True),
            bounded("each probe's cable, phase", "0.5 deg", "probe_gain", noise=True),
            bounded("power in the line", "0.3 dB", "line_power"),
            bounded("height of the wire", "0.02 mm", "line_height"),
            bounded("scanner's origin, z", "0.1 mm", "probe_z"),
            bounded("scanner's origin, x", "0.1 mm", "probe_x"),
        ],
        fault="the Hz probe" if faulty else "",
    )
