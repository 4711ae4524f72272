"""A simulated scan of Hirayama's line. Unlike the procedure's, it has ends, risers and an echo."""

from typing import Any

import numpy as np
from nearfield import scan
from numpy.typing import NDArray

from .. import simulation
from ..budget_lines import bounded
from ..declaration import Example
from .model import IDEAL_RESPONSE, rotation

ANGLES = (0, 90, 180)
# The line as it was built, in SI units.
_FREQUENCY = 3e9
_WIRE_RADIUS = 1.05e-3
_LINE_HEIGHT = 1.44e-3
_LINE_LENGTH = 0.6
_CURRENT = 0.02  # the peak for 10 mW in 50 ohm

# The probes' gains differ. Each also reads a few percent of the other axes, and E some 35 dB down,
# and is about 20 um out of place.
_PROBE_GAINS = np.array([0.050, 0.046j, 0.055 * np.exp(-0.6j)])
_CROSS_TERMS = simulation.noise(12, [0.02, 0.02, 0.02, 0.007, 0.007, 0.007], IDEAL_RESPONSE.shape)
_RESPONSE = (IDEAL_RESPONSE + _CROSS_TERMS) * _PROBE_GAINS[:, None]
_PROBE_OFFSETS = simulation.noise(13, 2e-5, (3, 3)).real


def _grid(x: Any, y: Any, z: Any) -> NDArray[Any]:
    return np.stack(np.meshgrid(x, y, z, indexing="ij"), axis=-1).reshape(-1, 3)


_ACROSS = np.linspace(-0.024, 0.024, 33)
POINTS = _grid(x=_ACROSS, y=np.linspace(-0.009, 0.009, 13), z=[0.01105, 0.01255, 0.01405])


def readings(points: NDArray[Any], turn: float = 0.0, echo: complex = 0.01j) -> NDArray[Any]:
    """The transmission [point][probe] from the line's input to the three probes.

    The line is turned by `turn` degrees, and its load reflects `echo`.
    """
    probe_positions = points[:, None] + _PROBE_OFFSETS  # [point][probe][3]
    e = _standing_wave("electric", probe_positions, turn, echo)
    h = _standing_wave("magnetic", probe_positions, turn, echo)
    return scan.probe_readings(e, h, _RESPONSE, noise=np.zeros(points.shape))


def _standing_wave(field: str, positions: NDArray[Any], turn: float, echo: complex) -> NDArray[Any]:
    """The echo is the wave of the same line turned end for end."""
    forward = _wave(field, positions, turn, _CURRENT)
    backward = _wave(field, positions, turn + 180, _CURRENT * echo)
    return np.asarray(forward + backward)


def _wave(field: str, positions: NDArray[Any], turn: float, current: complex) -> NDArray[Any]:
    to_scanner_axes = rotation(turn)
    in_line_axes = positions.reshape(-1, 3) @ to_scanner_axes.T
    per_ampere = scan.riser_line_field(
        _FREQUENCY, _WIRE_RADIUS, _LINE_HEIGHT, _LINE_LENGTH, in_line_axes, field
    )
    return np.reshape(current * per_ampere @ to_scanner_axes, positions.shape)


def table(title: str, points: NDArray[Any], values: NDArray[Any]) -> bytes:
    """A row for each point, with each probe's level and phase."""
    columns = {f"{axis} [mm]": 1e3 * points[:, index] for index, axis in enumerate("xyz")}
    columns["frequency [GHz]"] = np.full(len(points), _FREQUENCY / 1e9)
    for axis, probe in zip("xyz", values.T, strict=True):
        columns[f"H{axis} magnitude [dB]"] = 20 * np.log10(np.abs(probe))
        columns[f"H{axis} phase [deg]"] = np.angle(probe, deg=True)
    return simulation.csv(title, {heading: column.round(4) for heading, column in columns.items()})


def recordings(values: NDArray[Any], seed: int = 14) -> dict[str, bytes]:
    """The scan of these `values` at POINTS, and the three calibration scans before it."""
    first_seed = 4 * seed  # each of the four files has noise of its own
    files = {"line.csv": table("The reference line", POINTS, _with_noise(values, first_seed))}
    for file_seed, angle in enumerate(ANGLES, first_seed + 1):
        points = _grid(x=_ACROSS, y=[0.0], z=[0.010, 0.015]) @ rotation(angle)
        noisy = _with_noise(readings(points, angle), file_seed)
        title = f"The reference line, turned by {angle} degrees"
        files[f"turned-{angle:03}.csv"] = table(title, points, noisy)
    return files


def _with_noise(values: NDArray[Any], seed: int) -> NDArray[Any]:
    return np.asarray(values + simulation.noise(seed, 1e-6, values.shape))


def example(faulty: bool) -> Example:
    """In the faulty scanner the Hz probe's connector came loose after the calibration."""
    z_probe_gain = 10 ** (-3 / 20) * np.exp(1j * np.radians(25)) if faulty else 1
    return Example(
        item="Near-field scanner with three shielded loops",
        files=recordings(readings(POINTS) * [1, 1, z_probe_gain]),
        settings={
            "calibration": [f"turned-{angle:03}.csv" for angle in ANGLES],
            "calibration_angles": [f"{angle} deg" for angle in ANGLES],
            "angle_tolerance": "10 deg",
        },
        uncertainty=[
            bounded("drift since the calibration", "0.1 dB", "readings"),
            {"source": "analyser", "analyser": {"noise_floor": "-117 dB"}},
            bounded("each probe's cable, level", "0.05 dB", "probe_gain", noise=True),
            bounded("each probe's cable, phase", "0.5 deg", "probe_gain", noise=True),
            bounded("power in the line", "0.3 dB", "line_power"),
            bounded("height of the wire", "0.02 mm", "line_height"),
            bounded("scanner's origin, z", "0.1 mm", "probe_z"),
            bounded("scanner's origin, x", "0.1 mm", "probe_x"),
        ],
        fault="the Hz probe" if faulty else "",
    )
