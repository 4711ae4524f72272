"""A simulated scan of a small horn, from the exact fields of the dipoles in its aperture."""

from typing import Any

import numpy as np
from nearfield import scan
from numpy.typing import NDArray

from nearfield_conformance.families.free_space import LIGHT_SPEED

from .. import simulation
from ..budget_lines import bounded, scatter
from ..declaration import Example

FREQUENCY = np.linspace(8e9, 12e9, 5)
NEAR, FAR = 0.05, 0.10
_LINES = np.linspace(-0.144, 0.144, 25)


def points(z: float) -> NDArray[Any]:
    """[y][x][3] in metres."""
    return np.stack(np.broadcast_arrays(_LINES, _LINES[:, None], z), axis=-1)


def field(where: NDArray[Any]) -> NDArray[Any]:
    """The transmission to a probe of E_y, [frequency][y][x]."""
    across = np.linspace(-0.024, 0.024, 5)
    sources = np.stack(np.broadcast_arrays(across, across[:, None], 0.0), axis=-1).reshape(-1, 3)
    weights = np.prod(np.cos(np.pi * sources[:, :2] / 0.072), axis=-1)
    rays = (where[..., None, :] - sources).reshape(-1, 3)
    # Crossed electric and magnetic dipoles radiate forwards only, as an aperture does.
    wavelength = LIGHT_SPEED / FREQUENCY
    magnetic = np.outer(1j * wavelength / (2 * np.pi), [1, 0, 0])
    each = scan.dipole_field(FREQUENCY, [0, 1, 0], magnetic, rays, "electric")[..., 1]
    return np.asarray(1e-7 * each.reshape(FREQUENCY.size, *where.shape[:-1], -1) @ weights)


def recordings(near: NDArray[Any], far: NDArray[Any], seed: int = 7) -> dict[str, bytes]:
    """Each plane as a row for each point and frequency, with the scanner's own positions."""
    files = {}
    for number, (name, z, values) in enumerate((("near", NEAR, near), ("far", FAR, far))):
        values = values + simulation.noise(2 * seed + number, 1e-4, values.shape)
        x, y, _ = np.broadcast_to(np.moveaxis(points(z), -1, 0)[:, None], (3, *values.shape))
        columns = {
            "x [mm]": x * 1e3,
            "y [mm]": y * 1e3,
            "z [mm]": np.full(x.shape, z * 1e3),
            "frequency [GHz]": np.broadcast_to(FREQUENCY[:, None, None] / 1e9, x.shape),
            "S21 magnitude [dB]": 20 * np.log10(np.abs(values)),
            "S21 phase [deg]": np.angle(values, deg=True),
        }
        rounded = {heading: column.round(3) for heading, column in columns.items()}
        files[f"{name}.csv"] = simulation.csv(f"A horn's {name} plane", rounded)
    return files


def example(faulty: bool) -> Example:
    """The faulty scanner's z axis falls 1.5 mm short of the far plane."""
    wobble = [simulation.noise(seed, 2e-5, points(0).shape).real for seed in (8, 9)]
    near = field(points(NEAR) + wobble[0])
    far = field(points(FAR + 4e-5 - 1.5e-3 * faulty) + wobble[1]) * 1.004 * np.exp(0.01j)
    return Example(
        item="Planar scanner, with an X-band horn as its source",
        files=recordings(near, far),
        uncertainty=[
            bounded("drift between the scans, level", "0.08 dB", "drift"),
            bounded("drift and cable flexing, phase", "1.5 deg", "drift"),
            scatter("receiver noise, near plane", 1e-4, "near"),
            scatter("receiver noise, far plane", 1e-4, "far"),
        ],
        fault="position error along z" if faulty else "",
    )
